package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/spec"
)

// Listing is a run in a browser's history.
type Listing struct {
	ID      string
	Spec    spec.Spec
	Status  analysis.Status
	Started time.Time
}

// AddStarter puts a run at the top of a browser's history, and says whether it waits for the run. The
// write precedes all later ones, and is on disk when done says so.
func (s *Store) AddStarter(id, browser string, waiting bool) (done <-chan error) {
	return s.writer.submit(adding(id, browser, waiting))
}

func adding(id, browser string, waiting bool) statement {
	return frequent(`INSERT OR REPLACE INTO starters (run, browser, started, waiting) VALUES (?, ?, ?, ?)`,
		id, browser, time.Now().UnixMicro(), waiting)
}

// Withdraw notes that a browser no longer waits for a run.
func (s *Store) Withdraw(id, browser string) error {
	return s.writer.do(sqlOf(`UPDATE starters SET waiting = 0 WHERE run = ? AND browser = ?`, id, browser))
}

func clearingWaiters(id string) statement {
	return frequent(`UPDATE starters SET waiting = 0 WHERE run = ? AND waiting`, id)
}

// Waiting returns the browsers that wait for a run.
func (s *Store) Waiting(ctx context.Context, id string) ([]string, error) {
	return collect(ctx, s.readers, scanText, `SELECT browser FROM starters WHERE run = ? AND waiting ORDER BY started`, id)
}

// HasStarted says whether a browser has ever started a run.
func (s *Store) HasStarted(ctx context.Context, id, browser string) (started bool, err error) {
	err = s.readers.QueryRowContext(ctx, `SELECT count(*) FROM starters WHERE run = ? AND browser = ?`, id, browser).Scan(&started)
	return started, err
}

// History returns a browser's runs, the latest first.
func (s *Store) History(ctx context.Context, browser string, limit int) ([]Listing, error) {
	return collect(ctx, s.readers, scanListing, `
		SELECT id, spec, status, started FROM starters JOIN runs ON id = run
		WHERE browser = ? ORDER BY started DESC LIMIT ?`, browser, max(limit, 0))
}

func scanListing(rows *sql.Rows, l *Listing) error {
	var specJSON []byte
	var started int64
	if err := rows.Scan(&l.ID, &specJSON, &l.Status, &started); err != nil {
		return err
	}
	l.Started = time.UnixMicro(started)
	return json.Unmarshal(specJSON, &l.Spec)
}
