package configs

import (
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// node is a YAML value that knows where it stands. Its methods read it strictly,
// note what is wrong and carry on, so that one pass finds every problem. The
// parser's own decoding would take 2.7 for 2 and 010 for 8.
type node struct {
	*yaml.Node
	path string
	file *file
}

// file is what all the nodes of one file share.
type file struct {
	// folder is what relative paths start from.
	folder string
	// poseRig names a rig whose probes must give the whole pose, whatever its settings.
	poseRig string
	found   problems
	visits  int
}

// maxVisits bounds the values that are read. Aliases could make a small file a vast one.
const maxVisits = 1_000_000

func newNode(value *yaml.Node, path string, f *file) node {
	f.visits++
	if f.visits > maxVisits {
		value = &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}
	}
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	return node{value, path, f}
}

func isNull(value *yaml.Node) bool { return value.ShortTag() == "!!null" }

func (n node) fail(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if n.path != "" {
		text = n.path + ": " + text
	}
	n.file.found.add(n.Line, text)
}

// child is a value under n, or the place where one is missing.
func (n node) child(key string, value *yaml.Node) node {
	return newNode(value, strings.TrimPrefix(n.path+"."+key, "."), n.file)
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
		if s.file.visits > maxVisits {
			return
		}
		name, _, glued := strings.Cut(pair[0].Value, ":") // what follows may be a password
		key := s.child(name, pair[0])
		value := s.child(name, pair[1])
		_, overridden := s.values[key.Value]
		switch {
		case key.ShortTag() == "!!merge":
			merges = append(merges, value.list()...)
		case glued:
			key.fail("put a space after the colon")
			s.misspelt[name] = true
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

// refuse says why, for each of the keys that is there, it should not be.
func (s section) refuse(why string, keys ...string) {
	for _, key := range keys {
		s.optional(key, func(n node) { n.fail("%s", why) })
	}
}

// problems counts those found so far, so that a caller can leave out what would only follow from them.
func (n node) problems() int { return len(n.file.found) }

// list returns the elements of a sequence, or else n alone.
func (n node) list() []node {
	if n.Kind != yaml.SequenceNode || n.file.visits > maxVisits {
		return []node{n}
	}
	if len(n.Content) == 0 {
		n.fail("the list is empty")
	}
	elements := make([]node, len(n.Content))
	for i, value := range n.Content {
		elements[i] = newNode(value, fmt.Sprintf("%s[%d]", n.path, i), n.file)
	}
	return elements
}

// unique notes a problem if an earlier node has claimed the same name.
func (n node) unique(name string, claimed map[string]node) {
	if first, taken := claimed[name]; taken && name != "" {
		n.fail("%q is already used by %s on line %d", n.Value, first.path, first.Line)
		return
	}
	claimed[name] = n
}
