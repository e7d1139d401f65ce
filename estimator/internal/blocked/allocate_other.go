//go:build !linux

package blocked

// Allocate returns n zeros.
func Allocate(n int) []float64 { return make([]float64, n) }
