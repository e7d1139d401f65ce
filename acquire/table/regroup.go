package table

import (
	"regexp"
	"slices"
	"strings"

	"example.com/pliant/acquire/table/internal/column"
	"example.com/pliant/acquire/table/internal/number"
)

var wideGap = regexp.MustCompile(`\s*\t\s*|\s{2,}`)

// regroup returns the cells of a row that may be a header of so many columns. Names
// may hold the spaces that separate the data, or be separated otherwise than the data.
func regroup(r row, by splitter, width int) []string {
	cells := r.cells
	isSpaced := by == splitter(delimiter(' '))
	if isSpaced {
		cells = attachUnits(cells)
	}
	if r.text == "" || len(cells) == width || (!isSpaced && len(cells) > 1) {
		return cells
	}
	words := attachUnits(delimiter(' ').cut(r.text))
	for _, names := range [][]string{
		delimiter('\t').cut(r.text), delimiter(';').cut(r.text), delimiter(',').cut(r.text),
		wideGap.Split(strings.TrimSpace(r.text), -1),
		words,
		joinUpTo(words, func(word string) bool { return strings.ContainsAny(word, ")]") }),
		joinUpTo(words, column.NamesRole),
	} {
		// A title in one cell may name quantities too, but not with each of its parts.
		isHeader := !slices.ContainsFunc(names, func(name string) bool { return !column.NamesRole(name) }) ||
			(isSpaced && slices.ContainsFunc(names, column.NamesQuantity))
		if len(names) == width && isHeader && !slices.ContainsFunc(names, number.Is) {
			return names
		}
	}
	return cells
}

// joinUpTo joins words into names, each of which ends at a word that passes a test.
func joinUpTo(words []string, isLast func(word string) bool) (names []string) {
	start := 0
	for i, word := range words {
		if isLast(word) || i == len(words)-1 {
			names = append(names, strings.Join(words[start:i+1], " "))
			start = i + 1
		}
	}
	return names
}

// attachUnits undoes what splitting at spaces does to "Force (N)".
func attachUnits(cells []string) (joined []string) {
	for _, cell := range cells {
		if last := len(joined) - 1; last >= 0 && isBracketed(cell) && !strings.ContainsAny(joined[last], "([") {
			joined[last] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

func isBracketed(cell string) bool {
	return strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")
}
