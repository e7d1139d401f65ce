// Package matfile reads the real, numeric arrays of MATLAB files from version 5 to 7,
// which all have the layout that MathWorks calls Level 5.
//
// A file is a header and a run of elements, each with a type and a size. An element
// is a variable, or a variable compressed with zlib. A variable is itself a run of
// elements: its flags, its dimensions, its name and its contents.
package matfile

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	headerSize = 128
	// MaxUnpacked bounds the bytes of all variables, once unpacked and held as float64.
	MaxUnpacked = 512 << 20
	// maxVariables and maxDepth bound the variables and fields, and how deeply structs nest.
	maxVariables = 100_000
	maxDepth     = 8
)

var (
	errDamaged  = errors.New("the MATLAB file is damaged or cut short")
	errTooLarge = fmt.Errorf("the MATLAB file unpacks to more than the limit of %d MiB; "+
		"save only the variables that are needed, or write them as CSV with writematrix", MaxUnpacked>>20)
)

// File is the contents of a MATLAB file.
type File struct {
	Arrays []Array
	// Others describes each variable that is no real, two-dimensional array: "T (an object)".
	Others []string
}

// Array is a numeric variable. The field of a struct is named as in MATLAB: test.force.
type Array struct {
	Name          string
	Rows, Columns int
	// Values are stored column by column.
	Values []float64
}

// Is reports whether a file with this start has the Level 5 layout.
func Is(start []byte) bool { return byteOrder(start) != nil }

// byteOrder reads the version, 0x0100, and the letters MI with which the header ends.
func byteOrder(header []byte) binary.ByteOrder {
	if len(header) < headerSize {
		return nil
	}
	switch string(header[headerSize-4 : headerSize]) {
	case "\x00\x01IM":
		return binary.LittleEndian
	case "\x01\x00MI":
		return binary.BigEndian
	}
	return nil
}

type parser struct {
	File
	order binary.ByteOrder
	// unpacked counts the bytes read, and held those of the values.
	unpacked, held int64
	variables      int
}

// Read reads a whole file.
func Read(source io.Reader) (*File, error) {
	buffered := bufio.NewReader(source)
	header := make([]byte, headerSize)
	if _, err := io.ReadFull(buffered, header); err != nil || !Is(header) {
		return nil, errDamaged
	}
	p := &parser{order: byteOrder(header)}
	for {
		if _, err := buffered.Peek(1); errors.Is(err, io.EOF) {
			return &p.File, nil
		}
		if err := p.readTopElement(buffered, true); err != nil {
			return nil, err
		}
	}
}

// readTopElement reads one variable. Its stated size is checked before anything is unpacked.
func (p *parser) readTopElement(source io.Reader, mayBeCompressed bool) error {
	var tag struct{ Type, Size uint32 }
	if err := binary.Read(source, p.order, &tag); err != nil {
		return errDamaged
	}
	body := io.LimitReader(source, int64(tag.Size))
	if tag.Type == typeCompressed && mayBeCompressed {
		return p.readCompressed(body)
	}
	if tag.Type != typeMatrix {
		return errDamaged
	}
	p.unpacked += int64(tag.Size)
	if p.unpacked > MaxUnpacked {
		return errTooLarge
	}
	content, err := io.ReadAll(body)
	if err != nil || len(content) < int(tag.Size) {
		return errDamaged
	}
	return p.readVariable(content, "", 0)
}

func (p *parser) readCompressed(body io.Reader) error {
	unpacked, err := zlib.NewReader(body)
	if err != nil {
		return errDamaged
	}
	if err := p.readTopElement(unpacked, false); err != nil {
		return err
	}
	// The checksum is verified at the end of the stream, which at most some padding precedes.
	if _, err := io.CopyN(io.Discard, unpacked, alignment); !errors.Is(err, io.EOF) {
		return errDamaged
	}
	_, err = io.Copy(io.Discard, body)
	return err
}

// The classes of variables, and the flags beside them.
const (
	classStruct = 2
	classObject = 3
	classOpaque = 17
	classDouble = 6
	classUint64 = 15
	flagLogical = 0x200
	flagComplex = 0x800
)

var classNames = map[uint32]string{1: "a cell array", classStruct: "an array of structs", 4: "text", 5: "sparse"}

// readVariable reads the contents of a matrix element. A field has its name from its struct.
func (p *parser) readVariable(content []byte, name string, depth int) error {
	p.variables++
	if p.variables > maxVariables {
		return fmt.Errorf("the MATLAB file has more than the limit of %d variables and fields", maxVariables)
	}
	if len(content) == 0 {
		return nil // an empty field
	}
	parts := &elements{rest: content, order: p.order}
	flags := parts.next().integer(0)
	class := flags & 0xff
	var dimensions element
	if class != classOpaque { // which has none
		dimensions = parts.next()
	}
	name += string(parts.next().data)
	rows := int(dimensions.integer(0))
	columns := int(dimensions.integer(1))
	switch {
	case parts.damaged:
		return errDamaged
	case name == "" || flags&flagLogical != 0: // the unnamed one holds the insides of objects
	case class == classStruct && rows == 1 && columns == 1 && depth < maxDepth:
		return p.readFields(parts, name, depth)
	case class == classObject || class == classOpaque:
		p.skip(name, "a MATLAB object, such as a table or a timeseries")
	case class < classDouble || class > classUint64:
		p.skip(name, classNames[class])
	case flags&flagComplex != 0:
		p.skip(name, "complex")
	case len(dimensions.data) != 8:
		p.skip(name, "of more than two dimensions")
	default:
		return p.readArray(Array{Name: name, Rows: rows, Columns: columns}, parts.next())
	}
	return nil
}

func (p *parser) skip(name, kind string) {
	if kind == "" {
		kind = "no array"
	}
	p.Others = append(p.Others, fmt.Sprintf("%.64q is %s", name, kind))
}

func (p *parser) readArray(array Array, contents element) error {
	count := contents.count()
	if array.Rows < 0 || array.Columns < 0 || uint64(array.Rows)*uint64(array.Columns) != uint64(count) {
		return errDamaged
	}
	p.held += 8 * int64(count)
	if p.held > MaxUnpacked {
		return errTooLarge
	}
	array.Values = make([]float64, count)
	for i := range array.Values {
		array.Values[i] = contents.float(i)
	}
	p.Arrays = append(p.Arrays, array)
	return nil
}

// readFields reads a struct: the width of its fields' names, those names, and a variable for each.
func (p *parser) readFields(parts *elements, name string, depth int) error {
	const longestName = 4096
	width := int(parts.next().integer(0))
	names := parts.next().data
	if len(name) > longestName {
		return errDamaged
	}
	for ; width > 0 && len(names) >= width; names = names[width:] {
		field, _, _ := strings.Cut(string(names[:width]), "\x00")
		contents := parts.next()
		if parts.damaged || contents.kind != typeMatrix {
			return errDamaged
		}
		if err := p.readVariable(contents.data, name+"."+field, depth+1); err != nil {
			return err
		}
	}
	return nil
}
