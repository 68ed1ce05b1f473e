//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is triage.judge, step by step, in a loop.
#define TRIAGE R15
#define OF     R14
#define RUN    DI
#define WORD   SI
#define MARKS  R9
#define CODE   R10
#define SIGNS  R11
#define JOINTS R12
#define LEADS  R13

// ERODE keeps the bits of AX that have another so much further on. Its top bits are zero, so that a rotation is a shift.
#define ERODE(by) \
	RORXQ $by, AX, BX \
	ANDQ  BX, AX

// BORDER keeps those LEADS that the byte at src has in a place of the borders.
#define BORDER(place, src) \
	MOVBLZX src, AX \
	ANDL    (triage_borders+place*1024)(TRIAGE)(AX*4), LEADS

// PROBE keeps those readings in BX that a byte of the probe allows, by the tables at DX.
#define PROBE(i) \
	MOVBLZX (const_firstProbe+i)(WORD), AX \
	ANDW    (i*512)(DX)(AX*2), BX

// PASS takes the lowest bit out of CX, and adds it to kept if the filter at DX passes that place.
#define PASS(kept) \
	TZCNTQ  CX, AX                      \
	MOVL    (WORD)(AX*1), AX            \
	IMUL3L  $const_filterFactor, AX, BX \
	SHRL    $const_filterShift, BX      \
	MOVBLZX (DX)(BX*1), BX              \
	SHRL    $24, AX                     \
	ANDL    $7, AX                      \
	BTL     AX, BX                      \
	SBBQ    BX, BX                      \
	BLSIQ   CX, AX                      \
	ANDQ    AX, BX                      \
	ORQ     BX, kept                    \
	BLSRQ   CX, CX

// HAS sets the carry if the bitSet at DX has the hash of the three bytes in AX.
#define HAS \
	MOVQ  $const_hashFactor, BX \
	IMULQ BX, AX                \
	SHRQ  $const_hashShift, AX  \
	MOVL  AX, BX                \
	SHRL  $6, BX                \
	MOVQ  (DX)(BX*8), BX        \
	BTQ   AX, BX

// func suspectsBMI2(t *triage, dst *suspect, text *byte, words *sieve.Run, first, end int) (n int)
// It judges end-first words, of which there is one at least, and dst has room for as many.
TEXT ·suspectsBMI2(SB), NOSPLIT, $16-56
	MOVQ t+0(FP), TRIAGE
	MOVQ words+24(FP), RUN
	MOVQ dst+8(FP), AX
	MOVQ AX, out-8(SP)
	MOVQ first+32(FP), AX
	MOVQ AX, index-16(SP)

word:
	MOVQ    const_runStart(RUN), WORD
	MOVQ    const_runEnd(RUN), CX
	SUBQ    WORD, CX
	ADDQ    text+16(FP), WORD
	MOVL    $(const_step+1), AX
	CMPQ    CX, AX
	CMOVQHI AX, CX
	IMUL3Q  $ofLength__size, CX, OF
	LEAQ    triage_byLength(TRIAGE)(OF*1), OF
	MOVQ    ofLength_inside(OF), R8
	MOVQ    (const_runMasks+8*const_marksMask)(RUN), MARKS
	MOVQ    (const_runMasks+8*const_signsMask)(RUN), SIGNS
	MOVQ    (const_runMasks+8*const_codeMask)(RUN), CODE
	ANDQ    R8, MARKS
	ANDQ    R8, SIGNS
	ANDQ    R8, CODE
	MOVQ    MARKS, JOINTS
	ANDQ    CODE, JOINTS
	JZ      borders

	// An expression or a time.
	ANDNQ   R8, JOINTS, AX
	ERODE(1)
	ERODE(2)
	ERODE(4)
	ERODE(8)
	ERODE(4)
	JNZ     borders
	MOVBLZX (WORD)(CX*1), AX
	MOVL    (triage_borders+4*1024)(TRIAGE)(AX*4), AX
	ANDL    $const_endsItsLine, AX
	CMOVQNE SIGNS, AX
	TESTQ   AX, AX
	JNZ     borders
	CMPQ    CODE, JOINTS
	JEQ     next
	ANDNQ   R8, MARKS, AX
	ANDNQ   AX, CODE, AX
	POPCNTQ AX, AX
	CMPL    AX, $const_timeLetters
	JHI     borders
	POPCNTQ SIGNS, AX
	CMPL    AX, $const_timeColons
	JLS     next

borders:
	MOVL $-1, LEADS
	BORDER(0, -3(WORD))
	BORDER(1, -2(WORD))
	BORDER(2, -1(WORD))
	BORDER(3, (WORD))
	BORDER(4, (WORD)(CX*1))
	BORDER(5, 1(WORD)(CX*1))
	ORL  ofLength_always(OF), LEADS

	// From here on, SIGNS has a lone mark too.
	ORQ  triage_oddLone(TRIAGE), CODE
	ANDQ MARKS, CODE
	ANDQ ofLength_lone(OF), CODE
	ORQ  CODE, SIGNS

	// The places of placesIn, which CODE keeps. Most words have two at most.
	RORXQ   $const_beforeMark, MARKS, CX
	RORXQ   $1, MARKS, AX
	ANDNQ   CX, AX, CX
	LEAQ    1(MARKS)(MARKS*1), AX
	ORQ     AX, CX
	MOVL    $2, AX
	MOVL    LEADS, BX
	ANDL    $const_afterCode, BX
	CMOVLNE AX, BX
	ORQ     BX, CX
	ANDNQ   CX, MARKS, CX
	ANDQ    ofLength_places(OF), CX
	MOVQ    triage_prefixes(TRIAGE), DX
	XORL    CODE, CODE
	PASS(CODE)

