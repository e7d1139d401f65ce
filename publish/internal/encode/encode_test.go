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

// Every field is filled at random, so one that is added to the message and not here shows.
func TestTheBytesAreThoseOfEncodingJSON(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 20 {
		value, _ := quick.Value(reflect.TypeFor[publish.Message](), random)
		wantSame(t, new(value.Interface().(publish.Message)))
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
