package encode

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func wantAsEncodingJSON(t *testing.T, value float64) {
	want, err := json.Marshal(value)
	if err != nil {
		return // it is not finite
	}
	if got := appendFloat(nil, value); string(got) != string(want) {
		t.Fatalf("%x is written as %s, want %s", value, got, want)
	}
}

func TestFloatsAreWrittenAsEncodingJSONDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, next := range map[string]func() float64{
		"any bits":     func() float64 { return math.Float64frombits(random.Uint64()) },
		"measurements": func() float64 { return random.NormFloat64() * math.Pow(10, 50*random.Float64()-33) },
		// These fall exactly halfway between two decimals more often than others.
		"few bits": func() float64 { return math.Ldexp(float64(random.Uint64()>>(11+random.IntN(50))), -random.IntN(70)) },
		"few digits": func() float64 {
			value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", random.IntN(10_000), random.IntN(60)-40), 64)
			return value
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 100_000 {
				wantAsEncodingJSON(t, next())
			}
		})
	}
}

func TestFloatsBesideEachPowerOfTwoAndTen(t *testing.T) {
	for exponent := -120; exponent <= 80; exponent++ {
		for _, power := range []float64{math.Ldexp(1, exponent), math.Pow10(exponent)} {
			for step := range uint64(9) {
				wantAsEncodingJSON(t, math.Float64frombits(math.Float64bits(power)+step-4))
			}
		}
	}
}

func FuzzFloat(f *testing.F) {
	f.Add(math.Float64bits(0.002))
	f.Fuzz(func(t *testing.T, raw uint64) { wantAsEncodingJSON(t, math.Float64frombits(raw)) })
}

func BenchmarkFloat(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, 4096)
	for i := range values {
		values[i] = random.NormFloat64() * math.Pow(10, 10*random.Float64()-7)
	}
	writers := map[string]func([]byte, float64) []byte{"own": appendFloat, "strconv": appendFloatWithStrconv}
	for name, write := range writers {
		b.Run(name, func(b *testing.B) {
			var text []byte
			for i := 0; b.Loop(); i++ {
				text = write(text[:0], values[i%len(values)])
			}
		})
	}
}
