package ledger

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"example.com/langevinlab/analysis"
)

const (
	// checkpointFormat is a checkpoint's first byte. One of another format costs only time: the run
	// starts again, and ends with the same bits.
	checkpointFormat = 1
	// A checkpoint keeps so many open shards at most, however many cores work. Others are run again.
	openKept = 32
)

type checkpoint struct {
	Finished []analysis.Outcome
	Round    []*track
}

// Checkpoint encodes the ledger for [Restore].
func (l *Ledger) Checkpoint() ([]byte, error) {
	var c checkpoint
	c.Finished, c.Round = l.copy()
	for _, t := range c.Round {
		t.Open = t.Open[:min(len(t.Open), max(openKept/len(c.Round), 2))]
	}
	data := bytes.NewBuffer([]byte{checkpointFormat})
	err := gob.NewEncoder(data).Encode(c)
	return data.Bytes(), err
}

// Restore returns the ledger that a checkpoint describes. Tickets that were out are ready again.
func Restore(plan Plan, data []byte) (*Ledger, error) {
	if len(data) == 0 || data[0] != checkpointFormat {
		return nil, errors.New("the checkpoint has another format")
	}
	var c checkpoint
	if err := gob.NewDecoder(bytes.NewReader(data[1:])).Decode(&c); err != nil {
		return nil, fmt.Errorf("reading the checkpoint: %w", err)
	}
	for _, t := range c.Round {
		t.steps = t.Merged.Steps
		for _, s := range t.Open {
			t.steps += s.Summary.Steps
		}
	}
	return &Ledger{plan: plan, finished: c.Finished, round: c.Round}, nil
}
