package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// maxValue is the limit of the stages downstream, and beyond any sensor.
const maxValue = 1e100

// ErrDecimalMark is wrapped by the errors that [Options.Decimal] would settle.
var ErrDecimalMark = errors.New("the decimal mark is unclear")

// decimal is the notation of a file, once something has shown it.
type decimal struct {
	notation notation
	// reason says what showed it.
	reason string
	groups bool // thousands were seen grouped
}

func (d decimal) String() string {
	text := map[notation]string{point: ", with decimal points", comma: ", with decimal commas"}[d.notation]
	if d.groups {
		text += " and grouped thousands"
	}
	return text
}

// read returns the value of a cell. The notation must be known if it matters.
func (d *decimal) read(text string) (float64, error) {
	notation := cmp.Or(d.notation, point)
	value, ok := notation.parse(text)
	switch {
	case text == "":
		return 0, errors.New("the value is missing")
	case !ok && isNumber(text):
		return 0, fmt.Errorf("%w: %.40q does not go with %s", ErrDecimalMark, text, d.reason)
	case !ok:
		return 0, fmt.Errorf("%.40q is not a number", text)
	case !(math.Abs(value) <= maxValue):
		return 0, fmt.Errorf("%.40s is not finite, or exceeds 1e100", text)
	}
	d.groups = d.groups || strings.ContainsAny(text, string(notation.other())+" '")
	return value, nil
}

var threeDigits = regexp.MustCompile(`^[-+]?\d{3}$`)

// decide settles the notation when the cell at that index of r is the first with
// a mark. It reads ahead for a number that is one in a single notation, in the
// columns in use or, failing that, in any.
func (d *delimited) decide(r row, index int) error {
	var elsewhere decimal
	// Grouping would leave just such numbers, in the same column, without a mark.
	seenHundreds := d.hundreds[index]
	for i, next := 0, r; ; i++ {
		for j, cell := range next.cells {
			only := evidence(cell)
			if only == 0 || next.comment || j >= len(d.columns) || (!d.columns[j].numeric && !slices.Contains(d.used, j)) {
				continue
			}
			found := decimal{notation: only, reason: fmt.Sprintf("%q on line %d", cell, next.line)}
			if slices.Contains(d.used, j) {
				d.decimal = found
				return nil
			}
			elsewhere = cmp.Or(elsewhere, found)
		}
		seenHundreds = seenHundreds || threeDigits.MatchString(next.cell(index))
		l, more := d.lines.peek(i)
		if !more {
			break
		}
		next = splitRow(l, d.delimiter)
	}

	text := r.cell(index)
	mark := notation(text[strings.IndexAny(text, ".,")])
	isUsual := mark == point || d.delimiter == ';'
	switch {
	case elsewhere.notation != 0:
		d.decimal = elsewhere
	case isUsual && (!seenHundreds || d.delimiter == ','):
		d.decimal = decimal{notation: mark, reason: fmt.Sprintf("%q on line %d", text, r.line)}
	default:
		return fmt.Errorf("%w: the %q in %q could mark decimals or thousands", ErrDecimalMark, string(mark), text)
	}
	return nil
}
