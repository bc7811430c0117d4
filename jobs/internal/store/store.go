// Package store keeps runs in one SQLite file in a data folder, which it locks.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // the driver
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
	lock    *flock.Flock
	readers *sql.DB
	writer  *writer
}

// Open opens the store in dir, creating or migrating it if need be.
func Open(ctx context.Context, dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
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

func (s *Store) open(ctx context.Context, path string) error {
	db, err := connect(path, "rwc", 1, "journal_mode(wal)", "synchronous(full)", "foreign_keys(on)", "journal_size_limit(16000000)")
	if err != nil {
		return err
	}
	s.writer = newWriter(db)
	if err := migrate(ctx, db); err != nil {
		return fmt.Errorf("%s: %w", FileName, err)
	}
	s.readers, err = connect(path, "rw", 4, "query_only(on)")
	return err
}

func connect(path, mode string, connections int, pragmas ...string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	query := url.Values{
		"mode": {mode}, "_txlock": {"immediate"},
		"_pragma": append([]string{"busy_timeout(10000)", "temp_store(memory)"}, pragmas...),
	}
	// As a URI the path may hold any character. One on Windows needs the leading slash too.
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db, nil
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
