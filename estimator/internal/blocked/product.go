package blocked

import "sync"

// Both operands of a product are packed: they are copied, a block at a time,
// into the order in which the kernel reads them.
const (
	// A tile of the result fills twelve vector registers, three to a row.
	tileRows       = 4
	narrowTileCols = 12
	wideTileCols   = 24
	// blockDepth keeps the columns of b for one tile in the first-level cache.
	blockDepth = 256
	// blockRows keeps a block of a in the second-level cache.
	blockRows = 32 * tileRows
	// blockCols keeps a block of b in the third-level cache.
	blockCols = 43 * wideTileCols
)

// tileCols returns the width of a tile, which follows that of the registers.
func tileCols() int {
	if useAVX512 {
		return wideTileCols
	}
	return narrowTileCols
}

// AddProduct adds alpha·a·b to c, which must not be a transposed view.
func AddProduct(c Matrix, alpha float64, a, b Matrix) {
	share(c, a, b, alpha, addProductSerially)
}

// Product sets c, which must not be a transposed view, to a·b.
func Product(c, a, b Matrix) {
	// Each core clears its own share, because the first write to new memory is slow.
	share(c, a, b, 1, func(c Matrix, alpha float64, a, b Matrix) {
		for i := range c.rows {
			clear(c.row(i))
		}
		addProductSerially(c, alpha, a, b)
	})
}

// share divides a product among the cores, by blocks of c.
func share(c, a, b Matrix, alpha float64, multiply func(c Matrix, alpha float64, a, b Matrix)) {
	cores := coresFor(float64(c.rows) * float64(c.cols) * float64(a.cols))
	if cores == 1 {
		multiply(c, alpha, a, b)
		return
	}
	// Each core packs its own operands, which costs least on a square share.
	down := 1
	across := cores
	for across%2 == 0 && c.rows/down > c.cols/across*2 {
		down *= 2
		across /= 2
	}
	if down == 1 && c.rows > c.cols {
		down, across = across, down
	}
	rows := tileRows * pieces(c.rows, down*tileRows)
	cols := wideTileCols * pieces(c.cols, across*wideTileCols)
	perRow := pieces(c.cols, cols)
	inParallel(cores, pieces(c.rows, rows)*perRow, func(task int) {
		i := task / perRow * rows
		j := task % perRow * cols
		multiply(c.block(i, j, rows, cols), alpha, a.block(i, 0, rows, a.cols), b.block(0, j, b.rows, cols))
	})
}

// Gram sets c to a·aᵀ. It multiplies only the upper triangle, and mirrors that.
func Gram(c, a Matrix) {
	clear(c.data)
	addUpperProduct(c, 1, a, a.T())
	// A band of rows meets whole cache lines in the columns that mirror it.
	const band = 8
	for top := 0; top < c.rows; top += band {
		for j := top + 1; j < c.rows; j++ {
			below := c.row(j)[top:min(top+band, j)]
			for i := range below {
				below[i] = c.data[(top+i)*c.rowStep+j]
			}
		}
	}
}

// addUpperProduct is AddProduct for a square c of which only the upper triangle
// matters. Some of the elements below the diagonal change too.
func addUpperProduct(c Matrix, alpha float64, a, b Matrix) {
	if c.rows <= blockRows/2 {
		AddProduct(c, alpha, a, b)
		return
	}
	half := wideTileCols * pieces(c.rows, 2*wideTileCols)
	top := a.block(0, 0, half, a.cols)
	bottom := a.block(half, 0, a.rows, a.cols)
	left := b.block(0, 0, b.rows, half)
	right := b.block(0, half, b.rows, b.cols)
	addUpperProduct(c.block(0, 0, half, half), alpha, top, left)
	AddProduct(c.block(0, half, half, c.cols), alpha, top, right)
	addUpperProduct(c.block(half, half, c.rows, c.cols), alpha, bottom, right)
}

// packing holds the packed blocks of one core.
type packing struct {
	a, b []float64
}

var packings = sync.Pool{New: func() any { return new(packing) }}

func addProductSerially(c Matrix, alpha float64, a, b Matrix) {
	packed := packings.Get().(*packing)
	defer packings.Put(packed)
	for j := 0; j < c.cols; j += blockCols {
		for k := 0; k < a.cols; k += blockDepth {
			depth := min(blockDepth, a.cols-k)
			packed.b = pack(packed.b, b.block(k, j, depth, blockCols), tileCols())
			for i := 0; i < c.rows; i += blockRows {
				packed.a = pack(packed.a, a.block(i, k, blockRows, depth).T(), tileRows)
				packed.addProduct(c.block(i, j, blockRows, blockCols), alpha, depth)
			}
		}
	}
}

// addProduct adds alpha times the product of the packed blocks to c.
func (p *packing) addProduct(c Matrix, alpha float64, depth int) {
	width := tileCols()
	for j := 0; j < c.cols; j += width {
		b := p.b[j*depth:][:width*depth]
		for i := 0; i < c.rows; i += tileRows {
			a := p.a[i*depth:][:tileRows*depth]
			if i+tileRows <= c.rows && j+width <= c.cols {
				addTile(c.data[i*c.rowStep+j:], c.rowStep, alpha, a, b)
			} else {
				addPartOfTile(c.block(i, j, tileRows, width), alpha, a, b)
			}
		}
	}
}

// addPartOfTile is addTile at the edge of the result, where c is less than a tile.
func addPartOfTile(c Matrix, alpha float64, a, b []float64) {
	var whole [tileRows * wideTileCols]float64
	for i := range c.rows {
		copy(whole[i*wideTileCols:], c.row(i))
	}
	addTile(whole[:], wideTileCols, alpha, a, b)
	for i := range c.rows {
		copy(c.row(i), whole[i*wideTileCols:])
	}
}
