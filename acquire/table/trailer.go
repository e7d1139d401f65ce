package table

import (
	"regexp"
	"slices"

	"example.com/pliant/acquire/table/internal/number"
)

// maxTrailer is how many rows can follow the data and be no part of them.
const maxTrailer = 1000

// trailer holds back a row that may begin a trailer, and those after it, until the
// table ends or something shows that they were data after all.
type trailer struct {
	held []row
	// unexplained counts the held rows that have all their numbers, and no word such as Mean.
	unexplained int
	// inResults is set below the heading of a summary, where rows may look like any others.
	inResults bool
	// firstCellIsOptional is set once many rows without it have proved to be data.
	firstCellIsOptional bool
}

var statistic = regexp.MustCompile(`^(?i:mean|av(era)?ge?|median|m(in|ax)(imum)?|sum(me)?|totals?|count|` +
	`st(d|andard)?\W*(dev(iation)?)?|mittelwert)\W*$`)

// hold adds a row to those held, and reports whether they may all still be a trailer.
func (p *pass) hold(r row) bool {
	p.held = append(p.held, r)
	isSound := p.isSound(r)
	if p.rules.strict || len(p.held) > maxTrailer {
		return false
	}
	if !p.inResults && !p.beginsTrailer(r) && (len(p.held) == 1 || isSound) {
		return false
	}
	if isSound && !statistic.MatchString(r.firstFilled()) {
		p.unexplained++
	}
	if p.inResults {
		return p.unexplained <= manyRows
	}
	p.firstCellIsOptional = p.firstCellIsOptional || p.unexplained > fewRows
	return p.unexplained <= fewRows
}

// release yields the rows that were held, and reports whether the pass should go on.
func (p *pass) release() bool {
	for _, r := range p.held {
		if !p.convert(r) {
			return false
		}
	}
	p.dismiss(taken)
	return true
}

// dismiss forgets the rows that were held, and accounts for them unless they were taken.
func (p *pass) dismiss(as outcome) {
	for _, r := range p.held {
		if as != taken {
			p.ledger.note(as, r.line)
		}
	}
	p.trailer = trailer{held: p.held[:0], firstCellIsOptional: p.firstCellIsOptional}
}

// beginsTrailer reports whether r opens otherwise than data do, as a row of means would.
func (p *pass) beginsTrailer(r row) bool {
	first := r.cell(0)
	switch {
	case statistic.MatchString(r.firstFilled()):
		return true
	case p.hasLabels || p.firstCellIsOptional:
		return r.count(number.Is) == 0 || (isWord(first) && !p.isSound(r))
	case first == "":
		return !slices.Contains(p.plan.measured, 0) && !p.outlastsNeighbour(r)
	}
	return isWord(first)
}

// outlastsNeighbour reports whether a row begins with empty cells because another
// specimen, or another stream, has no value there.
func (p *pass) outlastsNeighbour(r row) bool {
	for i := 0; i < p.width && r.cell(i) == ""; i++ {
		if p.set.IsMeasurement(i) || (i > 0 && p.columns[i].Header == "") {
			return true
		}
	}
	return false
}

// isSound reports whether a row has the numbers that are wanted of it.
func (p *pass) isSound(r row) bool {
	hasNumber := func(index int) bool { return number.Is(r.cell(index)) }
	if len(r.cells) > p.width {
		return false
	}
	if p.plan.isSparse {
		return slices.ContainsFunc(p.plan.measured, hasNumber)
	}
	return !slices.ContainsFunc(p.plan.measured, func(index int) bool { return !hasNumber(index) })
}
