package textline

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const brackets = "()[]{}<>"

// weightKinds are what scales print before a net, a gross or a tare weight.
var weightKinds = []string{"N", "G", "T", "NT", "GS"}

var delimiters = strings.NewReplacer(";", ",", "\t", ",")

// splitter collects the columns of a line, word by word. A cell is the text
// between two delimiters, and may hold several words.
type splitter struct {
	columns Line
	// label is waiting for its column, which may be in a later cell.
	label, labelPrefix string
	// cellStart is the index of the cell's first column, and nameStart that of
	// the first which may yet prove to be a word of a label.
	cellStart, nameStart int
	// words holds the cell's words as they were written, from nameStart on.
	words []string
	// spacedSigns is set once the line has had a sign apart from its number.
	spacedSigns bool
}

// split appends the columns of text to those of its stamp, which may be nil.
func split(stamp Line, text string) Line {
	if strings.ContainsAny(text, ",;") {
		text = strings.ReplaceAll(text, "\t", " ") // padding, beside a stronger delimiter
	}
	text = strings.TrimRight(delimiters.Replace(text), ", ")
	if text == "" {
		return stamp
	}
	s := splitter{columns: append(make(Line, 0, len(stamp)+strings.Count(text, ",")+1), stamp...)}
	for cell := range strings.SplitSeq(text, ",") {
		s.addCell(strings.TrimSpace(cell))
	}
	return s.columns
}

func (s *splitter) addCell(cell string) {
	if cell == "" && s.label == "" {
		s.columns = append(s.columns, Column{})
	}
	s.cellStart = len(s.columns)
	s.endName()
	for cell != "" {
		end := strings.IndexFunc(cell, unicode.IsSpace)
		if end < 0 {
			end = len(cell)
		}
		rest := strings.TrimLeftFunc(cell[end:], unicode.IsSpace)
		padding := len(cell) - end - len(rest)
		if word := s.takeLabels(cell[:end]); word != "" {
			s.addWord(word, padding, rest)
		}
		cell = rest
	}
}

// endName notes that no column so far can become part of a label.
func (s *splitter) endName() {
	s.nameStart = len(s.columns)
	s.words = s.words[:0]
}

// takeLabels takes each label that ends within word, and returns what is left of it.
func (s *splitter) takeLabels(word string) (rest string) {
	for {
		end := strings.IndexAny(word, ":=")
		if end < 0 {
			return word
		}
		first := strings.TrimLeft(word[:end], "([{<") // as in "{f: 1.5}"
		if len(s.words) > 0 {
			first = s.words[0]
		}
		if !isName(first) {
			return word // a time of day, perhaps
		}
		s.beginLabel(strings.Fields(strings.Join(append(s.words, word[:end]), " ")))
		word = word[end+1:]
	}
}

// beginLabel turns the last words, which were taken for columns, into a label.
func (s *splitter) beginLabel(words []string) {
	beginsWithUnit := s.nameStart < len(s.columns) && s.columns[s.nameStart].Role == Decoration
	s.columns = s.columns[:s.nameStart]
	if s.label != "" { // the label before this one got no value
		s.add(Column{})
	}
	if beginsWithUnit && len(words) > 1 {
		s.labelPrefix = words[0]
		words = words[1:]
	} else if beginsWithUnit { // as the m of "f = 1 m = 2"
		s.columns[s.nameStart-1].Unit = ""
	}
	s.label = strings.TrimLeft(strings.Join(words, " "), ">([{<")
	s.endName()
}

// add appends a column, and gives a value the label that is waiting.
func (s *splitter) add(column Column) {
	if column.Role == Value {
		column.Label = s.label
		column.labelPrefix = s.labelPrefix
		s.label = ""
		s.labelPrefix = ""
	}
	s.columns = append(s.columns, column)
}

// addWord appends the column for a word, after which come so many bytes of
// padding and then the rest of the cell.
func (s *splitter) addWord(word string, padding int, rest string) {
	labelled := s.label != ""
	previous := &Column{}
	if len(s.columns) > s.cellStart {
		previous = &s.columns[len(s.columns)-1]
	}
	bare := strings.Trim(word, brackets)
	switch {
	case previous.Role == Sign:
		s.add(Cell(previous.Text + word))
	case isNumber(word):
		s.add(Column{Text: word})
	case s.isSign(word, padding, rest):
		s.spacedSigns = true
		s.add(Column{Role: Sign, Text: word})
	case bare == "":
		s.add(Column{Role: Decoration, Text: word})
	case strings.Contains(bare, ":") && isoDate.MatchString(previous.Text) && timeOfDay.MatchString(bare):
		previous.Text += " " + bare
		if len(s.columns) == 1 && previous.Label == "" {
			previous.Role = Stamp
		}
		s.add(Column{Role: Decoration, Text: bare})
	case len(s.columns) == 0 && !labelled && isTime(bare):
		s.add(Column{Role: Stamp, Text: bare})
	case !labelled && previous.Unit == "" && isNumber(previous.Text) && isUnit(bare):
		previous.Unit = bare
		s.add(Column{Role: Decoration, Text: bare})
	default:
		s.add(Cell(word))
	}
	if labelled || (len(s.words) == 0 && !isName(word)) {
		s.endName()
	} else {
		s.words = append(s.words, word)
	}
}

// isSign tells the sign in "-    0.144" from the dash in "1.5 - 0.9".
func (s *splitter) isSign(word string, padding int, rest string) bool {
	if word != "-" && word != "+" && word != "−" {
		return false
	}
	next := rest
	if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
		next = rest[:end]
	}
	if !isNumber(Cell(word + next).Text) {
		return false
	}
	before := s.columns[s.cellStart:]
	if len(before) == 0 || s.label != "" || word == "+" || padding > 1 || s.spacedSigns {
		return true
	}
	return len(before) == 1 && slices.Contains(weightKinds, before[0].Text)
}

// isName reports whether text could begin a label. Teleplot's begin with ">".
func isName(text string) bool {
	text = strings.TrimLeft(text, ">_")
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(first) && !isNumber(text)
}
