; Banked code and data, for --board overlays.json. Two ROMs, on chip selects 0 and 1, take turns in one window, and are
; called through a trampoline. Port 2 gives A16 and A17 of a RAM on chip select 3. There is a 1 kHz tick.
        include "start.inc"

WINDOW  equ     400000h                 ; where either ROM runs
DATA    equ     100000h
WORDS   equ     48
ticks   equ     1000h

        vector  0,reset
        vector  50h,tick
        org     0FF0000h
reset:  start
        ld      (MSAR2),0FFh
        ld      (MAMR2),01h             ; 64 KB
        ld      (B2CS),0C3h
        ld      (MSAR0),WINDOW>>16
        ld      (MAMR0),07h
        ld      (MSAR1),WINDOW>>16
        ld      (MAMR1),03h
        ld      (MSAR3),DATA>>16
        ld      (MAMR3),01h
        ld      (B3CS),83h
        ld      (P6FC),0Fh
        ld      (P2FC),0FCh
        ld      (TA01MOD),08h
        ld      (TA1REG),140
        ld      (INTETA01),10h
        ld      (TA01RUN),06h
        ei      0
next:   inc     1,xiz
        ld      wa,iz
        or      a,0FCh
        ld      (P2),a
        calr    first
        ld      wa,iz
        inc     1,a
        or      a,0FCh
        ld      (P2),a
        calr    second
        add     iy,hl
        jr      next

first:  ld      (B1CS),0
        ld      (B0CS),81h
        jr      enter
second: ld      (B0CS),0
        ld      (B1CS),81h
enter:  ld      xix,DATA
        jp      WINDOW

tick:   incw    1,(ticks)
        reti

; The first ROM fills a page of data with a pseudo-random sequence. Its jumps are relative, so it runs in the window.
        org     200000h
        ld      hl,(ticks)
        add     hl,iz
        ld      b,WORDS
fill:   calr    random
        ld      (xix+),hl
        djnz    b,fill
        ret
random: srl     1,hl
        ret     nc
        xor     hl,0B400h
        ret

; The second ROM gives a page's checksum in HL.
        org     300000h
        ld      hl,0
        ld      de,0
        ld      b,WORDS
check:  add     de,(xix+)
        adc     de,0
        add     hl,de
        adc     hl,0
        djnz    b,check
        ret
