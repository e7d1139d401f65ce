package rosmsg

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"
)

// The values 1 to 6, in both orders of bytes.
const (
	little = "000000000000f03f 0000000000000040 0000000000000840 0000000000001040 0000000000001440 0000000000001840"
	big    = "3ff0000000000000 4000000000000000 4008000000000000 4010000000000000 4014000000000000 4018000000000000"
)

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// The first is from genpy and the second from Foxglove's serializer. The others are variants of them.
var wrenches = []struct{ name, encoding, text string }{
	{"ROS 1", "ros1", "07000000 01000000 02000000 05000000 746f6f6c30" + little},
	{"CDR", "cdr", "00010000 01000000 02000000 06000000 746f6f6c3000 000000000000" + little},
	{"a leading slash", "ros1", "07000000 01000000 02000000 06000000 2f746f6f6c30" + little},
	{"padding", "cdr", "00010003 01000000 02000000 06000000 746f6f6c3000 000000000000" + little + "000000"},
	{"big-endian", "cdr", "00000000 00000001 00000002 00000006 746f6f6c3000 000000000000" + big},
}

func TestEveryFormOfAWrenchDecodesAlike(t *testing.T) {
	want := []Stamped{{Stamp: 1_000_000_002, Frame: "tool0", Values: [7]float64{1, 2, 3, 4, 5, 6}}}
	for _, w := range wrenches {
		got, err := Decode(nil, WrenchStamped, w.encoding, unhex(t, w.text))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v and %v, want %v", w.name, got, err, want)
		}
	}
}

func TestOtherVariantsOfCDRAreRefused(t *testing.T) {
	_, err := Decode(nil, WrenchStamped, "cdr", unhex(t, "00070000 01000000"))
	if err == nil || !strings.Contains(err.Error(), "00 07 00 00, which is not plain CDR") {
		t.Errorf("got %v, want the variant named", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, w := range wrenches {
		f.Add(uint8(WrenchStamped), w.encoding == "ros1", unhex(f, w.text))
	}
	f.Add(uint8(TFMessage), true, unhex(f, "ffffffff"))
	f.Fuzz(func(t *testing.T, kind uint8, ros1 bool, data []byte) {
		encoding := "cdr"
		if ros1 {
			encoding = "ros1"
		}
		items, err := Decode(nil, Kind(kind), encoding, data)
		if 48*len(items) > len(data) || (err != nil && len(items) > 0) {
			t.Errorf("%d bytes gave %d items and %v", len(data), len(items), err)
		}
	})
}
