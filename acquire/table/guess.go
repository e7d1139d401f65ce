package table

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

type role int

const (
	unknown role = iota
	force
	displacement
	// coordinate is a bare x, y or z: a displacement, if nothing better is there.
	coordinate
	clock
	counter
)

// meaning is what a column's name says of it.
type meaning struct {
	role role
	axis string // x, y, z, rx, ry, rz, a number, or empty
}

var (
	punctuation = strings.NewReplacer(" ", "", "_", "", ".", "", "-", "", "/", "", "(", "", ")", "")
	vocabulary  = []struct {
		names  *regexp.Regexp // the axis is the first group
		role   role
		prefix string
	}{
		{regexp.MustCompile(`^(?:f|(?:wrench)?force|load|(?:standard)?kraft)(r?[xyz]|\d*)$`), force, ""},
		{regexp.MustCompile(`^(?:t|m|(?:wrench)?torque|moment)([xyz])$`), force, "r"},
		{regexp.MustCompile(`^(?:d|u|disp|displacement|deflection|extension|pos|(?:pose)?position|travel|(?:standard)?weg)(r?[xyz]|\d*)$`), displacement, ""},
		{regexp.MustCompile(`^(?:r|dr|rot|rotation)([xyz])$`), displacement, "r"},
		{regexp.MustCompile(`^([xyz])$`), coordinate, ""},
		{regexp.MustCompile(`^(?:t|ts|.*time|time.*|.*zeit|.*stamp|elapsed|secs?|seconds|millis|micros)()$`), clock, ""},
		{regexp.MustCompile(`^(?:date|index|id|n|no|nr|row|seq|sample|step)()$`), counter, ""},
	}
)

func recognise(name string) meaning {
	name = punctuation.Replace(strings.ToLower(name))
	for _, word := range vocabulary {
		if parts := word.names.FindStringSubmatch(name); parts != nil {
			return meaning{word.role, word.prefix + parts[1]}
		}
	}
	return meaning{}
}

var errUnclear = errors.New("cannot tell which columns hold the forces and which the displacements")

// guess fills in whichever lists are missing.
func (t columns) guess(forces, displacements []int) (_, _ []int, err error) {
	meanings := make([]meaning, len(t))
	byRole := map[role][]int{}
	for i, c := range t {
		meanings[i] = recognise(c.name)
		if !slices.Contains(forces, i) && !slices.Contains(displacements, i) {
			byRole[meanings[i].role] = append(byRole[meanings[i].role], i)
		}
	}
	named := [2][]int{byRole[force], byRole[displacement]}
	if !slices.ContainsFunc(named[1], func(i int) bool { return !isRotation(meanings[i]) }) {
		named[1] = slices.Concat(byRole[coordinate], named[1])
	}

	switch {
	case forces != nil:
		displacements = counterparts(meanings, forces, named[1])
	case displacements != nil:
		forces = counterparts(meanings, displacements, named[0])
	default:
		forces, displacements = byName(meanings, named[0], named[1])
		if displacements == nil {
			forces, displacements = t.byPosition(meanings)
		}
	}
	if forces == nil || displacements == nil {
		return nil, nil, errUnclear
	}
	return forces, displacements, nil
}

func isRotation(m meaning) bool { return strings.HasPrefix(m.axis, "r") }

// byName pairs every named force with the displacement on its axis.
func byName(meanings []meaning, forces, displacements []int) (_, _ []int) {
	// A six-axis sensor is often logged beside a plain position.
	if !slices.ContainsFunc(displacements, func(i int) bool { return isRotation(meanings[i]) }) {
		forces = slices.DeleteFunc(slices.Clone(forces), func(i int) bool { return isRotation(meanings[i]) })
	}
	// The order of the columns in the file must not change the matrix.
	slices.SortStableFunc(forces, func(i, j int) int {
		a, b := meanings[i].axis, meanings[j].axis
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
	return forces, counterparts(meanings, forces, displacements)
}

// counterparts returns the one candidate on the axis of each given column, or nil.
func counterparts(meanings []meaning, given, candidates []int) (found []int) {
	if len(given) == 1 && len(candidates) == 1 && (meanings[given[0]].axis == "" || meanings[candidates[0]].axis == "") {
		return candidates
	}
	for _, i := range given {
		same := slices.DeleteFunc(slices.Clone(candidates), func(j int) bool { return meanings[j].axis != meanings[i].axis })
		if len(same) != 1 || slices.Contains(found, same[0]) {
			return nil
		}
		found = append(found, same[0])
	}
	return found
}

// byPosition halves the numeric columns, unless a name speaks against that.
func (t columns) byPosition(meanings []meaning) (forces, displacements []int) {
	hasHeader := slices.ContainsFunc(t, func(c column) bool { return c.header != "" })
	var numeric []int
	for i, c := range t {
		rowNumbers := i == 0 && hasHeader && c.header == "" // as pandas and R write them
		if c.numeric && meanings[i].role != clock && meanings[i].role != counter && !rowNumbers {
			numeric = append(numeric, i)
		}
	}
	n := len(numeric) / 2
	if n == 0 || len(numeric) != 2*n {
		return nil, nil
	}
	for k, i := range numeric[:n] {
		f, d := meanings[i], meanings[numeric[n+k]]
		crossed := f.role == force && d.role == displacement && f.axis != d.axis
		if f.role == displacement || d.role == force || crossed {
			return nil, nil
		}
	}
	return numeric[:n], numeric[n:]
}
