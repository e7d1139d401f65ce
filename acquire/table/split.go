package table

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

// sampleSize is the number of rows, from the end, by which the layout is judged.
const sampleSize = 50

// decode returns content as UTF-8 with plain line feeds. What is neither marked
// as Unicode nor valid UTF-8 is taken for Windows-1252; numbers read the same in
// any such code page.
func decode(content []byte) (string, error) {
	has := func(prefix string) bool { return bytes.HasPrefix(content, []byte(prefix)) }
	source := unicode.UTF8BOM
	switch {
	case has("PK\x03\x04") || has("\xd0\xcf\x11\xe0") || has("\x1f\x8b"):
		return "", errors.New("this is a workbook or an archive; save or unpack it as CSV")
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		source = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || has("\xfe\xff") || (len(content) > 1 && content[0] != 0 && content[1] == 0):
		source = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(content) > 1 && content[0] == 0 && content[1] != 0:
		source = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(content):
		source = charmap.Windows1252
	}
	text, err := source.NewDecoder().Bytes(content)
	if err != nil {
		return "", err
	}
	text = bytes.TrimRight(text, "\x00\x1a") // as a power cut and DOS end a file
	text = width.Fold.Bytes(text)            // the brackets around a unit may be full-width ones
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2212", "-").Replace(string(text)), nil
}

// split cuts text into its rows, leaving out empty ones, by the delimiter that
// makes the largest share of the cells numbers.
func split(text string) (rows []row, delimiter rune) {
	lines := strings.Split(text, "\n")
	var sample []string
	for i := len(lines) - 1; i >= 0 && len(sample) < sampleSize; i-- {
		if line := strings.TrimSpace(lines[i]); line != "" && !isComment(line) {
			sample = append(sample, lines[i])
		}
	}
	delimiter, best := ' ', 0.0
	for _, candidate := range "\t;,| " {
		var score float64
		for _, line := range sample {
			cells := splitLine(line, candidate)
			if numbers := countNumbers(cells); numbers >= 2 {
				score += float64(numbers) / float64(len(cells))
			}
		}
		// Splitting at spaces would hide an empty cell, so it must do far better.
		if score > best && (candidate != ' ' || score > 1.4*best) {
			delimiter, best = candidate, score
		}
	}
	for i, line := range lines {
		comment := isComment(line)
		if comment {
			line = strings.TrimLeft(line, "#% \t")
		}
		if cells := splitLine(line, delimiter); len(cells) > 0 {
			rows = append(rows, row{line: i + 1, cells: cells, comment: comment})
		}
	}
	return rows, delimiter
}

// isComment is false for a spreadsheet's error values, which are damaged data.
func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "%") || (strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line))
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// splitLine returns the trimmed cells of a line, without empty ones at its end.
// Unlike encoding/csv it lets no quote run on past the line, so the stray inch
// mark in a title cannot swallow the data below it.
func splitLine(line string, delimiter rune) (cells []string) {
	start, quoted := 0, false
	for i, r := range line + string(delimiter) {
		switch {
		case r == '"' && (quoted || strings.Contains(line[i+1:], `"`)):
			quoted = !quoted
		case !quoted && (r == delimiter || (delimiter == ' ' && r == '\t')):
			cell := strings.TrimSpace(line[start:i])
			start = i + 1
			if cell == "" && delimiter == ' ' {
				continue
			}
			if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
				cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
			}
			cells = append(cells, cell)
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// thousands matches a number whose comma could be grouping digits.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// parseNumber reads a number with either decimal mark, and says which it had.
func parseNumber(text string) (value float64, mark byte, isNumber bool) {
	if i := strings.IndexAny(text, ".,"); i >= 0 {
		if mark = text[i]; mark == ',' {
			text = text[:i] + "." + text[i+1:]
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, mark, err == nil || errors.Is(err, strconv.ErrRange)
}

func isNumber(text string) bool {
	_, _, ok := parseNumber(text)
	return ok
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}
