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

// packaged returns a file of the Debian package, or skips the test if there is none.
func packaged(t *testing.T, path string) string {
	t.Helper()
	if unpacked == "" {
		t.Skip("PLIANT_PACKAGE is not set")
	}
	return readFile(t, filepath.Join(unpacked, path))
}

func TestThePackagesBinaryIsStatic(t *testing.T) {
	program, err := elf.NewFile(strings.NewReader(packaged(t, "usr/bin/pliant")))
	must(t, err)
	if slices.ContainsFunc(program.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary needs a dynamic linker")
	}
}

func TestThePackageHoldsItsRuleSchemaScriptsAndLicences(t *testing.T) {
	for _, path := range []string{
		"lib/udev/rules.d/70-pliant.rules",
		"usr/share/doc/pliant/configs/schema.json",
		"usr/share/doc/pliant/licences/gonum.org/v1/gonum/LICENSE",
		"DEBIAN/postinst",
		"DEBIAN/postrm",
	} {
		if packaged(t, path) == "" {
			t.Errorf("%s is empty", path)
		}
	}
}

func TestSystemdAcceptsThePackagesUnit(t *testing.T) {
	t.Parallel()
	// systemd looks for the programs that a unit names.
	unit := strings.ReplaceAll(packaged(t, "lib/systemd/system/pliant.service"), "/usr/bin/pliant", binary)
	verify := exec.Command(need(t, "systemd-analyze"), "verify", writeFile(t, "pliant.service", unit))
	complaints, err := verify.CombinedOutput()
	if err != nil || strings.Contains(string(complaints), "pliant.service") {
		t.Errorf("the unit is faulty: %v\n%s", err, complaints)
	}
}

func TestThePackageRunsItsOwnConfiguration(t *testing.T) {
	t.Parallel()
	config := packaged(t, strings.TrimSpace(packaged(t, "DEBIAN/conffiles")))
	address := freeAddress(t)
	link := filepath.Join(t.TempDir(), "port")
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
