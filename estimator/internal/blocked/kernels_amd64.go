//go:build !purego

package blocked

import "golang.org/x/sys/cpu"

// These are variables so that the tests can run every set of kernels.
var (
	useAssembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512   = useAssembly && cpu.X86.HasAVX512F
)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func addScaledAVX2(y []float64, alpha float64, x []float64)

//go:noescape
func addScaledAndDotAVX2(y []float64, alpha float64, x, z []float64) float64

//go:noescape
func rotateAVX2(x, y []float64, c, s float64)

//go:noescape
func rotateStripAVX2(strip []float64, chain []rotation)

//go:noescape
func rotateStripAVX512(strip []float64, chain []rotation)

//go:noescape
func addTileAVX2(c []float64, step int, alpha float64, a, b []float64)

//go:noescape
func addTileAVX512(c []float64, step int, alpha float64, a, b []float64)

//go:noescape
func copyRowsAVX2(dst, src []float64, rows, cols, step int)

//go:noescape
func copyFourColumnsAVX2(dst, src []float64, pairs, width, step int)
