//go:build !purego

#include "textflag.h"

// func copyRowsAVX2(dst, src []float64, rows, cols, step int)
TEXT ·copyRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ rows+48(FP), CX
	MOVQ cols+56(FP), DX
	MOVQ step+64(FP), BX

row:
	XORQ AX, AX

four:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, DX
	JLT     four
	LEAQ    (SI)(BX*8), SI
	LEAQ    (DI)(DX*8), DI
	DECQ    CX
	JGT     row
	VZEROUPPER
	RET

// func copyFourColumnsAVX2(dst, src []float64, pairs, width, step int)
TEXT ·copyFourColumnsAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ pairs+48(FP), CX
	MOVQ width+56(FP), DX
	MOVQ step+64(FP), BX
	SHLQ $3, DX              // in bytes
	SHLQ $3, BX
	LEAQ (SI)(BX*2), AX      // the third row

next:
	DECQ        CX
	JLT         done
	VMOVUPD     (SI), X0
	VMOVUPD     (SI)(BX*1), X1
	VINSERTF128 $1, (AX), Y0, Y0       // two elements each of rows 0 and 2
	VINSERTF128 $1, (AX)(BX*1), Y1, Y1 // and of rows 1 and 3
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3
	VMOVUPD     Y2, (DI)
	VMOVUPD     Y3, (DI)(DX*1)
	ADDQ        $16, SI
	ADDQ        $16, AX
	LEAQ        (DI)(DX*2), DI
	JMP         next

done:
	VZEROUPPER
	RET
