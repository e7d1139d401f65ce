package table

import (
	"regexp"
	"strings"
)

type row struct {
	line    int
	cells   []string
	comment bool
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

var delimiterNames = map[rune]string{'\t': "tabs", ';': "semicolons", ',': "commas", '|': "bars", ' ': "spaces"}

// chooseDelimiter returns the one that makes the largest share of the cells numbers.
func chooseDelimiter(sample []line) rune {
	delimiter, best := ' ', 0.0
	for _, candidate := range "\t;,| " {
		var score float64
		for _, l := range sample {
			r, numbers := splitRow(l, candidate), 0
			for _, cell := range r.cells {
				// In "1,5 200,5" the space does not group thousands.
				if isNumber(cell) && (candidate != ',' || !strings.Contains(cell, " ") || strings.Contains(cell, ",")) {
					numbers++
				}
			}
			if numbers >= 2 && !r.comment {
				score += float64(numbers) / float64(len(r.cells))
			}
		}
		// Splitting at spaces would hide an empty cell, so it must do far better.
		if score > best && (candidate != ' ' || score > 1.4*best) {
			delimiter, best = candidate, score
		}
	}
	return delimiter
}

func splitRow(l line, delimiter rune) row {
	comment := isComment(l.text)
	if comment {
		l.text = strings.TrimLeft(l.text, "#% \t")
	}
	return row{line: l.number, cells: splitLine(l.text, delimiter), comment: comment}
}

// isComment is false for a spreadsheet's error values, which are damaged data.
func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "%") || (strings.HasPrefix(line, "#") && !spreadsheetError.MatchString(line))
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// splitLine returns the trimmed cells of a line, without empty ones at its end.
// Unlike encoding/csv it takes a quote that is never closed for an inch mark.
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
