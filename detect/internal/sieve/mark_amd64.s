//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA nibble<>+0(SB)/4, $0x0f0f0f0f
GLOBL nibble<>(SB), RODATA|NOPTR, $4

// SETUP puts the table at DX in Y10 and Y11, 0x0f in each byte of Y14, and zero in Y15.
#define SETUP \
	VBROADCASTI128 (DX), Y10          \
	VBROADCASTI128 16(DX), Y11        \
	VPBROADCASTD   nibble<>(SB), Y14  \
	VPXOR          Y15, Y15, Y15

// CLASSES looks up the 32 bytes at src, as table.of does. A shuffle gives zero
// for a byte that is not ASCII, and ignores the rest of the high nibble.
#define CLASSES(src, low, high, dst) \
	VMOVDQU src, dst      \
	VPSRLW  $4, dst, Y7   \
	VPAND   Y14, Y7, Y7   \
	VPSHUFB dst, low, dst \
	VPSHUFB Y7, high, Y7  \
	VPAND   Y7, dst, dst

// BITS puts in AX a bit for each byte of first and second that is not zero.
#define BITS(first, second) \
	VPCMPEQB  Y15, first, first   \
	VPCMPEQB  Y15, second, second \
	VPMOVMSKB first, AX           \
	VPMOVMSKB second, BX          \
	SHLQ      $32, BX             \
	ORQ       BX, AX              \
	NOTQ      AX

// ERODE is one step of runStarts, on four words.
#define ERODE(by, words) \
	VPSRLQ $by, words, Y7 \
	VPAND  Y7, words, words

// RUNENDS is nonzero where runStarts is. An addition makes the first step, since shifts have only one port.
#define RUNENDS(words) \
	VPADDQ words, words, Y7 \
	VPAND  Y7, words, words \
	ERODE(2, words) \
	ERODE(4, words) \
	ERODE(8, words) \
	ERODE(4, words)

// NIBBLES loads 32 bytes and their high nibbles, for several look-ups.
#define NIBBLES(src, bytes, highs) \
	VMOVDQU src, bytes       \
	VPSRLW  $4, bytes, highs \
	VPAND   Y14, highs, highs

// MASK looks up the 64 bytes in Y2 to Y5 in the table at offset from DX, and stores their bits.
#define MASK(offset, dst) \
	VBROADCASTI128 offset(DX), Y8      \
	VBROADCASTI128 (offset+16)(DX), Y9 \
	VPSHUFB        Y2, Y8, Y0          \
	VPSHUFB        Y3, Y9, Y6          \
	VPSHUFB        Y4, Y8, Y1          \
	VPSHUFB        Y5, Y9, Y7          \
	VPAND          Y6, Y0, Y0          \
	VPAND          Y7, Y1, Y1          \
	BITS(Y0, Y1)                       \
	MOVQ           AX, dst

// HEAD looks up the 64 bytes in Y2 to Y5 in the heads' table of this index.
#define HEAD(index, first, second) \
	VBROADCASTI128 (Masker_heads+index*32)(DX), Y8    \
	VBROADCASTI128 (Masker_heads+index*32+16)(DX), Y9 \
	VPSHUFB        Y2, Y8, first                      \
	VPSHUFB        Y3, Y9, Y6                         \
	VPSHUFB        Y4, Y8, second                     \
	VPSHUFB        Y5, Y9, Y7                         \
	VPAND          Y6, first, first                   \
	VPAND          Y7, second, second

// NEXTHEAD keeps those classes in Y0 and Y1 that the bytes so much further on have too.
#define NEXTHEAD(index) \
	NIBBLES(index(SI), Y2, Y3)      \
	NIBBLES((index+32)(SI), Y4, Y5) \
	HEAD(index, Y10, Y11)           \
	VPAND Y10, Y0, Y0               \
	VPAND Y11, Y1, Y1

// CLASS looks up the 32 bytes in Y2 and Y3 in the table at offset from DX.
#define CLASS(offset, dst) \
	VBROADCASTI128 offset(DX), Y8      \
	VBROADCASTI128 (offset+16)(DX), Y9 \
	VPSHUFB        Y2, Y8, dst         \
	VPSHUFB        Y3, Y9, Y6          \
	VPAND          Y6, dst, dst

// HALF stores a bit for each byte of Y0 that is not zero.
#define HALF(dst) \
	VPCMPEQB  Y15, Y0, Y0 \
	VPMOVMSKB Y0, AX      \
	NOTL      AX          \
	MOVQ      AX, dst

// func masksAVX2(text *byte, runs *Run, n int, m *Masker)
// It reads from 32 bytes before the start of each run to 66 bytes after.
TEXT ·masksAVX2(SB), NOSPLIT, $0-32
	MOVQ runs+8(FP), DI
	MOVQ n+16(FP), CX
	MOVQ m+24(FP), DX
	SETUP
	VBROADCASTI128 96(DX), Y12
	VBROADCASTI128 112(DX), Y13

loop:
	MOVQ      text+0(FP), SI
	ADDQ      Run_Start(DI), SI
	NIBBLES((SI), Y2, Y3)

	// Most runs fit one vector.
	MOVQ  Run_End(DI), AX
	SUBQ  Run_Start(DI), AX
	CMPQ  AX, $32
	JGT   long
	CLASS(0, Y0)
	HALF(Run_Masks(DI))
	CLASS(32, Y0)
	HALF((Run_Masks+8)(DI))
	CLASS(64, Y0)
	HALF((Run_Masks+16)(DI))
	CLASS(Masker_heads, Y0)
	NIBBLES(1(SI), Y2, Y3)
	CLASS((Masker_heads+32), Y1)
	VPAND Y1, Y0, Y0
	NIBBLES(2(SI), Y2, Y3)
	CLASS((Masker_heads+64), Y1)
	VPAND Y1, Y0, Y0
	HALF(Run_Heads(DI))
	JMP   before

