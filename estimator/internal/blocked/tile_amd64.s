//go:build !purego

#include "textflag.h"

// The kernel of the product, for registers of 32 bytes (Y) and of 64 bytes (Z).
// Registers 0 to 2 hold a row of b, 3 an element of a, and 4 to 15 the tile's sums.

// CLEAR_ROW zeroes the sums of one row, and starts to fetch the row of c at AX.
// Zeroing a Y register zeroes the whole of its Z register.
#define CLEAR_ROW(size, left, middle, right) \
	VXORPD     left, left, left;       \
	VXORPD     middle, middle, middle; \
	VXORPD     right, right, right;    \
	PREFETCHT0 (AX);                   \
	PREFETCHT0 64(AX);                 \
	PREFETCHT0 (3*size-8)(AX);         \
	ADDQ       BX, AX

// MULTIPLY_ROW adds one element of a, times the row of b, to the sums of one row.
#define MULTIPLY_ROW(offset, element, b0, b1, b2, left, middle, right) \
	VBROADCASTSD offset(SI), element; \
	VFMADD231PD  b0, element, left;   \
	VFMADD231PD  b1, element, middle; \
	VFMADD231PD  b2, element, right

// STORE_ROW adds the sums, times the factor, to the row of c at DX.
#define STORE_ROW(size, factor, left, middle, right) \
	VFMADD213PD (DX), factor, left;          \
	VFMADD213PD size(DX), factor, middle;    \
	VFMADD213PD (2*size)(DX), factor, right; \
	VMOVUPD     left, (DX);                  \
	VMOVUPD     middle, size(DX);            \
	VMOVUPD     right, (2*size)(DX);         \
	ADDQ        BX, DX

// func addTileAVX2(c []float64, step int, alpha float64, a, b []float64)
TEXT ·addTileAVX2(SB), NOSPLIT, $0-88
	MOVQ c_base+0(FP), DX
	MOVQ step+24(FP), BX
	MOVQ a_base+40(FP), SI
	MOVQ a_len+48(FP), CX
	MOVQ b_base+64(FP), DI
	SHLQ $3, BX            // in bytes
	SHRQ $2, CX            // the depth
	MOVQ DX, AX
	CLEAR_ROW(32, Y4, Y5, Y6)
	CLEAR_ROW(32, Y7, Y8, Y9)
	CLEAR_ROW(32, Y10, Y11, Y12)
	CLEAR_ROW(32, Y13, Y14, Y15)
	JMP  test

	PCALIGN $32

next:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	MULTIPLY_ROW(0, Y3, Y0, Y1, Y2, Y4, Y5, Y6)
	MULTIPLY_ROW(8, Y3, Y0, Y1, Y2, Y7, Y8, Y9)
	MULTIPLY_ROW(16, Y3, Y0, Y1, Y2, Y10, Y11, Y12)
	MULTIPLY_ROW(24, Y3, Y0, Y1, Y2, Y13, Y14, Y15)
	ADDQ    $32, SI
	ADDQ    $96, DI

test:
	DECQ CX
	JGE  next

	VBROADCASTSD alpha+32(FP), Y0
	STORE_ROW(32, Y0, Y4, Y5, Y6)
	STORE_ROW(32, Y0, Y7, Y8, Y9)
	STORE_ROW(32, Y0, Y10, Y11, Y12)
	STORE_ROW(32, Y0, Y13, Y14, Y15)
	VZEROUPPER
	RET

// func addTileAVX512(c []float64, step int, alpha float64, a, b []float64)
TEXT ·addTileAVX512(SB), NOSPLIT, $0-88
	MOVQ c_base+0(FP), DX
	MOVQ step+24(FP), BX
	MOVQ a_base+40(FP), SI
	MOVQ a_len+48(FP), CX
	MOVQ b_base+64(FP), DI
	SHLQ $3, BX            // in bytes
	SHRQ $2, CX            // the depth
	MOVQ DX, AX
	CLEAR_ROW(64, Y4, Y5, Y6)
	CLEAR_ROW(64, Y7, Y8, Y9)
	CLEAR_ROW(64, Y10, Y11, Y12)
	CLEAR_ROW(64, Y13, Y14, Y15)
	JMP  test

	PCALIGN $32

next:
	VMOVUPD (DI), Z0
	VMOVUPD 64(DI), Z1
	VMOVUPD 128(DI), Z2
	MULTIPLY_ROW(0, Z3, Z0, Z1, Z2, Z4, Z5, Z6)
	MULTIPLY_ROW(8, Z3, Z0, Z1, Z2, Z7, Z8, Z9)
	MULTIPLY_ROW(16, Z3, Z0, Z1, Z2, Z10, Z11, Z12)
	MULTIPLY_ROW(24, Z3, Z0, Z1, Z2, Z13, Z14, Z15)
	ADDQ    $32, SI
	ADDQ    $192, DI

test:
	DECQ CX
	JGE  next

	VBROADCASTSD alpha+32(FP), Z0
	STORE_ROW(64, Z0, Z4, Z5, Z6)
	STORE_ROW(64, Z0, Z7, Z8, Z9)
	STORE_ROW(64, Z0, Z10, Z11, Z12)
	STORE_ROW(64, Z0, Z13, Z14, Z15)
	VZEROUPPER
	RET
