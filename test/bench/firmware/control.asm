; A 35 kHz PI controller: at the end of each PWM period it reads AN0, starts the next conversion and sets the duty.
; The main loop sweeps the set point, watches a fault input and feeds the watchdog. Try --analog AN0=2.5.
        include "start.inc"

target  equ     1000h
integral equ    1002h
error   equ     1004h
periods equ     1006h
seen    equ     1008h
slope   equ     100Ah
worst   equ     100Ch

        vector  0,reset
        vector  54h,period
        org     0FF0000h
reset:  start
        ld      (ADMOD1),80h
        ld      (WDCR),4Eh
        ld      (WDMOD),80h
        ldw     (target),512
        ldw     (slope),3
        ld      (P7CR),24h              ; P72 is TA3OUT, and P75 a lamp
        ld      (P7FC),04h
        ld      (TA23MOD),0E1h          ; PWM, 128 ticks
        ld      (TA2REG),64
        ld      (TA3FFCR),0Ah
        ld      (INTETA23),05h
        ld      (ADMOD0),01h
        ld      (TA23RUN),85h
        ei      0
loop:   ld      (WDCR),4Eh
        bit     7,(PA)                  ; overcurrent
        jr      z,.sound
        ldw     (integral),0
.sound: ld      wa,(error)
        cp      wa,0
        jr      ge,.above
        neg     wa
.above: cp      wa,(worst)
        jr      ule,.lamp
        ld      (worst),wa
.lamp:  cp      wa,40
        stcf    5,(P7)                  ; lit while the error is small
        ld      wa,(periods)
        cp      wa,(seen)
        jr      z,loop
        ld      (seen),wa
        ld      wa,(target)
        add     wa,(slope)
        ld      (target),wa
        sub     wa,412
        cp      wa,200
        jr      c,loop
        ld      wa,(slope)
        neg     wa
        ld      (slope),wa
        jr      loop

period: push    xwa
        push    xde
        ld      de,(ADREG04L)
        ld      (ADMOD0),01h
        srl     6,de
        ld      wa,(target)
        sub     wa,de
        ld      (error),wa
        ld      de,(integral)
        add     de,wa
        cp      de,2000
        jr      gt,.wound
        cp      de,-2000
        jr      lt,.wound
        ld      (integral),de
.wound: muls    xwa,22
        add     wa,de
        sra     6,wa
        add     wa,64
        cp      wa,1
        jr      ge,.floor
        ld      wa,1
.floor: cp      wa,127
        jr      le,.duty
        ld      wa,127
.duty:  ld      (TA2REG),a
        incw    1,(periods)
        pop     xde
        pop     xwa
        reti
