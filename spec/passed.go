package spec

import (
	"crypto/sha256"
	"maps"
	"slices"
	"unicode/utf8"

	lru "github.com/hashicorp/golang-lru/v2"
)

// passed holds the fingerprints of specs lately resolved. One that is read is resolved again for its
// run, its id and its model, and need not be checked four times.
var passed, _ = lru.New[[sha256.Size]byte, struct{}](4096) // fails only for a size below 1

func (s Spec) fingerprint() (key [sha256.Size]byte, ok bool) {
	text, err := s.MarshalJSON()
	return sha256.Sum256(text), err == nil
}

// isResolved reports whether s is known to be resolved. It cannot tell where JSON hides something:
// the rows of a table, the spelling of unknowns, or bytes that are not UTF-8.
func (s Spec) isResolved() bool {
	if s.Seed == nil || s.Data != nil || len(s.Unknowns) > 0 || !utf8.ValidString(s.Title) {
		return false
	}
	key, ok := s.fingerprint()
	return ok && passed.Contains(key)
}

// clone returns a copy of a spec that [Spec.isResolved], which shares no memory with it.
func (s Spec) clone() Spec {
	s.Centre, s.Start, s.Params, s.Seed = slices.Clone(s.Centre), slices.Clone(s.Start), maps.Clone(s.Params), new(*s.Seed)
	s.Drift, s.Observables = slices.Clone(s.Drift), slices.Clone(s.Observables)
	s.Scales, s.H, s.Trajectories = slices.Clone(s.Scales), slices.Clone(s.H), slices.Clone(s.Trajectories)
	if s.Surface != nil {
		s.Surface = new(*s.Surface)
	}
	return s
}
