//go:build !unix && !windows

package executable

import "errors"

func allocate([]byte) (address uintptr, release func(), err error) {
	return 0, nil, errors.ErrUnsupported
}
