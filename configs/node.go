package configs

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"
)

// node is a YAML value that knows where it stands. Its methods read it strictly,
// note what is wrong and carry on, so that one pass finds every problem. The
// parser's own decoding would take 2.7 for 2 and 010 for 8.
type node struct {
	*yaml.Node
	path  string
	found *problems
}

func newNode(value *yaml.Node, path string, found *problems) node {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	return node{value, path, found}
}

func isNull(value *yaml.Node) bool { return value.ShortTag() == "!!null" }

func (n node) fail(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if n.path != "" {
		text = n.path + ": " + text
	}
	n.found.add(n.Line, text)
}

// child is a value under n, or the place where one is missing.
func (n node) child(key string, value *yaml.Node) node {
	return newNode(value, strings.TrimPrefix(n.path+"."+key, "."), n.found)
}

// section is a mapping whose keys have been checked.
type section struct {
	node
	values map[string]node
	// misspelt holds the keys that an unknown one was taken to mean.
	misspelt map[string]bool
}

// section reads n as a mapping of the given keys. No value at all is an empty one.
func (n node) section(keys ...string) section {
	s := section{node: n, values: map[string]node{}, misspelt: map[string]bool{}}
	if n.Kind != yaml.MappingNode && !isNull(n.Node) {
		n.fail("expected keys and their values, from: %s", strings.Join(keys, ", "))
		for _, key := range keys {
			s.misspelt[key] = true
		}
		return s
	}
	s.collect(n.Node, keys, map[*yaml.Node]bool{})
	return s
}

// collect adds the entries of mapping, and then those that it merges with "<<".
func (s section) collect(mapping *yaml.Node, keys []string, visited map[*yaml.Node]bool) {
	visited[mapping] = true
	var merges []node
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := s.child(pair[0].Value, pair[0]), s.child(pair[0].Value, pair[1])
		_, overridden := s.values[key.Value]
		switch {
		case key.ShortTag() == "!!merge":
			merges = append(merges, value.list()...)
		case lines[key.Value] > 0:
			key.fail("this key is already set on line %d", lines[key.Value])
		case !slices.Contains(keys, key.Value):
			key.fail("unknown key; %s", suggest(key.Value, keys))
			s.misspelt[nearest(key.Value, keys)] = true
		case !overridden:
			s.values[key.Value] = value
		}
		lines[key.Value] = key.Line
	}
	for _, merge := range merges {
		if merge.Kind != yaml.MappingNode {
			merge.fail("only keys and their values can be merged")
		} else if !visited[merge.Node] {
			s.collect(merge.Node, keys, visited)
		}
	}
}

func (s section) has(key string) bool {
	_, present := s.values[key]
	return present
}

// optional calls read if the key is there.
func (s section) optional(key string, read func(node)) {
	if value, present := s.values[key]; present {
		read(value)
	}
}

// required calls read, or says that the key is missing.
func (s section) required(key string, read func(node)) {
	if !s.has(key) && !s.misspelt[key] {
		s.child(key, s.Node).fail("this key is required")
	}
	s.optional(key, read)
}

// list returns the elements of a sequence, or else n alone.
func (n node) list() []node {
	if n.Kind != yaml.SequenceNode {
		return []node{n}
	}
	if len(n.Content) == 0 {
		n.fail("the list is empty")
	}
	elements := make([]node, len(n.Content))
	for i, value := range n.Content {
		elements[i] = newNode(value, fmt.Sprintf("%s[%d]", n.path, i), n.found)
	}
	return elements
}

// text returns a scalar as it was written, or "" having noted a problem.
func (n node) text() string {
	switch {
	case n.Kind != yaml.ScalarNode:
		n.fail("expected a single value")
	case isNull(n.Node) || n.Value == "":
		n.fail("the value is missing; if it begins with #, put it in quotes")
	default:
		return n.Value
	}
	return ""
}

// parse converts a scalar, or notes what was expected and returns the zero value.
func parse[T any](n node, expected string, convert func(string) (T, bool)) (value T) {
	text := n.text()
	if text == "" {
		return value
	}
	converted, ok := convert(text)
	if !ok {
		n.fail("expected %s, not %q", expected, text)
		return value
	}
	return converted
}

var plainInteger = regexp.MustCompile(`^[1-9][0-9]*(_[0-9]{3})*$`)

func (n node) positiveInteger(most int) int {
	return parse(n, fmt.Sprintf("a whole number from 1 to %d", most), func(text string) (int, bool) {
		value, err := strconv.Atoi(strings.ReplaceAll(text, "_", ""))
		return value, err == nil && plainInteger.MatchString(text) && value <= most
	})
}

// number reads a finite number that meets a condition.
func (n node) number(condition string, meets func(float64) bool) float64 {
	return parse(n, "a number "+condition, func(text string) (float64, bool) {
		value, err := strconv.ParseFloat(text, 64)
		return value, err == nil && math.Abs(value) <= math.MaxFloat64 && meets(value)
	})
}

func (n node) nonNegative() float64 {
	return n.number("of at least 0", func(v float64) bool { return v >= 0 })
}

func (n node) boolean() bool {
	return parse(n, "true or false", func(text string) (bool, bool) {
		value, known := map[string]bool{"true": true, "false": false}[strings.ToLower(text)]
		return value, known
	})
}

func (n node) duration() time.Duration {
	return parse(n, "a duration such as 500ms, 30s or 2h", func(text string) (time.Duration, bool) {
		value, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
		return value, err == nil && value > 0
	})
}

func (n node) choice(choices ...string) string {
	text := n.text()
	if text != "" && !slices.Contains(choices, text) {
		n.fail("unknown value %q; %s", text, suggest(text, choices))
		return ""
	}
	return text
}

// unique notes a problem if an earlier node has claimed the same name.
func (n node) unique(name string, claimed map[string]node) {
	if first, taken := claimed[name]; taken && name != "" {
		n.fail("%q is already used by %s on line %d", n.Value, first.path, first.Line)
		return
	}
	claimed[name] = n
}
