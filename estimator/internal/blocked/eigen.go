package blocked

import (
	"cmp"
	"math"
	"slices"
)

const (
	// stripWidth is the number of columns that rotateStrip keeps in registers.
	stripWidth = 16
	// maxPendingRotations keeps the rotations, and a strip, in the second-level cache.
	maxPendingRotations = 1 << 14
	// maxStepsPerValue bounds the QL iteration, which takes fewer than two on average.
	maxStepsPerValue = 60
)

// Eigen decomposes symmetric matrices, reusing its storage.
//
// It reduces the matrix to three diagonals and runs the QL iteration on those.
// The iteration's rotations are collected, and then applied to the eigenvectors
// by strips of columns, each of which stays in the cache of one core.
type Eigen struct {
	tridiagonal
	strips    []float64 // the eigenvectors so far, packed
	rotations []rotation
	chains    []chain
	order     []int
}

// chain is the pending rotations of one QL step, which mix the rows first to last.
type chain struct {
	first, last int
}

// Factorize finds the eigenvalues of the symmetric matrix a, ascending, and its
// eigenvectors, one a row. It overwrites a, and reports whether it converged.
func (e *Eigen) Factorize(values []float64, vectors, a Matrix) bool {
	unit := normalize(a.data)
	e.reduce(a)
	e.formBasis(vectors, a)
	e.strips = pack(e.strips, vectors, stripWidth)
	if !e.diagonalize() {
		return false
	}

	n := a.rows
	e.order = e.order[:0]
	for i := range n {
		e.order = append(e.order, i)
	}
	slices.SortFunc(e.order, func(i, j int) int { return cmp.Compare(e.diagonal[i], e.diagonal[j]) })
	for to, from := range e.order {
		values[to] = unit * e.diagonal[from]
		for j := 0; j < n; j += stripWidth {
			copy(vectors.row(to)[j:], e.strips[j*n+from*stripWidth:][:stripWidth])
		}
	}
	return true
}

// normalize divides x by a power of two that brings its largest element near 1,
// so that no square overflows. It returns that power.
func normalize(x []float64) float64 {
	largest := 0x1p-1000
	for _, v := range x {
		if size := math.Abs(v); size > largest {
			largest = size
		}
	}
	unit := math.Ldexp(1, math.Ilogb(largest))
	scale := 1 / unit
	for i := range x {
		x[i] *= scale
	}
	return unit
}

// diagonalize runs the QL iteration until the diagonal holds the eigenvalues.
func (e *Eigen) diagonalize() bool {
	defer e.applyRotations()
	for first := range e.diagonal {
		for steps := 0; !e.splitsAfter(first); steps++ {
			if steps == maxStepsPerValue {
				return false
			}
			last := first + 1
			for !e.splitsAfter(last) {
				last++
			}
			e.step(first, last)
			if len(e.rotations) >= maxPendingRotations {
				e.applyRotations()
			}
		}
	}
	return true
}

// splitsAfter reports whether the element that joins a row to the next is lost in
// rounding: that of the matrix, whose elements have size 1, or that of its neighbours
// on the diagonal. Between equal eigenvalues, no shift could make it any smaller.
func (e *Eigen) splitsAfter(row int) bool {
	if row == len(e.diagonal)-1 {
		return true
	}
	neighbours := math.Abs(e.diagonal[row]) + math.Abs(e.diagonal[row+1])
	return math.Abs(e.beside[row]) <= 0x1p-53*max(1, 2*neighbours)
}

// step is one implicit QL step, with Wilkinson's shift, on the rows first to last.
func (e *Eigen) step(first, last int) {
	d := e.diagonal
	beside := e.beside
	gap := (d[first+1] - d[first]) / (2 * beside[first])
	shift := d[first] - beside[first]/(gap+math.Copysign(math.Hypot(gap, 1), gap))

	// Each rotation removes the bulge that the one before it made, and moves
	// part of one diagonal element to the next.
	turn := rotation{c: 1, s: 1}
	pivot := d[last] - shift
	var moved float64
	for i := last - 1; i >= first; i-- {
		bulge := turn.s * beside[i]
		coupling := turn.c * beside[i]
		length := math.Sqrt(bulge*bulge + pivot*pivot)
		turn = rotation{c: pivot / length, s: bulge / length}
		if length*length < negligibleSquare {
			turn = rotation{c: 1}
		}
		beside[i+1] = length
		lower := d[i+1] - moved
		mixed := (d[i]-lower)*turn.s + 2*turn.c*coupling
		moved = turn.s * mixed
		d[i+1] = lower + moved
		pivot = turn.c*mixed - coupling
		e.rotations = append(e.rotations, turn)
	}
	d[first] -= moved
	beside[first] = pivot
	beside[last] = 0
	e.chains = append(e.chains, chain{first, last})
}

// applyRotations brings the eigenvectors up to date.
func (e *Eigen) applyRotations() {
	n := len(e.diagonal)
	cores := coresFor(4 * float64(n) * float64(len(e.rotations)))
	inParallel(cores, pieces(n, stripWidth), func(index int) {
		strip := e.strips[index*stripWidth*n:][:stripWidth*n]
		pending := e.rotations
		for _, chain := range e.chains {
			count := chain.last - chain.first
			rotateStrip(strip[chain.first*stripWidth:], pending[:count])
			pending = pending[count:]
		}
	})
	e.rotations = e.rotations[:0]
	e.chains = e.chains[:0]
}
