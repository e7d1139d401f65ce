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
	w.raw(`}`)
	if m.CharacteristicLength != 0 {
		w.raw(`,"characteristic_length":`).number(m.CharacteristicLength)
	}
	w.raw(`,"seq":`).count(m.Seq)
	w.raw(`,"timestamp":`).number(m.Timestamp)
	w.raw(`,"samples":`).integer(m.Samples)
	w.raw(`,"status":`).quoted(m.Status)
	w.raw(`,"status_code":`).integer(m.StatusCode)
	w.raw(`,"usable":`).raw(strconv.FormatBool(m.Usable))
	w.raw(`,"reason":`).quoted(m.Reason)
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
	list(w.raw(`,"stiffness_error":`), m.StiffnessError, w.numbers)
	list(w.raw(`,"pushed":`), m.Pushed, w.push)
	w.raw(`,"corrections":`).corrections(m.Corrections)
	w.raw(`,"constraint_active":`).raw(strconv.FormatBool(m.ConstraintActive))
	w.raw(`,"converged":`).raw(strconv.FormatBool(m.Converged))
	w.raw(`,"optimality":`).number(m.Optimality)
	w.raw(`,"iterations":`).integer(m.Iterations)
	list(w.raw(`,"warnings":`), m.Warnings, w.warning)
	w.raw(`}`)
	if w.notFinite {
		return text, errors.New("the message holds NaN or infinity")
	}
	return w.text, nil
}

type writer struct {
	text      []byte
	notFinite bool
}

func (w *writer) push(p publish.Push) {
	w.raw(`{"direction":`).numbers(p.Direction)
	w.raw(`,"compliance":`).number(p.Compliance)
	w.raw(`,"stiffness":`).nullable(p.Stiffness)
	w.raw(`,"compliance_error":`).nullable(p.ComplianceError)
	w.raw(`,"stiffness_error":`).nullable(p.StiffnessError)
	w.raw(`}`)
}

func (w *writer) corrections(c publish.Corrections) {
	w.raw(`{`)
	if c.Outliers != nil {
		w.key("outliers").count(*c.Outliers)
	}
	if c.Restarts != nil {
		w.key("restarts").count(*c.Restarts)
	}
	if c.Lag != nil {
		w.key("lag").number(*c.Lag)
	}
	if len(c.Drift) > 0 {
		w.key("drift").numbers(c.Drift)
	}
	if c.Smoothing != nil {
		w.key("smoothing").number(*c.Smoothing)
	}
	if len(c.RigCompliance) > 0 {
		list(w.key("rig_compliance"), c.RigCompliance, w.numbers)
	}
	w.raw(`}`)
}

func (w *writer) warning(warning publish.Warning) {
	w.raw(`{"code":`).quoted(string(warning.Code))
	w.raw(`,"message":`).quoted(warning.Message)
	list(w.raw(`,"axes":`), warning.Axes.Names(), w.quoted)
	w.raw(`,"effect":`).nullable(warning.Effect)
	w.raw(`}`)
}

// key begins a member of an object, after a comma unless it is the first.
func (w *writer) key(name string) *writer {
	if w.text[len(w.text)-1] != '{' {
		w.raw(`,`)
	}
	return w.raw(`"`).raw(name).raw(`":`)
}

func (w *writer) count(value uint64) { w.text = strconv.AppendUint(w.text, value, 10) }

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