place:
	PASS(CODE)
	JNZ place

	MOVQ    const_runHeads(RUN), CX
	ANDQ    R8, CX
	JZ      probe
	MOVQ    triage_infixes(TRIAGE), DX
	XORL    MARKS, MARKS

head:
	PASS(MARKS)
	JNZ  head
	NEGQ MARKS
	SBBL AX, AX
	ANDL $const_hasInfix, AX
	ORL  AX, LEADS

probe:
	MOVQ triage_probes(TRIAGE), DX
	MOVL $0xffff, BX
	PROBE(0)
	PROBE(1)
	PROBE(2)
	PROBE(3)
	PROBE(4)
	PROBE(5)
	PROBE(6)
	PROBE(7)
	NEGL BX
	SBBL AX, AX
	ANDL $const_mayBeEncoded, AX
	ORL  AX, LEADS

	// mayFollowLabel. R8 has the letters, and CX their end as an index from WORD.
	MOVL    const_runBefore(RUN), R8
	LZCNTL  R8, CX
	NEGQ    CX
	TESTL   $const_isIndented, LEADS
	JNZ     gap
	CMPQ    CX, $(8-const_lead)
	JLT     hidden
	MOVL    -4(WORD)(CX*1), AX
	ORL     $0x20202020, AX
	SHRL    $8, AX
	MOVQ    triage_endings(TRIAGE), DX
	HAS
	JCS     label
	LEAL    (const_lead-2)(CX), AX
	BTL     AX, R8
	JCS     gap
	MOVBLZX -2(WORD)(CX*1), AX
	MOVBLZX (WORD)(CX*1), BX
	TESTB   $1, triage_syntax(TRIAGE)(AX*1)
	JNZ     label
	TESTB   $2, triage_syntax(TRIAGE)(BX*1)
	JNZ     label
	JMP     gap

hidden:
	MOVB (8-const_lead)(WORD), AX
	CMPB AX, (16-const_lead)(WORD)
	JEQ  label
	ORB  (16-const_lead)(WORD), AX
	CMPB AX, $'*'
	JHI  gap

label:
	ORL $const_hasLabel, LEADS

gap:
	TESTL $const_afterGap, LEADS
	JZ    keep
	TESTL $const_nearStart, JOINTS
	JNZ   noGap
	TESTL $const_afterOddGap, LEADS
	JNZ   keep

	// mayFollowPiece
	MOVBLZX (WORD)(CX*1), AX
	CMPL    AX, $64
	JCC     open
	MOVQ    $const_closers, BX
	BTQ     AX, BX
	JCS     noGap

open:
	CMPQ CX, $(const_minRun-const_lead)
	JGE  starts
	CMPB (const_minRun-const_lead)(WORD), $' '
	JHI  starts
	MOVB -3(WORD), AX
	SUBB $'0', AX
	CMPB AX, $9
	JHI  keep

starts:
	LEAL    (R8)(R8*1), AX
	ANDNL   R8, AX, R8
	XORL    BX, BX
	MOVL    CX, AX
	ADDL    $(const_lead-const_minRun), AX
	CMOVLLT BX, AX
	BZHIL   AX, R8, AX
	XORL    AX, R8
	JZ      noGap
	LZCNTL  R8, AX
	ADDQ    AX, CX
	MOVQ    triage_starts(TRIAGE), DX
	CMPQ    CX, $2
	JGE     start
	NEGL    AX
	SUBL    $2, AX
	ANDL    $31, AX
	MOVBLZX -const_lead(WORD)(AX*1), AX
	SUBL    $'0', AX
	CMPL    AX, $9
	JHI     keep

start:
	TZCNTL R8, AX
	MOVL   -const_lead(WORD)(AX*1), AX
	ANDL   $0xffffff, AX
	HAS
	JCS    keep
	BLSRL  R8, R8
	JNZ    start

noGap:
	ANDL $~const_afterGap, LEADS

keep:
	// The suspect is written in any case, and counted if it is one.
	ANDL ofLength_possible(OF), LEADS
	MOVQ out-8(SP), DX
	MOVQ index-16(SP), AX
	MOVQ CODE, suspect_places(DX)
	MOVL LEADS, suspect_leads(DX)
	MOVL AX, suspect_word(DX)
	ORQ  CODE, SIGNS
	ORQ  LEADS, SIGNS
	NEGQ SIGNS
	SBBL AX, AX
	ANDL $suspect__size, AX
	ADDQ AX, out-8(SP)

next:
	ADDQ $const_runSize, RUN
	MOVQ index-16(SP), AX
	INCQ AX
	MOVQ AX, index-16(SP)
	CMPQ AX, end+40(FP)
	JLT  word
	MOVQ out-8(SP), AX
	SUBQ dst+8(FP), AX
	XORL DX, DX
	MOVL $suspect__size, CX
	DIVQ CX
	MOVQ AX, n+48(FP)
	RET
