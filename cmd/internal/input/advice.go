package input

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"example.com/pliant/acquire/table"
)

// maxCommands is how many ways to read a file are spelt out.
const maxCommands = 24

// withAdvice adds the flags that would get past an error in a table.
func (f *Flags) withAdvice(err error) error {
	selection, isSelection := errors.AsType[*table.SelectionError](err)
	switch {
	case isSelection && len(selection.Choices()) > 0:
		return usagef("%w. Run the command for what you mean:\n%s", err, f.commands(selection.Choices()))
	case isSelection && f.Table != 0:
		return usagef("%w; choose with --table, --force and --displacement", err)
	case isSelection:
		return usagef("%w; choose among them with --force and --displacement", err)
	case errors.Is(err, table.ErrDecimalMark):
		return fmt.Errorf("%w; if the file has one throughout, give it with --decimal point or --decimal comma", err)
	case errors.Is(err, table.ErrDamagedRow):
		return fmt.Errorf("%w, or use --skip-damaged", err)
	}
	return err
}

// commands repeats the command that is running, with the flags for each choice.
func (f *Flags) commands(choices []table.Choice) string {
	var text strings.Builder
	for _, choice := range choices[:min(len(choices), maxCommands)] {
		words := append([]string{"pliant"}, os.Args[1:]...)
		if choice.Table != 0 {
			words = append(words, "--table", strconv.Itoa(choice.Table))
		}
		if choice.Force != nil && f.Force == nil {
			words = append(words, "--force", choice.Force[0])
		}
		if choice.Displacement != nil && f.Displacement == nil {
			words = append(words, "--displacement", choice.Displacement[0])
		}
		for i, word := range words {
			words[i] = QuoteForShell(word)
		}
		fmt.Fprintf(&text, "\n  # %s\n  %s", choice.Description, strings.Join(words, " "))
	}
	if len(choices) > maxCommands {
		fmt.Fprintf(&text, "\n  # and %d more", len(choices)-maxCommands)
	}
	return text.String()
}

var needsNoQuotes = regexp.MustCompile(`^[\pL\pN_.,:=/+-]+$`)

// QuoteForShell returns a word of a command line as it must be typed. It prefers double quotes,
// which Windows understands too.
func QuoteForShell(word string) string {
	switch {
	case needsNoQuotes.MatchString(word):
		return word
	case !strings.ContainsAny(word, "\"$`\\!"):
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
