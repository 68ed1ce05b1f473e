//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA nibble<>+0(SB)/4, $0x0f0f0f0f
DATA nibble<>+4(SB)/4, $0x7f7f7f7f
GLOBL nibble<>(SB), RODATA|NOPTR, $8

// SETUP puts the table at DX in Y10 and Y11, 0x0f in each byte of Y14, and 0x7f in each of Y15.
#define SETUP \
	VBROADCASTI128 (DX), Y10          \
	VBROADCASTI128 16(DX), Y11        \
	VPBROADCASTD   nibble<>(SB), Y14  \
	VPBROADCASTD   nibble<>+4(SB), Y15

// CLASSES looks up the 32 bytes at src, as table.of does. A shuffle gives zero
// for a byte that is not ASCII, and ignores the rest of the high nibble.
#define CLASSES(src, low, high, dst) \
	VMOVDQU src, dst      \
	VPSRLW  $4, dst, Y7   \
	VPAND   Y14, Y7, Y7   \
	VPSHUFB dst, low, dst \
	VPSHUFB Y7, high, Y7  \
	VPAND   Y7, dst, dst

// BITS puts in AX a bit for each of the bytes that is not zero.
#define BITS(bytes) \
	VPADDUSB  Y15, bytes, bytes \
	VPMOVMSKB bytes, AX

// STORE stores the bits of Y0 and Y1 at offset from DI.
#define STORE(offset) \
	BITS(Y0)              \
	MOVL AX, (offset)(DI) \
	BITS(Y1)              \
	MOVL AX, (offset+4)(DI)

// FOLLOWS sets each of the high 32 bits in the four words at offset from SI that follows 20 set bits.
// Shifts have only one port, so a load from a byte earlier stands for one and an addition for two.
#define FOLLOWS(offset, words) \
	VMOVDQU offset(SI)(CX*1), words            \
	VPAND   (offset-1)(SI)(CX*1), words, words \
	VPADDQ  words, words, Y7                   \
	VPAND   Y7, words, words                   \
	VPSLLQ  $2, words, Y7                      \
	VPAND   Y7, words, words                   \
	VPSLLQ  $4, words, Y7                      \
	VPAND   Y7, words, words                   \
	VPSLLQ  $4, words, Y7                      \
	VPAND   Y7, words, words                   \
	VPADDQ  words, words, words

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
	STORE(dst)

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
	BITS(Y0) \
	MOVQ AX, dst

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
	MASK(0, Run_Masks)
	MASK(32, Run_Masks+8)
	MASK(64, Run_Masks+16)
	HEAD(0, Y0, Y1)
	NEXTHEAD(1)
	NEXTHEAD(2)
	STORE(Run_Heads)

before:
	CLASSES(-32(SI), Y12, Y13, Y0)
	BITS(Y0)
	MOVL      AX, Run_Before(DI)
	ADDQ      $Run__size, DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// func endsAVX2(b *block, quads int, e *places) uint64
// It goes from the last four words to the first. Read four bytes early, a word has its low half high.
TEXT ·endsAVX2(SB), NOSPLIT, $0-32
	MOVQ  b+0(FP), SI
	MOVQ  quads+8(FP), CX
	MOVQ  e+16(FP), DI
	SHLQ  $5, CX
	SUBQ  $32, CX
	MOVQ  $-1, AX
	VPXOR Y15, Y15, Y15

loop:
	FOLLOWS(8, Y0)
	FOLLOWS(4, Y1)
	VPSHUFD   $0xf5, Y1, Y1
	VPBLENDD  $0xaa, Y0, Y1, Y0
	VMOVDQU   8(SI)(CX*1), Y1
	VPANDN    Y0, Y1, Y0
	VMOVDQU   Y0, (DI)(CX*1)
	VPCMPEQQ  Y15, Y0, Y0
	VMOVMSKPD Y0, BX
	SHLQ      $4, AX
	ORQ       BX, AX
	SUBQ      $32, CX
	JGE       loop
	NOTQ      AX
	MOVQ      AX, ret+24(FP)
	VZEROUPPER
	RET

// MARK looks at 32 bytes from SI on. It stores the bits of those that are in the set, puts those of
// the sites in found, and keeps the least of the bytes in Y12. Y8, Y9 and Y13 have the sites' tables.
#define MARK(offset, found) \
	VMOVDQU   offset(SI), Y5            \
	VPSRLW    $4, Y5, Y7                \
	VPAND     Y14, Y7, Y7               \
	VPSHUFB   Y5, Y10, Y0               \
	VPSHUFB   Y7, Y11, Y7               \
	VPAND     Y7, Y0, Y0                \
	BITS(Y0)                            \
	MOVL      AX, (offset/8)(DI)(CX*8)  \
	VPSHUFB   Y5, Y8, Y1                \
	VPSHUFB   Y5, Y9, Y2                \
	VPSHUFB   Y5, Y13, Y3               \
	VPCMPEQB  Y5, Y1, Y1                \
	VPADDB    (offset+1)(SI), Y2, Y2    \
	VPCMPGTB  Y2, Y3, Y2                \
	VPMINSB   Y5, Y12, Y12              \
	VPAND     Y2, Y1, Y1                \
	VPMOVMSKB Y1, found                 \
	MOVL      found, (offset/8)(R8)(CX*8)

