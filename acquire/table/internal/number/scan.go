package number

import (
	"strconv"
	"strings"
)

// exactPowers are the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

const (
	// maxDigits is how many decimal digits always fit in a uint64.
	maxDigits = 19
	// maxExact is the largest integer up to which a float64 holds them all.
	maxExact = 1 << 53
	// maxExponentDigits keeps an exponent far from overflowing an int.
	maxExponentDigits = 4
)

// Scan reads the plain number with which text begins, such as -1.5e3, and returns its
// length in bytes, or 0 if there is none. The value is the one that strconv gives.
// The zero Notation reads whole numbers only.
//
// Most numbers in a table have few digits. Their mantissa and their power of ten are
// then both exact, so one multiplication or division rounds correctly (Clinger, 1990).
func (n Notation) Scan(text string) (value float64, length int) {
	start := 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		start = 1
	}
	mantissa, end := scanDigits(text, start, 0)
	digits := end - start
	power := 0
	if end < len(text) && text[end] == byte(n) && n != 0 {
		mark := end
		mantissa, end = scanDigits(text, mark+1, mantissa)
		power = mark + 1 - end
		digits -= power
	}
	if digits == 0 {
		return 0, 0
	}
	if end < len(text) && (text[end] == 'e' || text[end] == 'E') {
		exponent, size := scanExponent(text[end+1:])
		if size == 0 {
			return 0, 0
		}
		power += exponent
		end += 1 + size
	}

	switch {
	case digits > maxDigits || mantissa > maxExact || max(power, -power) >= len(exactPowers):
		return n.convertLong(text[:end])
	case power < 0:
		value = float64(mantissa) / exactPowers[-power]
	default:
		value = float64(mantissa) * exactPowers[power]
	}
	if text[0] == '-' {
		value = -value
	}
	return value, end
}

// scanDigits appends the digits from text[start] on to a number, and returns where they end.
func scanDigits(text string, start int, number uint64) (_ uint64, end int) {
	for end = start; end < len(text) && text[end]-'0' <= 9; end++ {
		number = 10*number + uint64(text[end]-'0')
	}
	return number, end
}

func scanExponent(text string) (exponent, length int) {
	start := 0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		start = 1
	}
	size, end := scanDigits(text, start, 0)
	switch {
	case end == start || end-start > maxExponentDigits:
		return 0, 0
	case text[0] == '-':
		return -int(size), end
	}
	return int(size), end
}

func (n Notation) convertLong(text string) (value float64, length int) {
	if n == Comma {
		text = strings.Replace(text, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, 0
	}
	return value, len(text)
}
