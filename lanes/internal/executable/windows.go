//go:build windows

package executable

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/windows"
)

func allocate(code []byte) (address uintptr, release func(), err error) {
	size := uintptr(len(code))
	pages, err := windows.VirtualAlloc(0, size, windows.MEM_COMMIT|windows.MEM_RESERVE, windows.PAGE_READWRITE)
	if err != nil {
		return 0, nil, fmt.Errorf("allocating memory for code: %w", err)
	}
	release = func() { _ = windows.VirtualFree(pages, 0, windows.MEM_RELEASE) } // fails only for a bad address
	copy(unsafe.Slice((*byte)(unsafe.Add(nil, pages)), size), code)             // not Go's memory, so it cannot move
	var before uint32
	if err := windows.VirtualProtect(pages, size, windows.PAGE_EXECUTE_READ, &before); err != nil {
		release()
		return 0, nil, fmt.Errorf("making code executable: %w", err)
	}
	return pages, release, nil
}
