package sampler

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// Equal ids promise equal bits. If this fails, raise EngineVersion and add the new digest.
func TestBitsChangeOnlyWithTheEngineVersion(t *testing.T) {
	digests := map[int]string{1: "bb915a85a620b474", 2: "de91448bf9ff7764"}
	hash := sha256.New()
	for _, text := range assorted {
		data, _ := summaryOf(t, text+`, "trajectories": 1000`).MarshalBinary()
		hash.Write(data)
	}
	if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != digests[EngineVersion] {
		t.Errorf("engine %d gives digest %s, and gave %s", EngineVersion, got, digests[EngineVersion])
	}
}
