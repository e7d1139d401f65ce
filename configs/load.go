package configs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// Load reads and checks the named file. Its error lists every problem found,
// one a line, each with the file, the line and the key.
func Load(path string) (*Config, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

// Parse is like [Load] for content that has been read already.
func Parse(name string, content []byte) (*Config, error) {
	var found problems
	config := Default()
	if root := parseYAML(content, &found); root != nil {
		readConfig(newNode(root, "", &found), config)
	}
	if len(found) == 0 {
		return config, nil
	}
	slices.SortStableFunc(found, func(a, b problem) int { return a.line - b.line })
	lines := make([]string, len(found))
	for i, p := range found {
		lines[i] = fmt.Sprintf("%s:%d: %s", name, p.line, p.text)
	}
	return nil, errors.New(strings.Join(slices.Compact(lines), "\n"))
}

type problem struct {
	line int
	text string
}

type problems []problem

func (p *problems) add(line int, text string) { *p = append(*p, problem{line, text}) }

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// parseYAML returns the one document in content, or nil.
func parseYAML(content []byte, found *problems) *yaml.Node {
	if !checkCharacters(content, found) {
		return nil
	}
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	var root *yaml.Node
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			found.add(1, "rigs: the file is empty; it needs at least one rig")
			return nil
		case errors.Is(err, io.EOF):
			return root
		case err != nil:
			found.add(explainSyntax(content, err))
			return nil
		case isNull(document.Content[0]):
		case root != nil:
			found.add(document.Line, "a second YAML document begins here; list all the rigs in one")
		default:
			root = document.Content[0]
		}
	}
}

func explainSyntax(content []byte, err error) (line int, text string) {
	line, text = 1, err.Error()
	if parts := yamlError.FindStringSubmatch(text); parts != nil {
		number, _ := strconv.Atoi(parts[1])
		line, text = max(number, 1), parts[2]
	}
	for i, source := range strings.Split(string(content), "\n") {
		if indent := source[:len(source)-len(strings.TrimLeft(source, " \t"))]; i+1 >= line && i <= line && strings.Contains(indent, "\t") {
			return i + 1, "not valid YAML: indent with spaces, not tabs"
		}
	}
	return line, "not valid YAML: " + text
}

// checkCharacters finds the lines that the parser would refuse without naming
// them, and the spaces that it would take for letters.
func checkCharacters(content []byte, found *problems) bool {
	if bytes.HasPrefix(content, []byte("\xff\xfe")) || bytes.HasPrefix(content, []byte("\xfe\xff")) {
		return true // UTF-16, which the parser reads
	}
	for i, line := range strings.Split(string(content), "\n") {
		code, _, _ := strings.Cut(line, "#")
		switch {
		case !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }):
			found.add(i+1, "this line is not UTF-8 text; save the file as UTF-8")
			return false
		case strings.Contains(code, "\u00a0"):
			found.add(i+1, "this line holds a no-break space; type a plain one")
		}
	}
	return len(*found) == 0
}
