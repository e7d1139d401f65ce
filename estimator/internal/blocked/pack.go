package blocked

// pack cuts m into strips of the given width, which is a multiple of four, and
// stores them one after another in dst. Zeros fill the last strip.
func pack(dst []float64, m Matrix, width int) []float64 {
	size := width * m.rows
	dst = resized(dst, pieces(m.cols, width)*size)
	if m.cols%width != 0 {
		clear(dst[len(dst)-size:])
	}
	whole := m.cols - m.cols%width
	if m.colStep == 1 {
		for i := 0; i < m.rows; i += packRows {
			rows := m.block(i, 0, packRows, whole)
			for j := 0; j < whole; j += width {
				copyRows(dst[j*m.rows+i*width:], rows.block(0, j, packRows, width))
			}
		}
	} else {
		for j := 0; j < whole; j += 4 {
			copyFourColumns(dst[j/width*size+j%width:], width, m.block(0, j, m.rows, 4).T())
		}
	}
	for i := range m.rows {
		for j := whole; j < m.cols; j++ {
			dst[whole*m.rows+i*width+j-whole] = m.data[i*m.rowStep+j*m.colStep]
		}
	}
	return dst
}

// packRows is the number of rows that pack reads side by side. More would
// evict one another from the cache when a row's length is a power of two.
const packRows = 8

// copyRows copies m to the start of dst. It must have rows, and a width that is a
// multiple of four.
func copyRows(dst []float64, m Matrix) {
	if useAssembly {
		copyRowsAVX2(dst[:m.rows*m.cols], m.data[:(m.rows-1)*m.rowStep+m.cols], m.rows, m.cols, m.rowStep)
		return
	}
	for i := range m.rows {
		copy(dst[i*m.cols:], m.row(i))
	}
}

// copyFourColumns writes the four rows of m as columns of dst, whose rows have
// the given width.
func copyFourColumns(dst []float64, width int, m Matrix) {
	done := 0
	if useAssembly {
		copyFourColumnsAVX2(dst[:(m.cols-1)*width+4], m.data[:3*m.rowStep+m.cols], m.cols/2, width, m.rowStep)
		done = m.cols / 2 * 2
	}
	for i := range 4 {
		for j, v := range m.row(i)[done:] {
			dst[(done+j)*width+i] = v
		}
	}
}
