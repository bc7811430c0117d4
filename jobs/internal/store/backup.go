package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Backup copies the store in dir, as it is at one moment, to a new file. A server may be using it.
func Backup(ctx context.Context, dir, file string) error {
	source := filepath.Join(dir, FileName)
	if _, err := os.Stat(source); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no %s in %s: name the server's data folder", FileName, dir)
	}
	if _, err := os.Lstat(file); err == nil {
		return fmt.Errorf("%s exists already: name a new file", file)
	}
	// The copy takes its name only once it is whole.
	partial, err := os.CreateTemp(filepath.Dir(file), filepath.Base(file)+".*.partial")
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
	err = copyInto(ctx, source, partial.Name())
	if err := errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), file)
}

func copyInto(ctx context.Context, source, file string) error {
	db, err := connect(source, "ro", 1)
	if err != nil {
		return err
	}
	file, err = filepath.Abs(file) // SQLite would read a name that begins with "file:" as a URI
	if err == nil {
		_, err = db.ExecContext(ctx, `VACUUM INTO ?`, file)
	}
	return errors.Join(err, db.Close())
}
