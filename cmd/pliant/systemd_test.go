//go:build linux

package main

import (
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// runUnderSystemd starts the daemon with a socket that stands in for systemd. It
// returns what arrives there, one message a line.
func runUnderSystemd(t *testing.T, file string) (*process, *output) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "notify")
	socket, err := net.ListenPacket("unixgram", path)
	must(t, err)
	t.Cleanup(func() { must(t, socket.Close()) })
	heard := &output{}
	go func() {
		message := make([]byte, 1024)
		for {
			n, _, err := socket.ReadFrom(message)
			if err != nil {
				return
			}
			fmt.Fprintf(heard, "%s\n", message[:n])
		}
	}()

	command := exec.Command(binary, "run", "-c", file)
	command.Dir = t.TempDir() // where a core dump would go
	command.Env = append(command.Environ(), "NOTIFY_SOCKET="+path, "WATCHDOG_USEC=2000000")
	return start(t, command), heard
}

func absentPortConfig(t *testing.T) string {
	t.Helper()
	return writeFile(t, "rig.yaml", fmt.Sprintf("mqtt: off\nhttp: off\n"+serialRig, "/dev/absent"))
}

func TestSystemdIsToldOfStartHealthAndStop(t *testing.T) {
	t.Parallel()
	daemon, heard := runUnderSystemd(t, absentPortConfig(t))
	heard.awaitTimes(t, "WATCHDOG=1", 2) // an absent port is no reason for a restart
	daemon.signal(syscall.SIGTERM).exits(0)
	heard.await(t, "STOPPING=1")
	if got := strings.ReplaceAll(heard.String(), "WATCHDOG=1\n", ""); got != "READY=1\nSTOPPING=1\n" {
		t.Errorf("besides the watchdog, systemd heard %q, want READY and STOPPING", got)
	}
}

func TestADaemonThatStandsByIsReadyAndFeedsTheWatchdog(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "rig.yaml", fmt.Sprintf(external+topicRig+"http: off", startMosquitto(t)))
	pliant(t, "run", "-c", file).stderr.await(t, "msg=started")
	_, heard := runUnderSystemd(t, file)
	for _, message := range []string{"READY=1", "STATUS=standing by", "WATCHDOG=1"} {
		heard.await(t, message)
	}
}

// The unit does not restart a daemon that exits with 2, which is what Go does by default.
func TestTheWatchdogsSignalIsNotTakenForAWrongConfiguration(t *testing.T) {
	t.Parallel()
	daemon, heard := runUnderSystemd(t, absentPortConfig(t))
	heard.await(t, "READY=1")
	const killedBySignal = -1
	daemon.signal(syscall.SIGABRT).exits(killedBySignal, "goroutine")
}

func TestTheLogCanBeJSON(t *testing.T) {
	t.Parallel()
	daemon := pliant(t, "run", "--log-format", "json", "-c", absentPortConfig(t))
	daemon.stderr.await(t, `"msg":"started"`)
	daemon.signal(syscall.SIGTERM).exits(0)
	first := decodeLines[map[string]any](t, daemon.stderr.String())[0]
	if first["level"] != "WARN" || first["rig"] != "bench" || first["probe"] != "/dev/absent" {
		t.Errorf("the log begins with %v, want a warning that names the rig and its probe", first)
	}
}
