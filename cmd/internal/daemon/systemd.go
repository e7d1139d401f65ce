package daemon

import (
	"context"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// supervise tells systemd, if it is listening, that the daemon is up. It then
// feeds the watchdog for as long as the loop of every rig answers. A probe or a
// broker that is away is no reason for a restart, which would cost the windows.
func (d *daemon) supervise() (stopping func()) {
	notify := func(state string) {
		if _, err := systemd.SdNotify(false, state); err != nil {
			d.Logger.Warn("cannot notify systemd", "error", err)
		}
	}
	notify(systemd.SdNotifyReady)
	if limit, _ := systemd.SdWatchdogEnabled(false); limit > 0 {
		go func() {
			for ticks := time.Tick(limit / 4); d.running.Err() == nil; <-ticks {
				if d.loopsAnswer(limit / 2) {
					notify(systemd.SdNotifyWatchdog)
				}
			}
		}()
	}
	return func() { notify(systemd.SdNotifyStopping) }
}

func (d *daemon) loopsAnswer(timeout time.Duration) bool {
	deadline, cancel := context.WithTimeout(d.running, timeout)
	defer cancel()
	for _, b := range d.rigs() {
		// An error before the deadline is that of a rig that a reload has stopped.
		if _, _, _, err := b.Samples(deadline, 0); err != nil && deadline.Err() != nil {
			if d.running.Err() == nil {
				b.logger.Error("the rig's loop does not answer")
			}
			return false
		}
	}
	return true
}
