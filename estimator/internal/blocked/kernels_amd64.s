//go:build !purego

#include "textflag.h"

// The vector kernels of kernels.go, for AVX2 and FMA. A Y register holds four float64.
// Operands read from left to right: VFMADD231PD a, b, c is c += a·b.

// TOTAL adds up the sixteen numbers in Y0 to Y3, and leaves the sum in X0.
#define TOTAL \
	VADDPD       Y1, Y0, Y0; \
	VADDPD       Y3, Y2, Y2; \
	VADDPD       Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VHADDPD      X0, X0, X0

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0        // four sums hide the latency of an addition
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

sixteen:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	JMP         sixteen

four:
	CMPQ        CX, $4
	JLT         total
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JMP         four

total:
	TOTAL

one:
	DECQ        CX
	JLT         done
	VMOVSD      (SI)(CX*8), X4
	VFMADD231SD (DI)(CX*8), X4, X0
	JMP         one

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define ADD_SCALED(offset) \
	VMOVUPD     offset(DI), Y1;     \
	VFMADD231PD offset(SI), Y0, Y1; \
	VMOVUPD     Y1, offset(DI)

// func addScaledAVX2(y []float64, alpha float64, x []float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX

sixteen:
	CMPQ CX, $16
	JLT  four
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADD_SCALED(64)
	ADD_SCALED(96)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JMP  sixteen

four:
	CMPQ CX, $4
	JLT  one
	ADD_SCALED(0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JMP  four

one:
	DECQ        CX
	JLT         done
	VMOVSD      (DI)(CX*8), X1
	VFMADD231SD (SI)(CX*8), X0, X1
	VMOVSD      X1, (DI)(CX*8)
	JMP         one

done:
	VZEROUPPER
	RET

#define ADD_SCALED_AND_DOT(offset, sum) \
	VMOVUPD     offset(SI)(AX*8), Y4;      \
	VFMADD231PD offset(DX)(AX*8), Y4, sum; \
	VFMADD213PD offset(DI)(AX*8), Y5, Y4;  \
	VMOVUPD     Y4, offset(DI)(AX*8)

// func addScaledAndDotAVX2(y []float64, alpha float64, x, z []float64) float64
TEXT ·addScaledAndDotAVX2(SB), NOSPLIT, $0-88
	MOVQ         y_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Y5
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), AX
	MOVQ         z_base+56(FP), DX
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2
	VXORPD       Y3, Y3, Y3

	// The caller's slices start one element later at each call, but end at the same
	// place. Going backwards lets each load of y match the last call's store.
sixteen:
	CMPQ AX, $16
	JLT  four
	SUBQ $16, AX
	ADD_SCALED_AND_DOT(96, Y3)
	ADD_SCALED_AND_DOT(64, Y2)
	ADD_SCALED_AND_DOT(32, Y1)
	ADD_SCALED_AND_DOT(0, Y0)
	JMP  sixteen

four:
	CMPQ AX, $4
	JLT  total
	SUBQ $4, AX
	ADD_SCALED_AND_DOT(0, Y0)
	JMP  four

total:
	TOTAL

one:
	DECQ        AX
	JLT         done
	VMOVSD      (SI)(AX*8), X4
	VFMADD231SD (DX)(AX*8), X4, X0
	VFMADD213SD (DI)(AX*8), X5, X4
	VMOVSD      X4, (DI)(AX*8)
	JMP         one

done:
	VMOVSD X0, ret+80(FP)
	VZEROUPPER
	RET

// func rotateAVX2(x, y []float64, c, s float64)
TEXT ·rotateAVX2(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VBROADCASTSD c+48(FP), Y0
	VBROADCASTSD s+56(FP), Y1

four:
	CMPQ         CX, $4
	JLT          one
	VMOVUPD      (SI), Y2
	VMOVUPD      (DI), Y3
	VMULPD       Y0, Y2, Y4
	VMULPD       Y1, Y2, Y5
	VFNMADD231PD Y1, Y3, Y4 // c·x − s·y
	VFMADD231PD  Y0, Y3, Y5 // s·x + c·y
	VMOVUPD      Y4, (SI)
	VMOVUPD      Y5, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $4, CX
	JMP          four

one:
	DECQ         CX
	JLT          done
	VMOVSD       (SI)(CX*8), X2
	VMOVSD       (DI)(CX*8), X3
	VMULSD       X0, X2, X4
	VMULSD       X1, X2, X5
	VFNMADD231SD X1, X3, X4
	VFMADD231SD  X0, X3, X5
	VMOVSD       X4, (SI)(CX*8)
	VMOVSD       X5, (DI)(CX*8)
	JMP          one

done:
	VZEROUPPER
	RET

// ROTATE_UP turns some columns of the row above DI and of the row y, which is in
// a register. It stores the new y at DI, and leaves the new upper row in y.
#define ROTATE_UP(offset, c, s, x, lower, y) \
	VMOVUPD      (offset-128)(DI), x; \
	VMULPD       s, x, lower;         \
	VMULPD       c, x, x;             \
	VFMADD231PD  c, y, lower;         \
	VFNMADD213PD x, s, y;             \
	VMOVUPD      lower, offset(DI)

// func rotateStripAVX2(strip []float64, chain []rotation)
TEXT ·rotateStripAVX2(SB), NOSPLIT, $0-48
	MOVQ    strip_base+0(FP), DI
	MOVQ    strip_len+8(FP), AX
	MOVQ    chain_base+24(FP), SI
	MOVQ    chain_len+32(FP), CX
	LEAQ    -128(DI)(AX*8), DI    // the last row; a row is 128 bytes
	VMOVUPD (DI), Y4
	VMOVUPD 32(DI), Y5
	VMOVUPD 64(DI), Y6
	VMOVUPD 96(DI), Y7

next:
	DECQ         CX
	JLT          done
	VBROADCASTSD (SI), Y0
	VBROADCASTSD 8(SI), Y1
	ROTATE_UP(0, Y0, Y1, Y2, Y3, Y4)
	ROTATE_UP(32, Y0, Y1, Y2, Y3, Y5)
	ROTATE_UP(64, Y0, Y1, Y2, Y3, Y6)
	ROTATE_UP(96, Y0, Y1, Y2, Y3, Y7)
	ADDQ         $16, SI
	SUBQ         $128, DI
	JMP          next

done:
	VMOVUPD Y4, (DI)
	VMOVUPD Y5, 32(DI)
	VMOVUPD Y6, 64(DI)
	VMOVUPD Y7, 96(DI)
	VZEROUPPER
	RET

// func rotateStripAVX512(strip []float64, chain []rotation)
TEXT ·rotateStripAVX512(SB), NOSPLIT, $0-48
	MOVQ    strip_base+0(FP), DI
	MOVQ    strip_len+8(FP), AX
	MOVQ    chain_base+24(FP), SI
	MOVQ    chain_len+32(FP), CX
	LEAQ    -128(DI)(AX*8), DI    // the last row; a row is 128 bytes
	VMOVUPD (DI), Z4
	VMOVUPD 64(DI), Z6

next:
	DECQ         CX
	JLT          done
	VBROADCASTSD (SI), Z0
	VBROADCASTSD 8(SI), Z1
	ROTATE_UP(0, Z0, Z1, Z2, Z3, Z4)
	ROTATE_UP(64, Z0, Z1, Z2, Z3, Z6)
	ADDQ         $16, SI
	SUBQ         $128, DI
	JMP          next

done:
	VMOVUPD Z4, (DI)
	VMOVUPD Z6, 64(DI)
	VZEROUPPER
	RET
