// Package store keeps runs in one SQLite file in a data folder, which it locks.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
)

// FileName is the database's name in the data folder.
const FileName = "langevin.db"

// The errors that callers tell apart.
var (
	ErrNotFound = errors.New("no such run")
	ErrFull     = errors.New("the disk is full")
	ErrLocked   = errors.New("another server is using it")
)

//go:embed migrations/*.sql
var migrations embed.FS

// Store is safe for concurrent use. A write is on disk when it returns.
type Store struct {
	// OpenedFull is nil, unless the disk was full when the store opened.
	OpenedFull error

	lock    *flock.Flock
	readers *sql.DB
	writer  *writer
	loader  atomic.Pointer[sql.Stmt]
	size    atomic.Pointer[sizeReading]
}

// Open opens the store in dir, creating or migrating it if need be.
func Open(ctx context.Context, dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, classify(err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, ErrLocked
	}
	s := &Store{lock: lock}
	if err := s.open(ctx, filepath.Join(dir, FileName)); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// open tolerates a full disk. The store can then be read, and each write tries again to prepare it.
func (s *Store) open(ctx context.Context, path string) error {
	db, err := connectWriter(path)
	if err != nil {
		return err
	}
	s.writer = newWriter(db)
	if s.readers, err = connectReaders(path); err != nil {
		return err
	}
	prepare := func(ctx context.Context) error {
		if err := migrate(ctx, db); err != nil {
			return err
		}
		if _, err := db.ExecContext(ctx, `BEGIN IMMEDIATE; ROLLBACK`); err != nil {
			return err
		}
		// Only now may connections be kept: one made while the disk was full would never write.
		db.SetMaxIdleConns(1)
		s.readers.SetMaxIdleConns(readerCount)
		return nil
	}
	_, absent := os.Stat(path)
	if s.OpenedFull = classify(prepare(ctx)); errors.Is(s.OpenedFull, ErrFull) && absent == nil {
		s.writer.prepare = func() error { return prepare(context.WithoutCancel(ctx)) }
		_, err = s.Size(ctx)
		return classify(err)
	}
	if s.OpenedFull != nil {
		return fmt.Errorf("%s: %w", FileName, s.OpenedFull)
	}
	return nil
}

func migrate(ctx context.Context, db *sql.DB) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, files, goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	current, latest, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > latest {
		return fmt.Errorf("a later release wrote it (schema %d; this one knows up to %d): upgrade, or restore a backup", current, latest)
	}
	_, err = provider.Up(ctx)
	return err
}

// Close releases the folder. No call may be in progress.
func (s *Store) Close() error {
	var errs []error
	if s.readers != nil {
		errs = append(errs, s.readers.Close())
	}
	if s.writer != nil {
		errs = append(errs, s.writer.close())
	}
	return errors.Join(append(errs, s.lock.Close())...)
}

// Size returns the bytes of the database that are in use.
func (s *Store) Size(ctx context.Context) (bytes int64, err error) {
	err = s.readers.QueryRowContext(ctx, `
		SELECT (page_count - freelist_count) * page_size
		FROM pragma_page_count, pragma_freelist_count, pragma_page_size`).Scan(&bytes)
	return bytes, err
}

type sizeReading struct {
	bytes int64
	at    time.Time
}

// RecentSize is Size, but while that is far below the limit it reuses an answer for a moment, so
// that a thousand runs starting together do not each ask.
func (s *Store) RecentSize(ctx context.Context, limit int64) (int64, error) {
	const moment, margin = 100 * time.Millisecond, 100e6
	if last := s.size.Load(); last != nil && time.Since(last.at) < moment && last.bytes+margin < limit {
		return last.bytes, nil
	}
	bytes, err := s.Size(ctx)
	if err == nil {
		s.size.Store(&sizeReading{bytes, time.Now()})
	}
	return bytes, err
}

// collect runs a query and scans each of its rows.
func collect[T any](ctx context.Context, db *sql.DB, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var one T
		if err := scan(rows, &one); err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}
