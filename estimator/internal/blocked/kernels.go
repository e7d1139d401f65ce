package blocked

import "gonum.org/v1/gonum/floats"

// The assembly checks no bounds, so each function here cuts its slices to the
// lengths that will be read before it chooses a kernel.

// Dot returns the inner product of x and y.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if useAssembly {
		return dotAVX2(x, y)
	}
	return floats.Dot(x, y)
}

// AddScaled adds alpha·x to y.
func AddScaled(y []float64, alpha float64, x []float64) {
	y = y[:len(x)]
	if useAssembly {
		addScaledAVX2(y, alpha, x)
		return
	}
	floats.AddScaled(y, alpha, x)
}

// addScaledAndDot adds alpha·x to y and returns Dot(x, z), reading x only once.
func addScaledAndDot(y []float64, alpha float64, x, z []float64) float64 {
	y = y[:len(x)]
	z = z[:len(x)]
	if useAssembly {
		return addScaledAndDotAVX2(y, alpha, x, z)
	}
	floats.AddScaled(y, alpha, x)
	return floats.Dot(x, z)
}

// Rotate replaces x and y by c·x − s·y and s·x + c·y.
func Rotate(x, y []float64, c, s float64) {
	y = y[:len(x)]
	if useAssembly {
		rotateAVX2(x, y, c, s)
		return
	}
	for i, u := range x {
		v := y[i]
		x[i] = c*u - s*v
		y[i] = s*u + c*v
	}
}

// rotation is the cosine and sine of a plane rotation.
type rotation struct {
	c, s float64
}

// rotateStrip applies a chain of rotations to the rows of a strip, from the
// bottom up: the first to the last two rows, and the last to the first two.
func rotateStrip(strip []float64, chain []rotation) {
	strip = strip[:(len(chain)+1)*stripWidth]
	if useAVX512 {
		rotateStripAVX512(strip, chain)
		return
	}
	if useAssembly {
		rotateStripAVX2(strip, chain)
		return
	}
	for i, turn := range chain {
		pair := strip[(len(chain)-1-i)*stripWidth:]
		Rotate(pair[:stripWidth], pair[stripWidth:], turn.c, turn.s)
	}
}

// addTile adds alpha·aᵀ·b to the tile at the start of c, whose rows are step
// apart. The strips a and b are tileRows and tileCols wide.
func addTile(c []float64, step int, alpha float64, a, b []float64) {
	c = c[:(tileRows-1)*step+tileCols()]
	b = b[:len(a)/tileRows*tileCols()]
	switch {
	case useAVX512:
		addTileAVX512(c, step, alpha, a, b)
	case useAssembly:
		addTileAVX2(c, step, alpha, a, b)
	default:
		for i := 0; i < tileRows; i += 2 {
			for j := 0; j < narrowTileCols; j += 4 {
				addTwoByFour(c[i*step+j:], step, alpha, a[i:], b[j:])
			}
		}
	}
}

// addTwoByFour does as much of a tile as fits the registers of any processor.
func addTwoByFour(c []float64, step int, alpha float64, a, b []float64) {
	var s00, s01, s02, s03, s10, s11, s12, s13 float64
	for p, q := 0, 0; p < len(a); p, q = p+tileRows, q+narrowTileCols {
		x := (*[2]float64)(a[p : p+2])
		y := (*[4]float64)(b[q : q+4])
		s00 += x[0] * y[0]
		s01 += x[0] * y[1]
		s02 += x[0] * y[2]
		s03 += x[0] * y[3]
		s10 += x[1] * y[0]
		s11 += x[1] * y[1]
		s12 += x[1] * y[2]
		s13 += x[1] * y[3]
	}
	for i, sums := range [2][4]float64{{s00, s01, s02, s03}, {s10, s11, s12, s13}} {
		for j, sum := range sums {
			c[i*step+j] += alpha * sum
		}
	}
}
