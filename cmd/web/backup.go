package main

import (
	"context"
	"fmt"

	"example.com/langevinlab/jobs"
)

const backupUsage = `Usage: web backup [flags] FILE

Copies the stored runs, as they are at one moment, to FILE, which must not exist. A server may be
running. To restore, put the copy in an empty data folder under the name langevin.db.`

func (c console) backup(ctx context.Context, args []string) error {
	var dir string
	f := c.flags("web backup", backupUsage, true)
	f.dataDir(&dir)
	operands, err := f.parse(args)
	if err != nil {
		return err
	}
	if len(operands) != 1 || operands[0] == "-" {
		return misuse("web backup takes the name of one file to write")
	}
	if err := jobs.Backup(ctx, dir, operands[0]); err != nil {
		return err
	}
	fmt.Fprintln(c.stdout, "Wrote", operands[0])
	return nil
}
