package configs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// Load reads and checks the named file. Its error lists every problem found,
// one a line, each with the file, the line and the key.
func Load(path string) (*Config, error) {
	content, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, content)
}

// maxFileSize holds thousands of rigs, or every root certificate there is.
const maxFileSize = 2 << 20

// readFile stops once a file is known to be too large, since it may have no end.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	content, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(content) > maxFileSize {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MiB", path, maxFileSize>>20)
	}
	return content, err
}

// Parse is like [Load] for content that has been read already. Relative paths in
// it start from the folder of name.
func Parse(name string, content []byte) (*Config, error) {
	return parseFile(name, content, &file{folder: filepath.Dir(name)})
}

func parseFile(name string, content []byte, f *file) (*Config, error) {
	config := Default()
	if root := parseYAML(content, &f.found); root != nil {
		readConfig(newNode(root, "", f), config)
	}
	found := f.found
	switch {
	case f.visits > maxVisits:
		return nil, fmt.Errorf(
			"%s:1: with its aliases written out, the file has more than the limit of %d values",
			name,
			maxVisits,
		)
	case len(found) == 0:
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
	content = plainText(content, found)
	if content == nil {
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
	line = 1
	text = err.Error()
	if parts := yamlError.FindStringSubmatch(text); parts != nil {
		number, _ := strconv.Atoi(parts[1])
		line = max(number, 1)
		text = parts[2]
	}
	for i, source := range strings.Split(string(content), "\n") {
		indent := source[:len(source)-len(strings.TrimLeft(source, " \t"))]
		isNearError := i+1 >= line && i <= line
		if isNearError && strings.Contains(indent, "\t") {
			return i + 1, "not valid YAML: indent with spaces, not tabs"
		}
	}
	return line, "not valid YAML: " + text
}
