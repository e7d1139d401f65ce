package daemon

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net"
	"runtime"
	"slices"
	"syscall"
	"time"

	"example.com/pliant/configs"
)

// standbyPoll is how often a daemon that stands by tries to take over.
const standbyPoll = 500 * time.Millisecond

// claims keeps two daemons on one computer from publishing for one rig. A claim
// is a name in Linux's abstract socket space: it holds across users and private
// /tmp folders, and ends with its process, however that ends. No one is ever
// accepted on it. Elsewhere, the duplicate_rig warning has to do.
type claims struct {
	scope string // empty if nothing is claimed
	held  map[string]net.Listener
}

func newClaims(config configs.MQTT) claims {
	if config.Off || runtime.GOOS != "linux" {
		return claims{}
	}
	return claims{scope: fmt.Sprint(redacted(config.Brokers), config.Prefix), held: map[string]net.Listener{}}
}

// take fails if another daemon has one of the rigs.
func (c claims) take(rigs []configs.Rig) error {
	for _, r := range rigs {
		if c.scope == "" || c.held[r.Name] != nil {
			continue
		}
		claim, err := net.Listen("unix", fmt.Sprintf("@pliant/%x", sha256.Sum256([]byte(c.scope+"/"+r.Name))))
		if errors.Is(err, syscall.EADDRINUSE) {
			return fmt.Errorf("another pliant on this computer runs the rig %s for the same broker", r.Name)
		} else if err == nil { // a sandbox that forbids claims is no reason not to run
			c.held[r.Name] = claim
		}
	}
	return nil
}

// keep gives up all claims but those of these benches.
func (c claims) keep(benches []*bench) {
	for name, claim := range c.held {
		if !slices.ContainsFunc(benches, func(b *bench) bool { return b.Name() == name }) {
			claim.Close()
			delete(c.held, name)
		}
	}
}

// awaitClaims stands by until the daemon has all its rigs, or is told to stop.
func (d *daemon) awaitClaims(standingBy func()) (claimed bool) {
	for first := true; ; first = false {
		err := d.claims.take(d.config.Rigs)
		if err == nil {
			return true
		}
		if d.claims.keep(nil); first {
			d.Logger.Warn("standing by, to take over when the other stops", "error", err)
			standingBy()
		}
		select {
		case <-time.After(standbyPoll):
		case <-d.running.Done():
			return false
		}
	}
}
