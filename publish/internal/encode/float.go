package encode

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
)

// A message of six axes holds some 250 numbers, and strconv takes longer over them
// than the rest of a sample's way. This file writes the same text in a fraction of
// the time, for the sizes that measurements have. It leaves all others to strconv.

// appendFloat appends a finite value as encoding/json does: with the fewest digits
// that read back exactly, and with an exponent only below 1e-6 and from 1e21.
func appendFloat(text []byte, value float64) []byte {
	size := math.Abs(value)
	isPowerOfTwo := math.Float64bits(size)&fractionMask == 0
	if size < smallestFast || size >= largestFast || isPowerOfTwo {
		return appendFloatWithStrconv(text, value)
	}
	// The minus is written and perhaps taken back, since no processor can predict a sign.
	isPositive := int(^math.Float64bits(value) >> 63)
	text = append(text, '-')
	text = text[:len(text)-isPositive]

	significand, exponent := shortestDecimal(size)
	if significand < 1e16 { // give it all maxDigits
		significand *= 10
		exponent--
	}
	point := maxDigits + exponent // the number of digits before the decimal point

	// The digits go straight to their place: copying them would cost as much again.
	const longest = len("0.00000") + maxDigits
	start := len(text)
	text = slices.Grow(text, longest)
	room := text[start : start+longest]
	if size >= 1e-6 && point <= 0 {
		copy(room, "0.00000")
		lead := len("0.") - point
		return text[:start+lead+writeDigits(room[lead:], significand)]
	}
	count := writeDigits(room[1:], significand)
	if size >= 1e-6 {
		return text[:start+insertPoint(room, point, count)]
	}
	text = append(text[:start+insertPoint(room, 1, count)], 'e')
	return strconv.AppendInt(text, int64(point-1), 10)
}

// insertPoint takes room with count significant digits from its second byte on. It
// moves the first few forward and puts a point after them, and returns the length.
func insertPoint(room []byte, before, count int) (length int) {
	for i := range before {
		room[i] = room[i+1]
	}
	if before >= count {
		return before
	}
	room[before] = '.'
	return count + 1
}

func appendFloatWithStrconv(text []byte, value float64) []byte {
	size := math.Abs(value)
	if size == 0 || (size >= 1e-6 && size < 1e21) {
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	}
	text = strconv.AppendFloat(text, value, 'e', -1, 64)
	// encoding/json shortens e-07 to e-7.
	if end := len(text); end >= 4 && string(text[end-4:end-1]) == "e-0" {
		text = append(text[:end-2], text[end-1])
	}
	return text
}

const (
	smallestFast = 1e-30
	largestFast  = 1e15
	// mostPlaces is how many decimal places the smallest of those can need.
	mostPlaces = 47
	maxDigits  = 17

	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentBias = 1023 + fractionBits
)

// powerOfTen is exactly (high·2⁶⁴ + low)·2^(log2−127), with the top bit of high set.
type powerOfTen struct {
	high, low uint64
	log2      int
}

// powersOfTen holds 10ⁱ. Up to i = 55, all its significant bits fit in 128.
var powersOfTen = func() (powers [mostPlaces + 1]powerOfTen) {
	for i := range powers {
		power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(i)), nil)
		length := power.BitLen()
		power.Lsh(power, 128).Rsh(power, uint(length))
		words := power.FillBytes(make([]byte, 16))
		powers[i] = powerOfTen{
			high: binary.BigEndian.Uint64(words),
			low:  binary.BigEndian.Uint64(words[8:]),
			log2: length - 1,
		}
	}
	return powers
}()

// times returns the top word of the product with x. Its last bit is set if any bit
// below it is, so that it compares with an even number as the whole product would.
func (p *powerOfTen) times(x uint64) uint64 {
	top, middle := bits.Mul64(p.high, x)
	carried, bottom := bits.Mul64(p.low, x)
	middle, carry := bits.Add64(middle, carried, 0)
	top += carry
	if middle|bottom != 0 {
		top |= 1
	}
	return top
}

// shortestDecimal returns the number significand·10^exponent that reads back as
// value with the fewest digits, apart from zeros at its end, and is the nearest such.
// The value must be in the fast range, and no power of two, whose neighbours are
// unevenly spaced.
//
// This is Giulietti's Schubfach method. The numbers that read back as the value
// form an interval. Scaled to a width between 1 and 10, it holds at least one
// integer, and at most one multiple of ten. That multiple, if there is one, is the
// shortest, and otherwise it is the nearest integer.
func shortestDecimal(value float64) (significand uint64, exponent int) {
	raw := math.Float64bits(value)
	mantissa := raw&fractionMask | 1<<fractionBits
	binaryExponent := int(raw>>fractionBits) - exponentBias
	exponent = binaryExponent * 78_913 >> 18 // ⌊binaryExponent·log₁₀2⌋

	// These are the scaled value and the ends of its interval, in quarters.
	power := &powersOfTen[-exponent]
	shift := uint(binaryExponent + power.log2 + 1)
	scaled := power.times(4 * mantissa << shift)
	lowest := power.times((4*mantissa - 2) << shift)
	highest := power.times((4*mantissa + 2) << shift)
	// Reading rounds a tie to the even neighbour, so an odd mantissa does not own the ends.
	lowest += mantissa % 2
	highest -= mantissa % 2

	// Round to the nearest integer, and a tie to the even one. Both candidates are
	// worked out before the choice, which the processor could not predict as a branch.
	significand = (scaled + 1 + scaled/4%2) / 4
	multipleOfTen := highest / 40 * 10
	if 4*multipleOfTen >= lowest {
		significand = multipleOfTen
	}
	return significand, exponent
}

// writeDigits writes a significand of maxDigits. It returns how many are left
// without the zeros at the end.
func writeDigits(room []byte, significand uint64) (count int) {
	const asciiZeros = 0x3030_3030_3030_3030
	middle := eightDigits(significand / 1e8 % 1e8)
	last := eightDigits(significand % 1e8)
	room[0] = '0' + byte(significand/1e16)
	binary.LittleEndian.PutUint64(room[1:], middle+asciiZeros)
	binary.LittleEndian.PutUint64(room[9:], last+asciiZeros)
	if last != 0 {
		return maxDigits - bits.LeadingZeros64(last)/8
	}
	return maxDigits - 8 - bits.LeadingZeros64(middle)/8
}

// eightDigits returns the digits of a number below 1e8, one a byte, the first in the
// lowest. It halves the number into lanes of 4, 2 and 1 digits, and divides
// all the lanes at once by multiplying with a reciprocal.
func eightDigits(number uint64) uint64 {
	fours := number/10_000 | number%10_000<<32
	hundreds := fours * 10_486 >> 20 & 0x7f_0000_007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f_000f_000f_000f
	return tens | (twos-10*tens)<<8
}
