package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"example.com/langevinlab/analysis"
)

// format is the version of the result and points columns. Raise it when a stored field changes its
// name or meaning, and convert the earlier formats in [Store.Load]. Format 2 only adds fields, such as
// the engine and a spec's reference to a table.
const format = 2

// ErrUnencodable is the error for a result that JSON cannot hold.
var ErrUnencodable = errors.New("the result cannot be encoded")

// Run is all that showing a run needs. No part of the engine is needed to read it.
type Run struct {
	Updated int64 // Unix microseconds
	Result  analysis.Result
	Points  [][][]float64
}

// Progress is what resuming a run needs.
type Progress struct {
	Exact, Checkpoint []byte // either may be nil
	// Crashes counts those that the run will have been part of since it last made progress, should
	// the process die before the run is saved again.
	Crashes int
}

// Begin stores a new run, or one that resumes, with its first starter.
func (s *Store) Begin(run Run, progress Progress, browser string) error {
	save, err := saving(run, progress)
	if err != nil {
		return err
	}
	return s.writer.do(save, clearingWaiters(run.Result.ID), adding(run.Result.ID, browser, true))
}

// Save replaces what is stored of a run.
func (s *Store) Save(run Run, progress Progress) error {
	save, err := saving(run, progress)
	if err != nil {
		return err
	}
	if status := run.Result.Status; status == analysis.Queued || status == analysis.Running {
		return s.writer.do(save)
	}
	return s.writer.do(save, clearingWaiters(run.Result.ID))
}

func saving(run Run, progress Progress) (statement, error) {
	spec, specErr := json.Marshal(run.Result.Spec)
	result, resultErr := json.Marshal(run.Result)
	if err := errors.Join(specErr, resultErr); err != nil {
		return statement{}, fmt.Errorf("%w: %w", ErrUnencodable, err)
	}
	return frequent(`
		INSERT INTO runs (id, engine, status, updated, spec, format, result, points, exact, checkpoint, crashes)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
		ON CONFLICT (id) DO UPDATE
		SET status = ?3, updated = ?4, format = ?6, result = ?7, points = ?8, exact = ?9, checkpoint = ?10, crashes = ?11`,
		run.Result.ID, run.Result.Engine, string(run.Result.Status), run.Updated, string(spec),
		format, string(result), encodePoints(run.Points), progress.Exact, progress.Checkpoint, progress.Crashes), nil
}

// Load returns a run as it was last saved.
func (s *Store) Load(ctx context.Context, id string) (Run, error) {
	var (
		run                  Run
		engine, storedFormat int
		result, points       []byte
	)
	query, err := s.loadQuery(ctx) //nolint:sqlclosecheck // the database closes it
	if err != nil {
		return Run{}, err
	}
	// One row is soon read, and a context that can end would cost two goroutines.
	err = query.QueryRowContext(context.WithoutCancel(ctx), id).Scan(&engine, &run.Updated, &storedFormat, &result, &points)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return Run{}, ErrNotFound
	case err != nil:
		return Run{}, err
	case storedFormat > format:
		return Run{}, fmt.Errorf("a later release stored run %s (format %d; this one reads up to %d)", id, storedFormat, format)
	}
	if err = json.Unmarshal(result, &run.Result); err == nil {
		run.Points, err = decodePoints(points)
	}
	if err != nil {
		return Run{}, fmt.Errorf("reading run %s: %w", id, err)
	}
	run.Result.Engine = engine // the JSON of engine 1 lacks it
	return run, nil
}

// loadQuery is kept prepared: each new run is first looked for, and parsing takes longer than looking.
func (s *Store) loadQuery(ctx context.Context) (*sql.Stmt, error) {
	if s.loader.Load() == nil {
		query, err := s.readers.PrepareContext(ctx, `SELECT engine, updated, format, result, points FROM runs WHERE id = ?`)
		if err != nil {
			return nil, err
		}
		if !s.loader.CompareAndSwap(nil, query) {
			defer query.Close()
		}
	}
	return s.loader.Load(), nil
}

// Progress returns what was last saved for resuming a run.
func (s *Store) Progress(ctx context.Context, id string) (p Progress, err error) {
	err = s.readers.QueryRowContext(ctx, `SELECT exact, checkpoint, crashes FROM runs WHERE id = ?`, id).
		Scan(&p.Exact, &p.Checkpoint, &p.Crashes)
	return p, err
}

// SetCrashes changes [Progress.Crashes] alone.
func (s *Store) SetCrashes(id string, crashes int) error {
	return s.writer.do(sqlOf(`UPDATE runs SET crashes = ? WHERE id = ?`, crashes, id))
}

// Unfinished returns the ids of the runs that were in progress when last saved.
func (s *Store) Unfinished(ctx context.Context) ([]string, error) {
	return collect(ctx, s.readers, scanText, `SELECT id FROM runs WHERE status IN ('queued', 'running') ORDER BY updated`)
}

func scanText(rows *sql.Rows, text *string) error { return rows.Scan(text) }
