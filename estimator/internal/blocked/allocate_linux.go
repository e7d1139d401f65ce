package blocked

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// minHugeElements is a quarter of a huge page. No rig's matrix is that large.
	minHugeElements = hugePage / 8 / 4
)

// Allocate returns n zeros. For many, it asks Linux for huge pages: the faults on
// first touching small ones take a fifth of a large solve.
func Allocate(n int) []float64 {
	values := make([]float64, n)
	if n >= minHugeElements {
		start := uintptr(unsafe.Pointer(&values[0]))
		first := start &^ (hugePage - 1)
		end := (start + uintptr(n)*8 + hugePage - 1) &^ (hugePage - 1)
		// This is only advice, which changes no content, so it may fail or reach the neighbours.
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE)
	}
	return values
}
