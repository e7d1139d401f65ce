//go:build linux

package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// pandasFit is the plain least-squares fit that a user would write. It prints the
// seconds that it took after its imports.
const pandasFit = `
import sys, time, numpy, pandas
start = time.perf_counter()
table = pandas.read_csv(sys.argv[1]).to_numpy()
numpy.linalg.lstsq(table[:, 1:4], table[:, 4:7], rcond=None)
print(time.perf_counter() - start)
`

// writeLongTable writes a time, three forces and three displacements with so many
// decimals, or with all their digits if that is -1.
func writeLongTable(b *testing.B, rows, decimals int) (path string) {
	path = filepath.Join(b.TempDir(), "long.csv")
	file, err := os.Create(path)
	must(b, err)
	text := bufio.NewWriter(file)
	fmt.Fprint(text, "time,fx,fy,fz,dx,dy,dz")
	random := rand.New(rand.NewPCG(1, 1))
	for row := range rows {
		seconds := float64(row) / 1000
		x, y, z := 10*math.Sin(seconds), 10*math.Sin(1.7*seconds), 10*math.Sin(2.3*seconds)
		fmt.Fprintf(text, "\n%.3f", seconds)
		for _, value := range []float64{x, y, z, 2*x + 0.4*y, 0.3*x + 1.2*y, 0.6 * z} {
			fmt.Fprint(text, ",", strconv.FormatFloat(value+0.01*random.NormFloat64(), 'f', decimals, 64))
		}
	}
	must(b, text.Flush())
	must(b, file.Close())
	return path
}

// measureProcess runs a program, and returns its seconds, its peak memory in MiB and its output.
func measureProcess(b *testing.B, program string, arguments ...string) (seconds, mebibytes float64, out string) {
	command := exec.Command(program, arguments...)
	began := time.Now()
	output, err := command.Output()
	must(b, err)
	peak := command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	return time.Since(began).Seconds(), float64(peak) / 1024, strings.TrimSpace(string(output))
}

func findPandas(b *testing.B) (python string) {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import pandas").Run() == nil {
			return python
		}
	}
	b.Skip("python3 has no pandas")
	return ""
}

// BenchmarkLongTable runs pliant solve and pandas in turn, and reports the medians.
func BenchmarkLongTable(b *testing.B) {
	python := findPandas(b)
	for _, table := range []struct {
		name           string
		rows, decimals int
	}{{"short", 100_000, 6}, {"6-decimals", 1_000_000, 6}, {"all-digits", 1_000_000, -1}} {
		b.Run(table.name, func(b *testing.B) {
			path := writeLongTable(b, table.rows, table.decimals)
			figures := map[string][]float64{}
			note := func(unit string, value float64) { figures[unit] = append(figures[unit], value) }
			for b.Loop() {
				seconds, memory, _ := measureProcess(b, binary, "solve", path)
				note("pliant-s", seconds)
				note("pliant-MiB", memory)
				seconds, memory, out := measureProcess(b, python, "-c", pandasFit, path)
				note("pandas-s", seconds)
				note("pandas-MiB", memory)
				seconds, err := strconv.ParseFloat(out, 64)
				must(b, err)
				note("pandas-after-imports-s", seconds)
			}
			for unit, values := range figures {
				slices.Sort(values)
				b.ReportMetric(values[len(values)/2], unit)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