long:
	NIBBLES(32(SI), Y4, Y5)
	MASK(0, Run_Masks(DI))
	MASK(32, (Run_Masks+8)(DI))
	MASK(64, (Run_Masks+16)(DI))
	HEAD(0, Y0, Y1)
	NEXTHEAD(1)
	NEXTHEAD(2)
	BITS(Y0, Y1)
	MOVQ      AX, Run_Heads(DI)

before:
	CLASSES(-32(SI), Y12, Y13, Y0)
	VPCMPEQB  Y15, Y0, Y0
	VPMOVMSKB Y0, AX
	NOTL      AX
	MOVL      AX, Run_Before(DI)
	ADDQ      $Run__size, DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// func markAVX2(marks *uint64, text *byte, groups int, t *table)
// It reads groups*64 bytes and writes a word for each group.
TEXT ·markAVX2(SB), NOSPLIT, $0-32
	MOVQ marks+0(FP), DI
	MOVQ text+8(FP), SI
	MOVQ groups+16(FP), CX
	MOVQ t+24(FP), DX
	SETUP

loop:
	CLASSES((SI), Y10, Y11, Y0)
	CLASSES(32(SI), Y10, Y11, Y1)
	BITS(Y0, Y1)
	MOVQ AX, (DI)
	ADDQ $64, SI
	ADDQ $8, DI
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET

// func busyAVX2(b *block) uint64
// It goes from the last four words to the first. Read three bytes early, a word has the 24 bits before it.
TEXT ·busyAVX2(SB), NOSPLIT, $0-16
	MOVQ  b+0(FP), SI
	MOVQ  $(60*8), CX
	VPXOR Y15, Y15, Y15

loop:
	VMOVDQU   8(SI)(CX*1), Y0
	VMOVDQU   5(SI)(CX*1), Y1
	RUNENDS(Y0)
	RUNENDS(Y1)
	VPOR      Y1, Y0, Y0
	VPCMPEQQ  Y15, Y0, Y0
	VMOVMSKPD Y0, BX
	SHLQ      $4, AX
	ORQ       BX, AX
	SUBQ      $32, CX
	JGE       loop
	NOTQ      AX
	MOVQ      AX, ret+8(FP)
	VZEROUPPER
	RET

// SITES sets each byte of dst for which the one at src is a site, given the bytes that are next.
#define SITES(src, next, dst) \
	VMOVDQU  src, Y5       \
	VPSHUFB  Y5, Y10, dst  \
	VPSHUFB  Y5, Y11, Y6   \
	VPCMPEQB Y5, dst, dst  \
	VPSHUFB  Y5, Y13, Y7   \
	VPADDB   next, Y7, Y7  \
	VPCMPGTB Y7, Y6, Y6    \
	VPCMPGTB Y5, Y12, Y5   \
	VPAND    Y6, dst, dst  \
	VPOR     Y5, dst, dst

// func nextSitesAVX2(text *byte, groups int, s *Sites) (skipped int, m uint64)
// It reads groups*64+1 bytes at most.
TEXT ·nextSitesAVX2(SB), NOSPLIT, $0-40
	MOVQ           text+0(FP), SI
	MOVQ           groups+8(FP), CX
	MOVQ           s+16(FP), DX
	VBROADCASTI128 Sites_first(DX), Y10
	VBROADCASTI128 Sites_limit(DX), Y11
	VPBROADCASTB   Sites_below(DX), Y12
	VBROADCASTI128 Sites_bias(DX), Y13
	VPXOR          Y15, Y15, Y15

loop:
	SITES((SI), 1(SI), Y0)
	SITES(32(SI), 33(SI), Y2)
	VPOR      Y2, Y0, Y1
	VPMOVMSKB Y1, AX
	TESTL     AX, AX
	JNZ       done
	ADDQ      $64, SI
	DECQ      CX
	JNZ       loop

done:
	BITS(Y0, Y2)
	SUBQ text+0(FP), SI
	MOVQ SI, skipped+24(FP)
	MOVQ AX, m+32(FP)
	VZEROUPPER
	RET

DATA inner<>+0(SB)/8, $0x7ffffffffffffffe
GLOBL inner<>(SB), RODATA|NOPTR, $8

// func lanesAVX2(b *block, l *lanes)
TEXT ·lanesAVX2(SB), NOSPLIT, $0-16
	MOVQ         b+0(FP), SI
	MOVQ         l+8(FP), DI
	VPBROADCASTQ inner<>(SB), Y14
	VPXOR        Y15, Y15, Y15
	MOVQ         $15, CX

loop:
	VMOVDQU   8(SI), Y0
	VPSRLQ    $1, Y0, Y1
	VPADDQ    Y0, Y0, Y2
	VPOR      Y1, Y2, Y2
	VPAND     Y14, Y0, Y3
	VPANDN    Y3, Y2, Y2  // the lone bits
	VPAND     Y0, Y1, Y1
	ERODE(2, Y1)
	ERODE(1, Y1)
	VPOR      Y1, Y2, Y2
	VPCMPEQB  Y15, Y2, Y2
	VPCMPEQB  Y15, Y0, Y0
	VPMOVMSKB Y2, AX
	VPMOVMSKB Y0, BX
	NOTL      AX
	MOVL      AX, lanes_bad(DI)
	MOVL      BX, lanes_blank(DI)
	ADDQ      $32, SI
	ADDQ      $4, DI
	DECQ      CX
	JGE       loop
	VZEROUPPER
	RET
