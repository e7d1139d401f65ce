//go:build !amd64 || purego

package blocked

// These stay false here, so nothing calls the functions below.
var useAssembly, useAVX512 bool

const noAssembly = "blocked: this build has no assembly"

func dotAVX2(_, _ []float64) float64                                     { panic(noAssembly) }
func addScaledAVX2([]float64, float64, []float64)                        { panic(noAssembly) }
func addScaledAndDotAVX2(_ []float64, _ float64, _, _ []float64) float64 { panic(noAssembly) }
func rotateAVX2(_, _ []float64, _, _ float64)                            { panic(noAssembly) }
func rotateStripAVX2([]float64, []rotation)                              { panic(noAssembly) }
func rotateStripAVX512([]float64, []rotation)                            { panic(noAssembly) }
func addTileAVX2([]float64, int, float64, []float64, []float64)          { panic(noAssembly) }
func addTileAVX512([]float64, int, float64, []float64, []float64)        { panic(noAssembly) }
func copyRowsAVX2(_, _ []float64, _, _, _ int)                           { panic(noAssembly) }
func copyFourColumnsAVX2(_, _ []float64, _, _, _ int)                    { panic(noAssembly) }
