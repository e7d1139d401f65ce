//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// patience is how long a test waits for what must happen. It measures nothing.
const patience = time.Minute

// binary is the built command, which every test here runs as a user would.
var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "pliant-test-")
	if err != nil {
		log.Fatal(err)
	}
	binary = filepath.Join(folder, "pliant")
	build := exec.Command("go", "build", "-o", binary)
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		build.Args = append(build.Args, "-race")
	}
	if output, err := build.CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, output)
	}
	m.Run()
	if err := os.RemoveAll(folder); err != nil {
		log.Print(err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func writeFile(t *testing.T, name, content string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// labFile returns the path of another laboratory's file, or skips the test.
func labFile(t *testing.T, name string) string {
	t.Helper()
	folder := os.Getenv("PLIANT_LAB_DATA")
	if folder == "" {
		t.Skip("PLIANT_LAB_DATA is not set")
	}
	return filepath.Join(folder, name)
}

// occupy holds a loopback port until the test ends.
func occupy(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener
}

func freeAddress(t *testing.T) string {
	listener := occupy(t)
	defer listener.Close()
	return listener.Addr().String()
}

// output collects what a process writes.
type output struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return o.text.String()
}

func (o *output) await(t *testing.T, text string) {
	t.Helper()
	eventually(t, fmt.Sprintf("the text %q", text), func() bool { return strings.Contains(o.String(), text) })
}

// process is a child that does not outlive its test.
type process struct {
	t              *testing.T
	command        *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

func start(t *testing.T, command *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, command: command, exited: make(chan struct{})}
	command.Stdout = &p.stdout
	if command.Stderr == nil {
		command.Stderr = &p.stderr
	}
	command.Env = append(command.Environ(), "TMPDIR="+t.TempDir(), "GORACE=halt_on_error=1 atexit_sleep_ms=0")
	must(t, command.Start())
	go func() {
		defer close(p.exited)
		_ = command.Wait() // the exit code is checked instead
	}()
	t.Cleanup(func() {
		_ = command.Process.Kill()
		<-p.exited
		if t.Failed() || strings.Contains(p.stderr.String(), "DATA RACE") {
			t.Errorf("%v wrote:\n%.4000s%.4000s", command.Args, &p.stdout, &p.stderr)
		}
	})
	return p
}

func pliant(t *testing.T, arguments ...string) *process {
	t.Helper()
	return start(t, exec.Command(binary, arguments...))
}

func (p *process) signal(signal syscall.Signal) *process {
	p.t.Helper()
	must(p.t, p.command.Process.Signal(signal))
	return p
}

// exits waits for the given exit code, and for each text on standard error.
func (p *process) exits(code int, texts ...string) *process {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatal("the process did not exit")
	}
	if got := p.command.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("exit code %d, want %d", got, code)
	}
	for _, text := range texts {
		if !strings.Contains(p.stderr.String(), text) {
			p.t.Errorf("standard error lacks %q", text)
		}
	}
	return p
}

// runDaemon starts the daemon on a configuration that lacks only its http
// section, and waits until it is healthy.
func runDaemon(t *testing.T, format string, arguments ...any) *process {
	t.Helper()
	address := freeAddress(t)
	config := fmt.Sprintf(format, arguments...) + "\nhttp: {listen: " + address + "}\n"
	p := pliant(t, "run", "-c", writeFile(t, "rig.yaml", config))
	p.stderr.await(t, "msg=started")
	response, err := http.Get("http://" + address + "/healthz")
	must(t, err)
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); response.StatusCode != http.StatusOK || string(body) != "ok\n" {
		t.Fatalf("/healthz gave %s: %s", response.Status, body)
	}
	return p
}

// device is the far end of a serial port.
type device struct {
	t        *testing.T
	far, tty *os.File
}

func plugIn(t *testing.T) device {
	t.Helper()
	far, tty, err := pty.Open()
	must(t, err)
	d := device{t, far, tty}
	t.Cleanup(d.unplug)
	return d
}

func (d device) port() string { return d.tty.Name() }

func (d device) unplug() { _, _ = d.far.Close(), d.tty.Close() }

func (d device) send(lines ...string) {
	d.t.Helper()
	_, err := d.far.WriteString(strings.Join(lines, "\r\n") + "\r\n")
	must(d.t, err)
}
