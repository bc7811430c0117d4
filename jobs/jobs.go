// Package jobs carries out runs. [Compute] does one on this machine's cores and keeps nothing. A
// [Service] does many: it shares cores fairly between browsers, sends shards to workers over NATS
// JetStream, and keeps specs, checkpoints and results in SQLite. [Work] lends a machine to one.
//
// However a run is carried out, it ends with the same bits.
package jobs

import (
	"errors"
	"fmt"
	"time"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/spec"
)

// Client is who asks. Shares and quotas go by Browser, with looser quotas by Address.
type Client struct {
	Browser string // an anonymous cookie
	Address string // an IP address
}

// Snapshot is a run at one moment. Its slices are shared: do not write to them.
type Snapshot struct {
	// Version rises with each change of the run.
	Version int64
	Result  analysis.Result
	// Points are indexed by level, point and coordinate.
	Points [][][]float64
}

// Listing is a run in a browser's history.
type Listing struct {
	ID      string
	Spec    spec.Spec
	Status  analysis.Status
	Started time.Time
}

// Stats describe a service. Totals count from when it was opened.
type Stats struct {
	// Queued runs wait for their first shard to be sent out; Running ones have had it.
	Queued, Running int
	// Workers counts the live worker processes, the server's own too, and Cores their cores.
	Workers, Cores int
	// ShardsOut have been sent out and not yet answered.
	ShardsOut int
	// Shards and Steps total the answers taken in. Resent totals the shards that were sent again.
	Shards, Steps, Resent int64
	// Done, Cancelled and Failed total the runs that ended so.
	Done, Cancelled, Failed int64
	// StorageBytes is the size of the stored data, which may grow to StorageCap.
	StorageBytes, StorageCap int64
}

// The errors of a [Service], besides [*BusyError] and [spec.Errors].
var (
	ErrNotFound    = errors.New("there is no run with this id")
	ErrNotStarter  = errors.New("only those who started a run can stop it")
	ErrStorageFull = errors.New("the server has no room to store new runs; existing links still work")
	ErrClosed      = errors.New("the server is shutting down")
)

// BusyError refuses a run because too many are in progress.
type BusyError struct {
	// Reason says which limit was reached, in words for the user.
	Reason     string
	RetryAfter time.Duration
}

func (e *BusyError) Error() string {
	return fmt.Sprintf("%s: stop one, or try again in %v", e.Reason, e.RetryAfter)
}
