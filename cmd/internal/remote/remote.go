// Package remote sends a command to a running daemon, and returns its reply.
package remote

import (
	"context"
	"net"

	"example.com/pliant/publish"
)

// Daemon is a way to reach one.
type Daemon interface {
	// Rigs returns the names of its rigs.
	Rigs(ctx context.Context) ([]string, error)
	// Send waits for the reply. A command that the rig refuses is no error.
	Send(ctx context.Context, rig string, command publish.Command) (publish.Reply, error)
}

// Reachable returns the address at which this computer reaches a server that
// listens at the given one, which may stand for every interface.
func Reachable(listen string) string {
	host, port, err := net.SplitHostPort(listen)
	if err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return listen
}
