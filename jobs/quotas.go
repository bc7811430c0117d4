package jobs

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"
)

const retryAfter = 5 * time.Second

// starter is a client as the service knows it. The cookie, which is the right to stop a run, is
// kept only as a hash. The address is never stored, so it is empty for a run that has resumed.
type starter struct{ browser, address string }

func starterOf(c Client) starter {
	hash := sha256.Sum256([]byte(c.Browser))
	return starter{hex.EncodeToString(hash[:16]), c.Address}
}

// quotas count the runs that starters wait for.
type quotas struct {
	perBrowser, perAddress, overall int
	byBrowser, byAddress            map[string]int
	total                           int
}

func newQuotas(c Config) quotas {
	return quotas{
		perBrowser: c.MaxRunsPerBrowser, perAddress: c.MaxRunsPerAddress, overall: c.MaxRuns,
		byBrowser: map[string]int{}, byAddress: map[string]int{},
	}
}

// reserve counts one more run for a starter, if there is room.
func (q *quotas) reserve(who starter) error {
	var reason string
	switch {
	case q.byBrowser[who.browser] >= q.perBrowser:
		reason = fmt.Sprintf("this browser has reached its limit of runs in progress (%d)", q.perBrowser)
	case who.address != "" && q.byAddress[who.address] >= q.perAddress:
		reason = fmt.Sprintf("this network address has reached its limit of runs in progress (%d)", q.perAddress)
	case q.total >= q.overall:
		reason = fmt.Sprintf("the server has reached its limit of runs in progress (%d)", q.overall)
	default:
		q.count(who, 1)
		return nil
	}
	return &BusyError{Reason: reason, RetryAfter: retryAfter}
}

func (q *quotas) count(who starter, change int) {
	q.total += change
	tally(q.byBrowser, who.browser, change)
	tally(q.byAddress, who.address, change)
}

func tally(counts map[string]int, key string, change int) {
	if counts[key] += change; counts[key] == 0 {
		delete(counts, key)
	}
}
