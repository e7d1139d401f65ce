package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func wantAsStrconv(t *testing.T, text string) {
	t.Helper()
	got, length := Point.Scan(text)
	if length == 0 {
		return
	}
	want, err := strconv.ParseFloat(text[:length], 64)
	if err != nil || math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("%q: got %v, want %v, %v", text[:length], got, want, err)
	}
	if withComma, _ := Comma.Scan(strings.Replace(text[:length], ".", ",", 1)); withComma != got {
		t.Fatalf("%q: got %v with a comma, want %v", text[:length], withComma, got)
	}
}

func TestScanRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		value := random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))
		text := strconv.FormatFloat(value, "efg"[random.IntN(3)], random.IntN(22)-1, 64)
		if _, length := Point.Scan(text); length != len(text) {
			t.Fatalf("%q: read only %d bytes", text, length)
		}
		wantAsStrconv(t, text)
	}
}

func TestScanRoundsNearTiesAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 20_000 {
		tie := (1<<53 + random.Uint64N(1<<53) | 1) << random.IntN(10)
		for _, digits := range []uint64{tie - 1, tie, tie + 1} {
			wantAsStrconv(t, strconv.FormatUint(digits, 10))
			wantAsStrconv(t, "0.00"+strconv.FormatUint(digits, 10))
		}
		wantAsStrconv(t, strconv.FormatUint(1<<52+random.Uint64N(1<<52), 10)+".5")
	}
}

func FuzzScan(f *testing.F) {
	for _, seed := range []string{"-0", "1.e5,", ".5e-005", "9007199254740993", "18446744073709551617", "1e23", "1e999"} {
		f.Add(seed)
	}
	f.Fuzz(wantAsStrconv)
}
