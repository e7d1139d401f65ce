package configs

import (
	"fmt"
	"slices"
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

// otherWords holds what other programs call some keys and values.
var otherWords = map[string]string{
	"baudrate": "baud", "speed": "baud", "bytesize": "data_bits", "bits": "data_bits",
	"device": "port", "path": "port", "host": "address", "ip": "address", "uri": "url",
	"column": "fields", "columns": "fields", "gain": "scale", "position": "displacement", "rosbridge": "ros",
	"arduino": "text", "csv": "text",
	"ur": "ur-rtde", "ati": "ati-netft", "netft": "ati-netft", "mitutoyo": "digimatic",
}

// nearest returns the choice that is another word for word, or is within a slip
// or two of it. Otherwise it returns "".
func nearest(word string, choices []string) (best string) {
	word = strings.ToLower(word)
	if other := otherWords[strings.NewReplacer("_", "", "-", "").Replace(word)]; slices.Contains(choices, other) {
		return other
	}
	limit := min(len(word)/2, 2)
	for _, choice := range choices {
		if distance := levenshtein.ComputeDistance(word, strings.ToLower(choice)); distance <= limit {
			best = choice
			limit = distance - 1
		}
	}
	return best
}
