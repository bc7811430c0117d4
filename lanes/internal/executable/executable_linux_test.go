package executable

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

// permissions returns the kernel's account of the page at an address, or "" if none is mapped.
func permissions(t *testing.T, address uintptr) string {
	maps, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		t.Skip(err)
	}
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		var mode string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &from, &to, &mode); err == nil && from <= address && address < to {
			return mode
		}
	}
	return ""
}

func TestCodeIsNotWritableAndIsReleased(t *testing.T) {
	memory, err := New([]byte{0xC3})
	if err != nil {
		t.Fatal(err)
	}
	address := memory.Address()
	runtime.GC()
	if mode := permissions(t, address); mode != "r-xp" {
		t.Fatalf("the page is %q", mode)
	}
	runtime.KeepAlive(memory)
	for deadline := time.Now().Add(time.Minute); permissions(t, address) == "r-xp"; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatal("the page is still mapped")
		}
	}
}
