//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// snippet returns the first block of code in a language on a page of the manual.
func snippet(t *testing.T, page, language string) string {
	_, code, found := strings.Cut(readFile(t, "../../"+page), "```"+language+"\n")
	if !found {
		t.Fatalf("%s has no %s", page, language)
	}
	code, _, _ = strings.Cut(code, "```")
	return code
}

func TestTheReadmesRigFeedsMosquittoSub(t *testing.T) {
	t.Parallel()
	address, link := freeAddress(t), filepath.Join(t.TempDir(), "port")
	pliant(t, "simulate", "text", "--link", link)
	runDaemon(t, embedded+"%s", address, strings.Replace(snippet(t, "README.md", "yaml"), "/dev/ttyUSB0", link, 1))
	port := strings.TrimPrefix(address, "127.0.0.1:")

	arguments := strings.Fields(strings.ReplaceAll(snippet(t, "docs/recipes.md", "sh"), "1883", port))
	start(t, exec.Command(need(t, arguments[0]), arguments[1:]...)).stdout.await(t, `"status":"ok"`)
}

func TestTheControllerAdaptsAndFallsBackWhenEstimatesStop(t *testing.T) {
	t.Parallel()
	address := freeAddress(t)
	link := filepath.Join(t.TempDir(), "port")
	simulator := pliant(t, "simulate", "text", "--link", link)
	runDaemon(t, embedded+"%s", address, strings.Replace(snippet(t, "README.md", "yaml"), "/dev/ttyUSB0", link, 1))
	program := strings.ReplaceAll(snippet(t, "docs/controller.md", "python"), "1883", strings.TrimPrefix(address, "127.0.0.1:"))

	controller := python(t, "paho.mqtt", program)
	controller.stdout.await(t, "adapting to ")
	simulator.signal(syscall.SIGTERM)
	controller.stdout.await(t, " N/m\nholding the safe gains: no fresh estimate")
}

func TestEachCommandInTheGuideToLoggedFilesRuns(t *testing.T) {
	folder := t.TempDir()
	for name, path := range map[string]string{
		"spring-1.csv": springFile(t, "a.csv", 2),
		"spring-2.csv": springFile(t, "b.csv", 2.1),
		"tensile.csv":  tensileFile(t),
	} {
		must(t, os.Rename(path, filepath.Join(folder, name)))
	}
	for line := range strings.Lines(readFile(t, "../../docs/logged-files.md")) {
		if arguments, isCommand := strings.CutPrefix(line, "pliant "); isCommand {
			command := exec.Command("sh", "-c", `"$0" `+arguments, binary)
			command.Dir = folder
			start(t, command).exits(0)
		}
	}
	for _, name := range []string{"tensile.pdf", "springs.html", "springs.csv"} {
		if readFile(t, filepath.Join(folder, name)) == "" {
			t.Errorf("%s is empty", name)
		}
	}
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	readme := readFile(t, "../../README.md")
	for _, page := range append(pages, "../../README.md") {
		if name := strings.TrimPrefix(page, "../../"); name != "README.md" && !strings.Contains(readme, "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(readFile(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), link[1])
			if link[1] == "" {
				target = page
			}
			heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", "[ -]") + "$")
			if _, err := os.Stat(target); err != nil || (link[2] != "" && !heading.MatchString(readFile(t, target))) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}
