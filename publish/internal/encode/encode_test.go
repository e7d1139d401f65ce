package encode

import (
	"encoding/json"
	"math"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"

	"example.com/pliant/publish"
)

func wantSame(t *testing.T, m *publish.Message) {
	t.Helper()
	want, wantErr := json.Marshal(m)
	if got, err := Message(nil, m); string(got) != string(want) || (err == nil) != (wantErr == nil) {
		t.Fatalf("got  %s, %v\nwant %s, %v", got, err, want, wantErr)
	}
}

// fill sets v at random, as testing/quick would if an AxisList had no hidden field.
func fill(v reflect.Value, random *rand.Rand) {
	switch {
	case v.Type() == reflect.TypeFor[publish.AxisList]():
		v.Set(reflect.ValueOf(publish.NewAxisList([]string{"x", "<y>", "z"}[:random.Intn(4)]...)))
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random)
		}
	case random.Intn(4) == 0:
		v.SetZero()
	case v.Kind() == reflect.Slice:
		length := random.Intn(4)
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		for i := range length {
			fill(v.Index(i), random)
		}
	default:
		value, _ := quick.Value(v.Type(), random)
		v.Set(value)
	}
}

// Every field is filled at random, so one that is added to the message and not here shows.
func TestTheBytesAreThoseOfEncodingJSON(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 200 {
		var m publish.Message
		fill(reflect.ValueOf(&m).Elem(), random)
		wantSame(t, &m)
	}
	for exponent := -330.0; exponent < 312; exponent++ {
		size := math.Pow(10, exponent)
		wantSame(t, &publish.Message{Offset: []float64{size, -size * random.Float64()}, Subject: publish.Subject{Axes: []string{"N·m", "<\xff", ""}}})
	}
	wantSame(t, &publish.Message{Norm: math.NaN()})
}

func BenchmarkMessage(b *testing.B) {
	random, m := rand.New(rand.NewSource(1)), &publish.Message{}
	for range 6 {
		row, pointers := make([]float64, 6), make([]*float64, 6)
		for j := range row {
			row[j], pointers[j] = random.NormFloat64(), &row[j]
		}
		m.Compliance, m.Stiffness, m.Directions = append(m.Compliance, row), append(m.Stiffness, row), append(m.Directions, row)
		m.StandardError = append(m.StandardError, pointers)
	}
	b.Run("own", func(b *testing.B) {
		for text := []byte(nil); b.Loop(); {
			text, _ = Message(text[:0], m)
		}
	})
	b.Run("standard", func(b *testing.B) {
		for b.Loop() {
			_, _ = json.Marshal(m)
		}
	})
}
