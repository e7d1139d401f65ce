//go:build linux

package main

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestThePackageRunsItsOwnConfiguration(t *testing.T) {
	if unpacked == "" {
		t.Skip("PLIANT_PACKAGE is not set")
	}
	t.Parallel()
	program, err := elf.Open(binary)
	must(t, err)
	defer program.Close() //nolint:errcheck // it is only read
	if slices.ContainsFunc(program.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary is not static")
	}
	for _, path := range []string{"lib/udev/rules.d/70-pliant.rules", "usr/share/doc/pliant/configs/schema.json", "DEBIAN/postinst"} {
		readFile(t, filepath.Join(unpacked, path))
	}

	// systemd looks for the programs that a unit names.
	unit := strings.ReplaceAll(readFile(t, filepath.Join(unpacked, "lib/systemd/system/pliant.service")), "/usr/bin/pliant", binary)
	if complaints, err := exec.Command(need(t, "systemd-analyze"), "verify", writeFile(t, "pliant.service", unit)).CombinedOutput(); err != nil ||
		strings.Contains(string(complaints), "pliant.service") {
		t.Errorf("the unit is faulty: %v\n%s", err, complaints)
	}

	address, link := freeAddress(t), filepath.Join(t.TempDir(), "port")
	config := readFile(t, filepath.Join(unpacked, strings.TrimSpace(readFile(t, filepath.Join(unpacked, "DEBIAN/conffiles")))))
	pliant(t, "simulate", "text", "--link", link)
	runDaemon(t, embedded+"%s", address, strings.Replace(config, "/dev/ttyACM0", link, 1))
	awaitLast(connect(t, address), "pliant/bench/latest", isTheSpecimen)
}

func TestTheDemoNeedsNoFileBesideTheBinary(t *testing.T) {
	t.Parallel()
	d := &running{address: freeAddress(t)}
	command := exec.Command(binary, "demo", "--mqtt-listen", freeAddress(t), "--http-listen", d.address)
	command.Dir = t.TempDir()
	d.process = start(t, command)
	d.stdout.await(t, "The dashboard is at http://"+d.address)
	files, err := os.ReadDir("../../publish/web/dashboard")
	must(t, err)
	for _, file := range files {
		path := strings.TrimSuffix("/dashboard/"+file.Name(), "dashboard/index.html")
		if _, body := d.get(path); body != readFile(t, "../../publish/web/dashboard/"+file.Name()) {
			t.Errorf("%s is not served", path)
		}
	}
}
