; Keeps records in eight pages of external RAM. Chip select 0 is moved to the page in use, and is set to a slow 8-bit
; bus while a record is copied to a display. That is about 7,000 changes a second, under a 1 kHz tick.
        include "start.inc"

FIRST   equ     20h                     ; A23 to A16 of the first page
DISPLAY equ     40h
LENGTH  equ     32
record  equ     1100h
ticks   equ     1000h

        vector  0,reset
        vector  50h,tick
        org     0FF0000h
reset:  start
        ld      (P6FC),05h
        ld      (MSAR0),FIRST
        ld      (MAMR0),07h             ; 64 KB
        ld      (TA01MOD),08h
        ld      (TA1REG),140
        ld      (INTETA01),10h
        ld      (TA01RUN),06h
        ei      0
next:   inc     1,xiz
        ld      wa,iz
        calr    locate
        ld      xhl,xix
        ld      xde,record
        ld      bc,LENGTH/2
        ldirw

        ld      xix,record
        ld      hl,(ticks)
        ld      b,LENGTH/2
.mix:   add     hl,(xix)
        rlc     3,hl
        xor     hl,iz
        ld      (xix+),hl
        djnz    b,.mix
        add     iy,hl

        ld      wa,iz
        add     wa,3
        calr    locate
        ld      xhl,record
        ld      b,LENGTH/2
.store: ld      wa,(xhl+)
        xor     (xix+),wa
        djnz    b,.store

        ld      (B0CS),0
        ld      (MSAR0),DISPLAY
        ld      (B0CS),88h              ; 8 bits, two waits
        ld      xix,DISPLAY<<16
        ld      xhl,record
        ld      b,LENGTH
.show:  ld      a,(xhl+)
        and     a,3Fh
        add     a,' '
        ld      (xix),a
        djnz    b,.show
        jr      next

; Maps the page that holds record WA, and points XIX at the record.
locate: ld      c,a
        and     c,7
        add     c,FIRST
        ld      (B0CS),0
        ld      (MSAR0),c
        ld      (B0CS),83h              ; 16 bits, no wait
        ld      b,0
        ld      qix,bc
        and     wa,7F8h
        sll     2,wa
        ld      ix,wa
        ret

tick:   incw    1,(ticks)
        reti
