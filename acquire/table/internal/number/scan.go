package number

import (
	"math"
	"math/bits"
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

	if digits > maxDigits {
		digits -= leadingZeros(text[start:end])
	}
	switch {
	case digits > maxDigits || max(power, -power) >= len(exactPowers) || (mantissa > maxExact && power > 0):
		return n.convertLong(text[:end])
	case mantissa > maxExact:
		value = divideByPowerOfTen(mantissa, -power)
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

func leadingZeros(text string) (count int) {
	for i := 0; i < len(text) && (text[i] == '0' || text[i] == byte(Point) || text[i] == byte(Comma)); i++ {
		if text[i] == '0' {
			count++
		}
	}
	return count
}

// powersOfFive holds 5ⁿ for each n of exactPowers.
var powersOfFive = func() (powers [len(exactPowers)]uint64) {
	for n, power := range exactPowers {
		powers[n] = uint64(math.Ldexp(power, -n))
	}
	return powers
}()

// divideByPowerOfTen returns mantissa/10ⁿ, correctly rounded, for a mantissa that no
// float64 holds. It divides by 5ⁿ in integers, to 63 bits or more, and by 2ⁿ in the
// exponent. The last bit records any remainder, so that a near tie is not taken for a tie.
func divideByPowerOfTen(mantissa uint64, n int) float64 {
	const exponentBias, fractionBits = 1023, 52
	mantissaShift := bits.LeadingZeros64(mantissa)
	divisorShift := bits.LeadingZeros64(powersOfFive[n])
	mantissa <<= mantissaShift
	quotient, remainder := bits.Div64(mantissa>>1, mantissa<<63, powersOfFive[n]<<divisorShift)
	if remainder != 0 {
		quotient |= 1
	}
	exponent := divisorShift - mantissaShift - 63 - n
	return float64(quotient) * math.Float64frombits(uint64(exponentBias+exponent)<<fractionBits)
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
