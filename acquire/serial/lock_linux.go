package serial

import (
	"errors"
	"syscall"
)

// lock takes the advisory lock that terminal programs honour. The port's own
// exclusive mode does not stop root, and two readers each get half of the bytes.
func lock(path string) (unlock func(), err error) {
	descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_NOCTTY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	if err != nil {
		return func() {}, nil //nolint:nilerr // opening the port will fail too, and say why
	}
	unlock = func() {
		_ = syscall.Flock(descriptor, syscall.LOCK_UN)
		_ = syscall.Close(descriptor)
	}
	if errors.Is(syscall.Flock(descriptor, syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		unlock()
		return nil, errBusy
	}
	return unlock, nil
}
