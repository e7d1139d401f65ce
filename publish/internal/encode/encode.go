// Package encode writes a message just as encoding/json does, but without
// reflection or allocation. Encoding takes longer than solving, so it shows in the latency.
package encode

import (
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"example.com/pliant/publish"
)

// Message appends the JSON of m to text. It fails if m holds NaN or infinity.
func Message(text []byte, m *publish.Message) ([]byte, error) {
	w := &writer{text: text}
	w.raw(`{"schema":`).integer(m.Schema)
	w.raw(`,"rig":`).quoted(m.Rig)
	list(w.raw(`,"axes":`), m.Axes, w.quoted)
	list(w.raw(`,"units":{"force":`), m.Units.Force, w.quoted)
	list(w.raw(`,"displacement":`), m.Units.Displacement, w.quoted)
	if w.raw(`}`); m.CharacteristicLength != 0 {
		w.raw(`,"characteristic_length":`).number(m.CharacteristicLength)
	}
	w.text = strconv.AppendUint(w.raw(`,"seq":`).text, m.Seq, 10)
	w.raw(`,"timestamp":`).number(m.Timestamp)
	w.raw(`,"samples":`).integer(m.Samples)
	w.raw(`,"status":`).quoted(m.Status)
	w.raw(`,"status_code":`).integer(m.StatusCode)
	list(w.raw(`,"compliance":`), m.Compliance, w.numbers)
	list(w.raw(`,"stiffness":`), m.Stiffness, w.numbers)
	w.raw(`,"offset":`).numbers(m.Offset)
	w.raw(`,"rank":`).integer(m.Rank)
	w.raw(`,"symmetric_rank":`).integer(m.SymmetricRank)
	w.raw(`,"norm":`).number(m.Norm)
	list(w.raw(`,"directions":`), m.Directions, w.numbers)
	w.raw(`,"excitation":`).numbers(m.Excitation)
	w.raw(`,"relative_error":`).number(m.RelativeError)
	list(w.raw(`,"standard_error":`), m.StandardError, func(row []*float64) { list(w, row, w.nullable) })
	w.raw(`,"constraint_active":`).raw(strconv.FormatBool(m.ConstraintActive))
	w.raw(`,"converged":`).raw(strconv.FormatBool(m.Converged))
	w.raw(`,"optimality":`).number(m.Optimality)
	w.raw(`,"iterations":`).integer(m.Iterations)
	list(w.raw(`,"warnings":`), m.Warnings, func(warning publish.Warning) {
		w.raw(`{"code":`).quoted(string(warning.Code))
		w.raw(`,"message":`).quoted(warning.Message)
		w.raw(`}`)
	})
	if w.raw(`}`); w.notFinite {
		return text, errors.New("the message holds NaN or infinity")
	}
	return w.text, nil
}

type writer struct {
	text      []byte
	notFinite bool
}

func (w *writer) raw(text string) *writer {
	w.text = append(w.text, text...)
	return w
}

func list[T any](w *writer, elements []T, write func(T)) {
	if elements == nil {
		w.raw("null")
		return
	}
	w.raw("[")
	for i, element := range elements {
		if i > 0 {
			w.raw(",")
		}
		write(element)
	}
	w.raw("]")
}

func (w *writer) integer(value int) { w.text = strconv.AppendInt(w.text, int64(value), 10) }

func (w *writer) numbers(values []float64) { list(w, values, w.number) }

func (w *writer) nullable(value *float64) {
	if value == nil {
		w.raw("null")
	} else {
		w.number(*value)
	}
}

func (w *writer) number(value float64) {
	size := math.Abs(value)
	if size == 0 || (size >= 1e-6 && size < 1e21) {
		w.text = strconv.AppendFloat(w.text, value, 'f', -1, 64)
		return
	}
	w.notFinite = w.notFinite || !(size <= math.MaxFloat64)
	w.text = strconv.AppendFloat(w.text, value, 'e', -1, 64)
	if end := len(w.text); end >= 4 && string(w.text[end-4:end-1]) == "e-0" {
		w.text = append(w.text[:end-2], w.text[end-1])
	}
}

func (w *writer) quoted(text string) {
	for _, r := range text {
		if (r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' || r == '>' || r == '&') && r != '·' {
			escaped, _ := json.Marshal(text) // a string always has a form
			w.text = append(w.text, escaped...)
			return
		}
	}
	w.raw(`"`).raw(text).raw(`"`)
}
