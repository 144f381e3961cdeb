; Micro DMA fills two buffers in turn with AN0, at 54,000 samples a second, and plays a ramp on port 7 at 45,000.
; The end interrupt finds each buffer's level and peak. The main loop filters the buffer and drives a bar graph.
        include "start.inc"

SAMPLES equ     32
STEPS   equ     64
buffers equ     1100h                   ; two of SAMPLES words
ramp    equ     1200h
filling equ     1000h                   ; the address of the buffer that is being filled
level   equ     1004h
peak    equ     1006h
smooth  equ     1008h

        vector  0,reset
        vector  0A0h,filled
        vector  0A4h,played
        org     0FF0000h
reset:  start
        ld      (ADMOD1),80h
        ld      (P7CR),3Fh
        ld      (P9CR),78h
        ld      xix,ramp
        ld      b,STEPS
.ramp:  ld      (xix+),b
        djnz    b,.ramp

        lda     xwa,ADREG04L
        ldc     dmas0,xwa
        ld      a,01h                   ; words, to a rising address
        ldc     dmam0,a
        ld      xwa,buffers
        calr    record
        lda     xwa,P7
        ldc     dmad1,xwa
        ld      a,08h                   ; bytes, from a rising address
        ldc     dmam1,a
        calr    play
        ld      (INTETC01),32h
        ld      (TA01MOD),01h
        ld      (TA0REG),100
        ld      (TA01RUN),05h
        ld      (ADMOD0),0Dh            ; repeat, with INTAD after every fourth conversion
        ei      0

loop:   ld      xix,(filling)
        xor     ix,2*SAMPLES
        ld      hl,(smooth)
        ld      b,SAMPLES
.tap:   ld      wa,(xix+)
        srl     2,wa
        sub     wa,hl
        sra     3,wa
        add     hl,wa
        djnz    b,.tap
        ld      (smooth),hl
        ld      a,h
        add     a,a
        ld      (P9),a
        jr      loop

; Starts to fill the buffer at XWA.
record: ld      (filling),xwa
        ldc     dmad0,xwa
        ld      wa,SAMPLES
        ldc     dmac0,wa
        ld      (DMA0V),27h
        ret

play:   lda     xwa,ramp
        ldc     dmas1,xwa
        ld      wa,STEPS
        ldc     dmac1,wa
        ld      (DMA1V),13h
        ret

filled: push    xwa
        push    xbc
        push    xde
        push    xix
        ld      xix,(filling)
        ld      xwa,xix
        xor     wa,2*SAMPLES
        calr    record
        ld      de,0
        ldw     (peak),0
        ld      b,SAMPLES
.sum:   ld      wa,(xix+)
        srl     6,wa
        add     de,wa
        cp      wa,(peak)
        jr      ule,.lower
        ld      (peak),wa
.lower: djnz    b,.sum
        srl     5,de
        ld      (level),de
        inc     1,xiz
        pop     xix
        pop     xde
        pop     xbc
        pop     xwa
        reti

played: push    xwa
        calr    play
        inc     1,xiy
        pop     xwa
        reti
