//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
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

func TestTheReadmesRigFeedsTheRecipes(t *testing.T) {
	t.Parallel()
	address, link := freeAddress(t), filepath.Join(t.TempDir(), "port")
	pliant(t, "simulate", "text", "--link", link)
	runDaemon(t, embedded+"%s", address, strings.Replace(snippet(t, "README.md", "yaml"), "/dev/ttyUSB0", link, 1))
	port := strings.TrimPrefix(address, "127.0.0.1:")

	arguments := strings.Fields(strings.ReplaceAll(snippet(t, "docs/recipes.md", "sh"), "1883", port))
	start(t, exec.Command(need(t, arguments[0]), arguments[1:]...)).stdout.await(t, `"status":"ok"`)
	python(t, "paho.mqtt", strings.ReplaceAll(snippet(t, "docs/recipes.md", "python"), "1883", port)).stdout.await(t, "2.0")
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
