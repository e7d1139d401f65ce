//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// patience is how long a test waits for what must happen. It measures nothing.
const patience = time.Minute

// binary is the built command, which every test here runs as a user would.
var binary string

// unpacked, if set, is where the Debian package is. Its binary is then the one tested.
var unpacked = os.Getenv("PLIANT_PACKAGE")

// roles are the other programs that the test binary can be, in a process of its own.
var roles = map[string]func(arguments []string) error{"nats": runNATSNode, "relay": runRelay}

func playRole(t testing.TB, role string, arguments ...string) *process {
	t.Helper()
	command := exec.Command(os.Args[0], arguments...)
	command.Env = append(command.Environ(), "PLIANT_TEST_ROLE="+role)
	return start(t, command)
}

func TestMain(m *testing.M) {
	if role := roles[os.Getenv("PLIANT_TEST_ROLE")]; role != nil {
		log.Fatal(role(os.Args[1:]))
	}
	// These tests mostly wait, so more of them than there are cores can run at once.
	if err := flag.Set("test.parallel", "4"); err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "pliant-test-")
	if err == nil {
		err = os.Chmod(folder, 0o755) // for the test that runs as another user
	}
	if err != nil {
		log.Fatal(err)
	}
	binary = filepath.Join(folder, "pliant")
	build := exec.Command("go", "build", "-o", binary)
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		build.Args = append(build.Args, "-race")
	}
	if unpacked != "" {
		build = exec.Command("cp", filepath.Join(unpacked, "usr/bin/pliant"), binary)
	}
	if output, err := build.CombinedOutput(); err != nil {
		log.Fatalf("%v\n%s", err, output)
	}
	m.Run()
	if err := os.RemoveAll(folder); err != nil {
		log.Print(err)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func decode[T any](t testing.TB, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func decodeLines[T any](t testing.TB, text string) (values []T) {
	t.Helper()
	for line := range strings.Lines(text) {
		values = append(values, decode[T](t, line))
	}
	return values
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func writeFile(t testing.TB, name, content string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// labFile returns the path of another laboratory's file, or skips the test.
func labFile(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("PLIANT_LAB_DATA")
	if folder == "" {
		t.Skip("PLIANT_LAB_DATA is not set")
	}
	return filepath.Join(folder, name)
}

// occupy holds a loopback port until the test ends.
func occupy(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener
}

var portsGiven atomic.Int32

// freeAddress keeps below the ports that the system gives to outgoing connections.
func freeAddress(t testing.TB) string {
	for range 1000 {
		address := fmt.Sprintf("127.0.0.1:%d", 10_000+(os.Getpid()*400+int(portsGiven.Add(1)))%20_000)
		if listener, err := net.Listen("tcp", address); err == nil {
			listener.Close()
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

// need returns the path of a program, or skips the test. In CI it fails instead.
func need(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lacks(t, names[0])
	return ""
}

func lacks(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(what, "is not installed")
	}
	t.Skip(what, "is not installed")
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

func (o *output) await(t testing.TB, text string) {
	t.Helper()
	o.awaitTimes(t, text, 1)
}

func (o *output) awaitTimes(t testing.TB, text string, times int) {
	t.Helper()
	eventually(t, fmt.Sprintf("the text %q", text), func() bool { return strings.Count(o.String(), text) >= times })
}

// process is a child that does not outlive its test.
type process struct {
	t              testing.TB
	command        *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

func start(t testing.TB, command *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, command: command, exited: make(chan struct{})}
	if command.Stdout == nil {
		command.Stdout = &p.stdout
	}
	if command.Stderr == nil {
		command.Stderr = &p.stderr
	}
	command.Env = append(command.Environ(), "TMPDIR="+t.TempDir(), "GORACE=halt_on_error=1 atexit_sleep_ms=0")
	command.SysProcAttr = cmp.Or(command.SysProcAttr, &syscall.SysProcAttr{})
	command.SysProcAttr.Pdeathsig = syscall.SIGKILL // for a test run that is cut short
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

func pliant(t testing.TB, arguments ...string) *process {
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

// device is the far end of a serial port.
type device struct {
	t        testing.TB
	far, tty *os.File
}

func plugIn(t testing.TB) device {
	t.Helper()
	far, tty, err := pty.Open()
	must(t, err)
	d := device{t, far, tty}
	t.Cleanup(d.unplug)
	return d
}

func (d device) port() string { return d.tty.Name() }

// plugInAs also gives the port a name of its own, as udev does.
func plugInAs(t testing.TB, link string) device {
	t.Helper()
	d := plugIn(t)
	must(t, os.Symlink(d.port(), link))
	return d
}

func (d device) unplug() { _, _ = d.far.Close(), d.tty.Close() }

func (d device) send(lines ...string) {
	d.t.Helper()
	d.write(strings.Join(lines, "\r\n") + "\r\n")
}

func (d device) write(text string) {
	d.t.Helper()
	_, err := d.far.WriteString(text)
	must(d.t, err)
}
