package store

import (
	"database/sql"
	"fmt"
)

const largestBatch = 256

// writer commits together the writes that arrive together, so a class that starts a hundred runs at
// once waits for the disk a few times and not a hundred.
type writer struct {
	db     *sql.DB
	writes chan write
	closed chan struct{}
	often  map[string]*sql.Stmt // they close with the database
	// prepare, unless nil, has yet to succeed before anything can be written.
	prepare func() error
}

// A write's statements take effect all or none.
type write struct {
	statements []statement
	done       chan error
}

type statement struct {
	query string
	args  []any
	// often keeps the query prepared. That does not suit a pragma, which acts as it is prepared.
	often bool
}

func sqlOf(query string, args ...any) statement { return statement{query, args, false} }

// frequent is [sqlOf] for what every run writes: SQLite takes longer to parse that than to run it.
func frequent(query string, args ...any) statement { return statement{query, args, true} }

func newWriter(db *sql.DB) *writer {
	w := &writer{db: db, writes: make(chan write, largestBatch), closed: make(chan struct{}), often: map[string]*sql.Stmt{}}
	go w.serve()
	return w
}

// submit gives a write its place in the order. It takes no context, since its caller must learn
// whether the write happened.
func (w *writer) submit(statements ...statement) (done <-chan error) {
	next := write{statements, make(chan error, 1)}
	w.writes <- next
	return next.done
}

func (w *writer) do(statements ...statement) error { return <-w.submit(statements...) }

func (w *writer) serve() {
	defer close(w.closed)
	for first := range w.writes {
		batch := []write{first}
		for range len(w.writes) {
			batch = append(batch, <-w.writes)
		}
		together := w.commit(batch...)
		for _, one := range batch {
			err := together
			if err != nil && len(batch) > 1 {
				err = w.commit(one) // one write's fault must not fail the others
			}
			one.done <- classify(err)
		}
	}
}

func (w *writer) commit(batch ...write) error {
	if w.prepare != nil {
		if err := w.prepare(); err != nil {
			return fmt.Errorf("%w (%w)", ErrFull, err)
		}
		w.prepare = nil
	}
	if err := w.prepareOften(batch); err != nil {
		return err
	}
	tx, err := w.db.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	prepared := map[string]*sql.Stmt{}   // they close with the transaction
	for _, one := range batch {
		for _, s := range one.statements {
			switch {
			case prepared[s.query] != nil:
			case s.often:
				prepared[s.query] = tx.Stmt(w.often[s.query])
			default:
				if prepared[s.query], err = tx.Prepare(s.query); err != nil { //nolint:sqlclosecheck // see above
					return err
				}
			}
			if _, err := prepared[s.query].Exec(s.args...); err != nil {
				return err
			}
		}
	}
	return tx.Commit()
}

// prepareOften comes before the transaction, which takes the only connection.
func (w *writer) prepareOften(batch []write) (err error) {
	for _, one := range batch {
		for _, s := range one.statements {
			if s.often && w.often[s.query] == nil {
				if w.often[s.query], err = w.db.Prepare(s.query); err != nil { //nolint:sqlclosecheck // see the field
					return err
				}
			}
		}
	}
	return nil
}

func (w *writer) close() error {
	close(w.writes)
	<-w.closed
	return w.db.Close()
}