// func markAVX2(marks, sites *uint64, text *byte, groups int, t *table, s *Sites) (busy uint64, odd uint32)
// It reads groups*64+1 bytes, and writes a word of marks and one of sites for each group.
TEXT ·markAVX2(SB), NOSPLIT, $0-60
	MOVQ           marks+0(FP), DI
	MOVQ           sites+8(FP), R8
	MOVQ           text+16(FP), SI
	MOVQ           t+32(FP), DX
	SETUP
	MOVQ           s+40(FP), DX
	VBROADCASTI128 Sites_first(DX), Y8
	VBROADCASTI128 Sites_bias(DX), Y9
	VBROADCASTI128 Sites_limit(DX), Y13
	VMOVDQU        Y14, Y12
	MOVQ           groups+24(FP), DX
	XORL           CX, CX
	XORL           R9, R9
	MOVL           $1, R10

loop:
	MARK(0, BX)
	MARK(32, R11)
	ORL     R11, BX
	CMOVQNE R10, BX
	ORQ     BX, R9
	ADDQ    R10, R10
	ADDQ    $64, SI
	INCQ    CX
	CMPQ    CX, DX
	JLT     loop

	MOVQ      R9, busy+48(FP)
	VPXOR     Y15, Y15, Y15
	VPCMPGTB  Y15, Y12, Y12
	VPMOVMSKB Y12, AX
	NOTL      AX
	MOVL      AX, odd+56(FP)
	VZEROUPPER
	RET

DATA cells<>+0(SB)/8, $const_judged
DATA cells<>+8(SB)/4, $0x78787878 // x
DATA cells<>+12(SB)/4, $0x4e4e4e4e // which makes 2 the least of signed bytes
DATA cells<>+16(SB)/4, $0x85858585 // and 7 this
GLOBL cells<>(SB), RODATA|NOPTR, $20

// LANES sets those of the lanes at src whose runs fit.
#define LANES(src, dst) \
	VMOVDQU  src, Y0      \
	VPADDQ   Y0, Y0, Y1   \
	VPSRLQ   $1, Y0, Y2   \
	VPOR     Y1, Y2, Y1   \
	VPANDN   Y0, Y1, Y1   \
	VPAND    Y0, Y2, Y2   \
	VPSRLQ   $2, Y2, Y3   \
	VPAND    Y3, Y2, Y2   \
	VPSRLQ   $1, Y2, Y3   \
	VPAND    Y3, Y2, Y2   \
	VPOR     Y1, Y2, Y2   \
	VPCMPEQW Y15, Y0, Y0  \
	VPOR     Y0, Y2, Y2   \
	VPAND    Y14, Y2, Y2  \
	VPCMPEQW Y15, Y2, dst

// func lanesAVX2(good *lanes, b *block, eights int)
TEXT ·lanesAVX2(SB), NOSPLIT, $0-24
	MOVQ         good+0(FP), DI
	MOVQ         b+8(FP), SI
	MOVQ         eights+16(FP), CX
	VPBROADCASTQ cells<>+0(SB), Y14
	VPXOR        Y15, Y15, Y15

loop:
	LANES(8(SI), Y4)
	LANES(40(SI), Y5)
	VPACKSSWB Y5, Y4, Y4
	VPERMQ    $0xd8, Y4, Y4
	VPMOVMSKB Y4, AX
	MOVL      AX, (DI)
	ADDQ      $64, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// func unlistedAVX2(text *byte, windows uint64, listed *table) uint64
// It reads 33 bytes from the start of each window, of which there is one at least.
TEXT ·unlistedAVX2(SB), NOSPLIT, $0-32
	MOVQ         text+0(FP), SI
	MOVQ         windows+8(FP), R8
	MOVQ         listed+16(FP), DX
	SETUP
	VPBROADCASTD cells<>+8(SB), Y4
	VPBROADCASTD cells<>+12(SB), Y5
	VPBROADCASTD cells<>+16(SB), Y6
	VPXOR        Y15, Y15, Y15
	XORL         R9, R9

loop:
	BSFQ      R8, CX
	SHLL      $4, CX
	CLASSES((SI)(CX*1), Y10, Y11, Y0)
	VPCMPEQB  Y15, Y0, Y0
	VPCMPEQB  (SI)(CX*1), Y4, Y1
	VPADDB    1(SI)(CX*1), Y5, Y2
	VPCMPGTB  Y6, Y2, Y2
	VPAND     Y1, Y2, Y1
	VPOR      Y1, Y0, Y0
	VPMOVMSKB Y0, AX
	MOVQ      R8, BX
	NEGQ      BX
	ANDQ      R8, BX
	ANDL      $const_tested, AX
	CMOVQNE   BX, AX
	ORQ       AX, R9
	XORQ      BX, R8
	JNZ       loop
	MOVQ      R9, ret+24(FP)
	VZEROUPPER
	RET
