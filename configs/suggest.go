package configs

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// suggest offers the choice that word was probably meant to be, or else all of them.
func suggest(word string, choices []string) string {
	if choice := nearest(word, choices); choice != "" {
		return fmt.Sprintf("did you mean %q?", choice)
	}
	return "choose from: " + strings.Join(choices, ", ")
}

// nearest returns the choice that is within a slip or two of word, or "".
func nearest(word string, choices []string) (best string) {
	limit := min(len(word)/2, 2)
	for _, choice := range choices {
		if distance := levenshtein.ComputeDistance(strings.ToLower(word), choice); distance <= limit {
			best, limit = choice, distance-1
		}
	}
	return best
}
