package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var bigEndianHeader = []byte(strings.Repeat(" ", headerSize-4) + "\x01\x00MI")

func words(values ...uint32) (data []byte) {
	for _, value := range values {
		data = binary.BigEndian.AppendUint32(data, value)
	}
	return data
}

// tagged returns a big-endian element. Its data must need no padding.
func tagged(kind uint32, data ...[]byte) []byte {
	body := slices.Concat(data...)
	return append(words(kind, uint32(len(body))), body...)
}

// named is the name F, as a small element.
var named = append(words(1<<16|typeInt8), "F\x00\x00\x00"...)

func read(elements ...[]byte) (*File, error) {
	return Read(bytes.NewReader(slices.Concat(bigEndianHeader, slices.Concat(elements...))))
}

func TestBigEndianDoublesStoredAsIntegers(t *testing.T) {
	file, err := read(tagged(typeMatrix,
		tagged(typeUint32, words(classDouble, 0)), tagged(typeInt32, words(2, 1)), named,
		tagged(typeInt32, words(7, 0xffffffff))))
	want := []Array{{Name: "F", Rows: 2, Columns: 1, Values: []float64{7, -1}}}
	if err != nil || !reflect.DeepEqual(file.Arrays, want) {
		t.Errorf("got %+v, %v; want %+v", file, err, want)
	}
}

func TestAnObjectIsNamed(t *testing.T) {
	file, err := read(tagged(typeMatrix, tagged(typeUint32, words(classOpaque, 0)), named))
	if err != nil || len(file.Others) != 1 || !strings.Contains(file.Others[0], `"F" is a MATLAB object`) {
		t.Errorf("got %+v, %v; want F named as an object", file, err)
	}
}

func TestAVariableThatUnpacksTooFarIsRefusedUnread(t *testing.T) {
	var packed bytes.Buffer
	writer := zlib.NewWriter(&packed)
	_, _ = writer.Write(words(typeMatrix, MaxUnpacked+1))
	_ = writer.Close()
	if _, err := read(tagged(typeCompressed, packed.Bytes())); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v, want %v", err, errTooLarge)
	}
}

func FuzzRead(f *testing.F) {
	paths, _ := filepath.Glob("../../testdata/*.mat")
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := Read(bytes.NewReader(content))
		if err != nil {
			return
		}
		for _, array := range file.Arrays {
			if array.Rows*array.Columns != len(array.Values) {
				t.Errorf("%s is %d×%d, but has %d values", array.Name, array.Rows, array.Columns, len(array.Values))
			}
		}
	})
}
