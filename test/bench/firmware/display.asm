; A clock with a multiplexed display, which halts between ticks. A 16 kHz handler in register bank 3 scans and dims four
; digits. It interrupts a 2 kHz handler in bank 2, which reads keys and counts. The main loop draws the count.
        include "start.inc"

shown   equ     1000h                   ; the segments of each digit
count   equ     1004h
changed equ     1006h
keys    equ     1008h                   ; the last eight samples of each of four keys
brightness equ  100Ch

        vector  0,reset
        vector  4Ch,scan
        vector  58h,tick
        org     0FF0000h
reset:  start
        ld      (P8CR),0FFh             ; segments
        ld      (P7CR),0Fh              ; digits
        ld      (brightness),3
        ld      xhl3,shown
        ld      bc3,0
        ld      (TA01MOD),02h
        ld      (TA0REG),70
        ld      (TA23MOD),08h
        ld      (TA3REG),140
        ld      (INTETA01),05h
        ld      (INTETA23),20h
        ld      (TA01RUN),0Dh           ; both run in IDLE2
        ld      (TA23RUN),0Eh
        ei      0
sleep:  halt
        tset    0,(changed)             ; 0 means that the count has changed
        jr      nz,sleep
        ld      wa,(count)
        ld      xix,shown
        lda     xiy,font
        ld      b,4
.digit: extz    xwa
        div     xwa,10
        ld      de,qwa
        ld      e,(xiy+de)
        ld      (xix+),e
        djnz    b,.digit
        jr      sleep

; B counts the four slots of a digit, and C is the digit.
scan:   ldf     3
        inc     1,b
        and     b,3
        jr      nz,.dim
        ld      (P7),0Fh
        inc     1,c
        and     c,3
        ld      a,(xhl+c)
        ld      (P8),a
        ld      a,c
        ld      w,0Fh
        rcf
        stcf    a,w
        ld      (P7),w
        reti
.dim:   cp      b,(brightness)
        jr      c,.lit
        or      (P7),0Fh
.lit:   reti

tick:   ldf     2
        ld      a,(PA)
        ld      xhl,keys
        ld      b,4
.key:   srl     1,a
        rl      (xhl)
        cp      (xhl+),7Fh              ; just pressed
        jr      nz,.same
        ld      (brightness),b
.same:  djnz    b,.key
        ld      wa,(count)
        inc     1,wa
        cp      wa,10000
        jr      c,.store
        ld      wa,0
.store: ld      (count),wa
        res     0,(changed)
        reti

font:   db      3Fh,06h,5Bh,4Fh,66h,6Dh,7Dh,07h,7Fh,6Fh
