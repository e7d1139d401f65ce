package format

import (
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/pliant/acquire"
)

// Text is an [acquire.Format] with one record a line.
//
// Columns are separated by commas, semicolons, tabs or spaces. A label, which is
// a run of words ending in a colon or an equals sign, names the column after it
// and is no column itself. Anything else keeps its place, number or not, so that
// a damaged value cannot shift its neighbours into the wrong field.
//
// Commas are decimal marks if each stands alone between the digits of a number
// and something else plainly separates the columns, as in "1,5;0,002".
type Text struct {
	// Fields are column numbers from 1, or labels. A label also matches by its
	// last words, and in any case.
	Fields []string
	// Exact rejects a line unless it has as many columns as Fields has elements.
	Exact bool
	// Pattern, if set, takes the place of all those rules. A line must hold a
	// match, and Fields are its groups, by number from 1 or by name.
	Pattern *regexp.Regexp
}

// Decode implements [acquire.Format].
func (t Text) Decode(frame []byte) iter.Seq2[[]float64, error] {
	return func(yield func([]float64, error) bool) {
		for line := range strings.FieldsFuncSeq(string(frame), func(r rune) bool { return r == '\r' || r == '\n' }) {
			if line = strings.Trim(line, "\x00\ufeff"); t.Pattern == nil {
				line = strings.Trim(line, " ;")
			}
			if line != "" && !yield(t.decodeLine(line)) {
				return
			}
		}
	}
}

type column struct{ label, text string }

func (t Text) decodeLine(line string) ([]float64, error) {
	var columns []column
	if t.Pattern == nil {
		columns = splitLine(line)
	} else if columns = matchLine(t.Pattern, line); columns == nil {
		return nil, acquire.Malformed.Errorf("the line does not match the pattern")
	}
	if t.Exact && len(columns) != len(t.Fields) {
		return nil, acquire.Malformed.Errorf("the line has %d columns, not %d", len(columns), len(t.Fields))
	}
	values := make([]float64, len(t.Fields))
	for i, field := range t.Fields {
		text, err := find(columns, field)
		if err == nil {
			values[i], err = reading(field, text)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// matchLine returns the groups of the first match, or nil.
func matchLine(pattern *regexp.Regexp, line string) (columns []column) {
	for i, text := range pattern.FindStringSubmatch(line) {
		if text = strings.TrimSpace(text); decimalComma.MatchString(text) {
			text = strings.Replace(text, ",", ".", 1)
		}
		if i > 0 {
			columns = append(columns, column{pattern.SubexpNames()[i], text})
		}
	}
	return columns
}

func find(columns []column, field string) (string, error) {
	if number, err := strconv.Atoi(field); err == nil {
		if number < 1 || number > len(columns) {
			return "", acquire.Malformed.Errorf("the line has %d columns, so no field %d", len(columns), number)
		}
		return columns[number-1].text, nil
	}
	// Case is ignored only if it must be, since F and f may both be labels.
	for _, fold := range []func(string) string{strings.TrimSpace, strings.ToLower} {
		var matches []string
		for _, c := range columns {
			if strings.HasSuffix(" "+fold(c.label), " "+fold(field)) {
				matches = append(matches, c.text)
			}
		}
		if len(matches) > 1 {
			return "", acquire.Malformed.Errorf("the label %s occurs %d times in the line", field, len(matches))
		}
		if len(matches) == 1 {
			return matches[0], nil
		}
	}
	return "", acquire.Malformed.Errorf("the line has no label %s", field)
}

var delimiters = strings.NewReplacer(";", ",", "\t", ",")

func splitLine(line string) (columns []column) {
	line = withDecimalPoints(line)
	if strings.ContainsAny(line, ",;") {
		line = strings.ReplaceAll(line, "\t", " ") // padding, beside a stronger delimiter
	}
	var label string
	for cell := range strings.SplitSeq(strings.TrimRight(delimiters.Replace(line), ", "), ",") {
		if strings.TrimSpace(cell) == "" && label == "" {
			columns = append(columns, column{})
		}
		columns, label = splitCell(columns, label, cell)
	}
	return columns
}

var (
	token        = regexp.MustCompile(`[^;\t :=]+`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	onlyNumbers  = regexp.MustCompile(`^[-+\d,eE ]+$`)
)

// withDecimalPoints rewrites the numbers in line that have a decimal comma. A
// lone "1,5" is two columns, unless the line has some other delimiter.
func withDecimalPoints(line string) string {
	inner := strings.TrimSpace(line) // padding at the ends separates nothing
	if !strings.Contains(line, ",") || !strings.ContainsAny(inner, ";\t ") {
		return line
	}
	count := 0
	rewritten := token.ReplaceAllStringFunc(line, func(text string) string {
		if !decimalComma.MatchString(text) {
			return text
		}
		count++
		return strings.Replace(text, ",", ".", 1)
	})
	otherDelimiter := strings.ContainsAny(inner, ";\t") || count > 1 || onlyNumbers.MatchString(line)
	if otherDelimiter && !strings.Contains(strings.TrimRight(rewritten, ","), ",") {
		return rewritten
	}
	return line
}

// splitCell appends the columns in the text between two delimiters. A label
// that is still waiting for its column carries over from one cell to the next.
func splitCell(columns []column, label, cell string) ([]column, string) {
	words := len(columns) // where the words begin that may yet prove to be a label
	for word := range strings.FieldsSeq(cell) {
		for {
			end := strings.IndexAny(word, ":=")
			if end < 0 {
				break
			}
			var parts []string
			for _, c := range columns[words:] {
				parts = append(parts, c.text)
			}
			name := strings.Join(append(parts, word[:end]), " ")
			if !isName(name) {
				break // a time of day, perhaps
			}
			if label != "" { // the label before this one got no value
				columns, words = append(columns, column{label: label}), words+1
			}
			columns, label, word = columns[:words], strings.TrimSpace(name), word[end+1:]
		}
		if word == "" {
			continue
		}
		columns = append(columns, column{label, word})
		if label != "" || (words == len(columns)-1 && !isName(word)) {
			words = len(columns)
		}
		label = ""
	}
	return columns, label
}

// isName reports whether text could begin a label. Teleplot's begin with ">".
func isName(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, ">_"))
	if !unicode.IsLetter(first) {
		return false
	}
	_, isNumber := parse(text)
	return !isNumber
}
