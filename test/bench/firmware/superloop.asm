; An appliance's main loop: feeds the watchdog, scans a keypad, filters an AD reading, sets a PWM duty. 1 kHz tick.
        include "start.inc"
        vector  0,reset
        vector  50h,tick
        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (ADMOD1),80h
        ld      (B2CS),83h
        ld      (SYSCR1),0
        ld      (P7CR),0Fh
        ld      (TA01MOD),08h
        ld      (TA1REG),140
        ld      (INTETA01),10h
        ld      (TA01RUN),06h
        ld      (TA23MOD),0E1h
        ld      (TA2REG),40h
        ld      (TA23RUN),85h
        ld      (ADMOD0),05h
        ei      0
loop:   ld      (WDCR),4Eh
        ld      c,0Eh
        ld      xix,1100h
        ld      b,4
row:    ld      (P7),c
        nop
        ld      a,(PA)
        cp      a,(xix)
        jr      z,same
        inc     1,(xix+4)
same:   ld      (xix+),a
        rlc     1,c
        djnz    b,row
        ld      wa,(ADREG04L)
        srl     6,wa
        calr    filter
        or      a,1
        ld      (TA2REG),a
        ld      wa,(1200h)
        cp      wa,(1202h)
        jr      z,loop
        ld      (1202h),wa
        calr    digits
        jr      loop
filter: ld      hl,(1204h)
        muls    xhl,7
        add     hl,wa
        sra     3,hl
        ld      (1204h),hl
        ld      wa,hl
        srl     2,wa
        ret
digits: ld      xiy,1210h
        ld      b,5
digit:  extz    xwa
        div     xwa,10
        ld      de,qwa
        add     e,'0'
        ld      (xiy+),e
        djnz    b,digit
        ret
tick:   incw    1,(1200h)
        reti
