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

// copyRows copies m, whose width is a multiple of four, to the start of dst.
func copyRows(dst []float64, m Matrix) {
	for j := 0; j < m.cols; j += 4 {
		from := j
		to := j
		for range m.rows {
			four := [4]float64(m.data[from : from+4])
			*(*[4]float64)(dst[to : to+4]) = four
			from += m.rowStep
			to += m.cols
		}
	}
}

// copyFourColumns writes the four rows of m as columns of dst, whose rows have
// the given width.
func copyFourColumns(dst []float64, width int, m Matrix) {
	first := m.row(0)
	second := m.row(1)
	third := m.row(2)
	fourth := m.row(3)
	for i := range first {
		to := (*[4]float64)(dst[i*width : i*width+4])
		to[0] = first[i]
		to[1] = second[i]
		to[2] = third[i]
		to[3] = fourth[i]
	}
}
