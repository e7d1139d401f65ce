package daemon

import (
	"errors"
	"fmt"
	"net"
	"syscall"
)

// bind starts a server on address. If the port is busy it fails with the advice
// or, given none, takes a free port.
func bind[T any](what, address, advice string, start func(address string) (T, error)) (T, error) {
	server, err := start(address)
	busy := errors.Is(err, syscall.EADDRINUSE)
	if busy && advice == "" {
		host, _, _ := net.SplitHostPort(address)
		server, err = start(net.JoinHostPort(host, "0"))
	} else if busy {
		err = errors.New("the port is in use")
	}
	if err == nil {
		return server, nil
	}
	if advice != "" {
		err = fmt.Errorf("%w; %s", err, advice)
	}
	return server, fmt.Errorf("%s cannot listen on %s: %w", what, address, err)
}
