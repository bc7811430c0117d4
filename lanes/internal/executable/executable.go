// Package executable puts machine code where the processor can run it. The memory is never writable
// and executable at once.
package executable

import "runtime"

// Memory holds code. It is released once unreachable, so keep it alive while the code runs.
type Memory struct{ address uintptr }

// New copies code into executable memory, if the system allows that.
func New(code []byte) (*Memory, error) {
	address, release, err := allocate(code)
	if err != nil {
		return nil, err
	}
	m := &Memory{address}
	runtime.AddCleanup(m, func(release func()) { release() }, release)
	return m, nil
}

// Address returns where the code starts.
func (m *Memory) Address() uintptr { return m.address }
