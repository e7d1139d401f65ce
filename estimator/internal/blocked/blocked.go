// Package blocked multiplies and decomposes matrices that are too large for
// plain loops. It works on blocks that fit the caches, and on every core.
//
// Nearly all the time goes into a few small kernels. Each is written twice: in
// Go, and in assembly for processors with AVX2 and FMA. The two differ by
// rounding. The two busiest kernels also use AVX-512 where there is that.
// Neither this nor the number of cores changes a result.
//
// The package trusts its caller: shapes agree, values are finite and no result
// overlaps an operand.
package blocked

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Matrix is a view of a row-major matrix, or of its transpose.
type Matrix struct {
	rows, cols int
	// Element (i, j) is data[i*rowStep + j*colStep]. One of the steps is 1.
	rowStep, colStep int
	data             []float64
}

// View returns the matrix whose rows follow one another in data.
func View(rows, cols int, data []float64) Matrix {
	return Matrix{rows: rows, cols: cols, rowStep: cols, colStep: 1, data: data[:rows*cols]}
}

// T returns the transpose of m, sharing its storage.
func (m Matrix) T() Matrix {
	return Matrix{rows: m.cols, cols: m.rows, rowStep: m.colStep, colStep: m.rowStep, data: m.data}
}

// IsTransposeOf reports whether m and other, which must not be empty, are the
// same storage seen both ways.
func (m Matrix) IsTransposeOf(other Matrix) bool {
	return &m.data[0] == &other.data[0] &&
		m.rows == other.cols && m.cols == other.rows &&
		m.rowStep == other.colStep && m.colStep == other.rowStep
}

// block returns the part of m that starts at (i, j) and has at most the given
// size. It shares m's storage.
func (m Matrix) block(i, j, rows, cols int) Matrix {
	m.data = m.data[i*m.rowStep+j*m.colStep:]
	m.rows = min(rows, m.rows-i)
	m.cols = min(cols, m.cols-j)
	return m
}

// row returns row i of a matrix that is not transposed.
func (m Matrix) row(i int) []float64 { return m.data[i*m.rowStep:][:m.cols] }

// workPerCore is the number of multiplications that repay waking another core.
const workPerCore = 1 << 21

// coresFor returns the number of cores worth using on so many multiplications.
// It counts in float64, because 2048³ overflows an int of 32 bits.
func coresFor(multiplications float64) int {
	if multiplications < 2*workPerCore {
		return 1
	}
	return int(min(multiplications/workPerCore, float64(runtime.GOMAXPROCS(0))))
}

// inParallel calls do once for each task in [0, tasks), on so many cores.
func inParallel(cores, tasks int, do func(task int)) {
	var taken atomic.Int32
	work := func() {
		for task := int(taken.Add(1)); task <= tasks; task = int(taken.Add(1)) {
			do(task - 1)
		}
	}
	var helpers sync.WaitGroup
	for range min(cores, tasks) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// resized returns n elements with arbitrary contents, reusing v if it can.
func resized(v []float64, n int) []float64 {
	if cap(v) < n {
		return Allocate(n)
	}
	return v[:n]
}

// pieces returns the number of pieces of the given size that cover n.
func pieces(n, size int) int { return (n + size - 1) / size }
