; A software I2C master at about 100 kHz, which reads a sensor and writes the reading to a port expander.
; A line is pulled low by making its pin an output. The pull-ups are outside the chip: --pin P93=1 --pin P94=1.
        include "start.inc"

SCL     equ     3                       ; bits of port 9
SDA     equ     4
SENSOR  equ     90h
EXPANDER equ    40h
outputs equ     1000h                   ; a copy of P9CR, which cannot be read
reading equ     1002h
ticks   equ     1004h

low     macro   line
        set     line,(outputs)
        ld      w,(outputs)
        ld      (P9CR),w
        endm

release macro   line
        res     line,(outputs)
        ld      w,(outputs)
        ld      (P9CR),w
        endm

        vector  0,reset
        vector  50h,tick
        org     0FF0000h
reset:  start
        ld      (P9),0
        ld      (outputs),0
        ld      (TA01MOD),08h           ; 1 kHz
        ld      (TA1REG),140
        ld      (INTETA01),10h
        ld      (TA01RUN),06h
        ei      0
poll:   ld      a,SENSOR
        calr    open
        ld      a,0                     ; the sensor's result register
        calr    send
        ld      a,SENSOR|1
        calr    open
        ld      c,0
        calr    receive
        ld      (reading+1),a
        ld      c,1
        calr    receive
        ld      (reading),a
        calr    close

        ld      a,EXPANDER
        calr    open
        ld      a,(reading+1)
        xor     a,(ticks)
        calr    send
        calr    close
        inc     1,xiz
        jr      poll

; A start condition, and the address in A.
open:   release SDA
        calr    rise
        low     SDA
        calr    pause
        low     SCL
; Sends A. XIY counts the bytes that nobody acknowledges.
send:   ld      b,8
.bit:   sla     1,a
        calr    clock
        djnz    b,.bit
        scf
        calr    clock
        ret     nc
        inc     1,xiy
        ret

; Receives into A, and acknowledges unless C is 1.
receive:
        ld      b,8
.bit:   scf
        calr    clock
        rl      1,a
        djnz    b,.bit
        srl     1,c
; One clock pulse: sends the carry flag, and samples SDA into it.
clock:  jr      c,.one
        low     SDA
        jr      .pulse
.one:   release SDA
.pulse: calr    rise
        ldcf    SDA,(P9)
        low     SCL
        ret

close:  low     SDA
        calr    rise
        release SDA
        ret

; Releases SCL, and waits a while if a slave stretches the clock.
rise:   release SCL
        ld      e,20
.held:  bit     SCL,(P9)
        jr      nz,pause
        djnz    e,.held
pause:  ld      e,3
.wait:  djnz    e,.wait
        ret

tick:   incw    1,(ticks)
        reti
