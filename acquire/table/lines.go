package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"example.com/pliant/internal/charset"
)

const (
	// maxAhead bounds the bytes, and maxLinesAhead the lines, that are read ahead.
	maxAhead, maxLinesAhead = 8 << 20, 50_000
	// maxWrapped is how many lines a quoted cell may run on for.
	maxWrapped = 4
)

type line struct {
	number int
	text   string
}

// lines reads a file as UTF-8, line by line, and can look ahead.
type lines struct {
	name, encoding string
	scanner        *bufio.Scanner
	maxLine        int

	searched   int // the bytes of the next line that hold no end
	count      int
	unjoined   []line
	ahead      []line
	aheadBytes int
}

func newLines(name string, source io.Reader, maxLine int) (*lines, error) {
	buffered := bufio.NewReader(source)
	start, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l := &lines{name: name, encoding: "UTF-8", maxLine: maxLine}
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	if has("PK\x03\x04") || has("\xd0\xcf\x11\xe0") || has("\x1f\x8b") {
		return nil, fmt.Errorf("%s: this is a workbook or an archive; save or unpack it as CSV", name)
	}
	l.scanner = bufio.NewScanner(buffered)
	if wide, found := charset.Wide(start); found {
		l.encoding = wide.Name
		l.scanner = bufio.NewScanner(wide.NewDecoder().Reader(buffered))
	}
	l.scanner.Buffer(nil, maxLine)
	l.scanner.Split(l.scanLine)
	return l, nil
}

// scanLine takes CR, LF and both for the end of a line, and also the CR CR LF
// that comes of converting a file twice.
func (l *lines) scanLine(data []byte, atEOF bool) (advance int, text []byte, err error) {
	end := l.searched
	for end < len(data) && data[end] != '\r' && data[end] != '\n' {
		end++
	}
	if mayGoOn := len(data)-end <= 2 && len(bytes.TrimLeft(data[end:], "\r")) == 0; len(data) == 0 || (mayGoOn && !atEOF) {
		l.searched = end
		return 0, nil, nil
	}
	l.searched = 0
	for _, ending := range []string{"\r\r\n", "\r\n"} {
		if bytes.HasPrefix(data[end:], []byte(ending)) {
			return end + len(ending), data[:end], nil
		}
	}
	return min(end+1, len(data)), data[:end], nil
}

// decode returns the text of a line. A power cut and DOS leave marks at its end.
func (l *lines) decode(raw []byte) string {
	raw = bytes.TrimRight(raw, "\x00\x1a")
	if !bytes.ContainsFunc(raw, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return string(raw)
	}
	if !utf8.Valid(raw) {
		l.encoding = charset.Latin1.Name
		raw = charset.Latin1.Decode(raw)
	}
	return lookalikes.Replace(width.Fold.String(string(raw)))
}

var lookalikes = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

// physical makes sure that line i of those not yet joined has been read, if there is one.
func (l *lines) physical(i int) bool {
	for len(l.unjoined) <= i && l.scanner.Scan() {
		l.count++
		l.unjoined = append(l.unjoined, line{l.count, l.decode(l.scanner.Bytes())})
	}
	return i < len(l.unjoined)
}

var opensQuote = regexp.MustCompile(`(^|[,;\t|])"[^"]*$`)

// read joins the lines over which a quoted cell is wrapped. A quote that is not
// closed soon is left alone: it may be the inch mark in a title.
func (l *lines) read() (next line, found bool) {
	if !l.physical(0) {
		return next, false
	}
	isOdd := func(i int) bool { return strings.Count(l.unjoined[i].text, `"`)%2 == 1 }
	next, used := l.unjoined[0], 1
	if isOdd(0) && opensQuote.MatchString(next.text) {
		joined := next.text
		for i := 1; i <= maxWrapped && l.physical(i); i++ {
			if joined += " " + l.unjoined[i].text; strings.Count(joined, `"`)%2 == 0 {
				next.text, used = joined, i+1
				break
			}
		}
	}
	l.unjoined = l.unjoined[used:]
	return next, true
}

// peek returns the line that next would give after i others, unless the file
// ends or that is too far ahead.
func (l *lines) peek(i int) (next line, found bool) {
	for len(l.ahead) <= i {
		if i >= maxLinesAhead || (i > 2 && l.aheadBytes > maxAhead) {
			return next, false
		}
		if next, found = l.read(); !found {
			return next, false
		}
		l.ahead, l.aheadBytes = append(l.ahead, next), l.aheadBytes+len(next.text)
	}
	return l.ahead[i], true
}

func (l *lines) next() (next line, found bool) {
	if next, found = l.peek(0); found {
		l.ahead, l.aheadBytes = l.ahead[1:], l.aheadBytes-len(next.text)
	}
	return next, found
}

// err says why there are no more lines, unless the file has simply ended.
func (l *lines) err() error {
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return l.errorf(l.count+1, "the line is longer than the limit of %d MiB", l.maxLine>>20)
	case err != nil:
		return fmt.Errorf("%s: %w", l.name, err)
	}
	return nil
}

func (l *lines) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", l.name, line, fmt.Errorf(format, args...))
}
