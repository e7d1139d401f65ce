//go:build !purego

package blocked

import "golang.org/x/sys/cpu"

// useAssembly is a variable so that the tests can run both sets of kernels.
var useAssembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA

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
func addTileAVX2(c []float64, step int, alpha float64, a, b []float64)
