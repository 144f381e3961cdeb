; A stepper motor and a software UART on the free-running 16-bit timer. Each interrupt sets its next compare value: one
; ramps the motor between 5,000 and 20,000 steps a second, and one sends bits at 19,200 bps. The main loop reads the
; counter by capture, to debounce a limit switch.
        include "start.inc"

SLOWEST equ     900                     ; timer ticks of a step
FASTEST equ     225
BIT_TIME equ    234
stepAt  equ     1000h
delay   equ     1002h
change  equ     1004h
position equ    1006h
bitAt   equ     1008h
frame   equ     100Ah                   ; the bits that are still to be sent
sampled equ     100Ch
history equ     100Eh
latency equ     1010h

; Reads the counter into WA.
now     macro
        ld      (TB0MOD),01h
        ld      wa,(TB0CP0L)
        endm

        vector  0,reset
        vector  6Ch,step
        vector  70h,shift
        org     0FF0000h
reset:  start
        ld      (P7CR),0Fh
        ld      (P9CR),01h
        ldw     (delay),SLOWEST
        ldw     (change),-3
        ldw     (stepAt),SLOWEST
        ldw     (TB0RG0L),SLOWEST
        ldw     (bitAt),BIT_TIME
        ldw     (TB0RG1L),BIT_TIME
        ld      (TB0MOD),21h
        ld      (INTETB0),54h
        ld      (TB0RUN),05h
        ei      0
loop:   di
        now
        ei      0
        ld      de,wa
        sub     wa,(sampled)
        cp      wa,450
        jr      c,.report
        ld      (sampled),de
        ldcf    0,(PA)
        rl      (history)
        cp      (history),0FFh
        jr      nz,.report
        ldw     (position),0
.report:
        cpw     (frame),0
        jr      nz,loop
        ld      a,(position)
        ld      w,1                     ; the stop bit
        add     wa,wa                   ; the start bit
        ld      (frame),wa
        inc     1,xiz
        jr      loop

step:   push    xwa
        push    xix
        now
        sub     wa,(stepAt)
        cp      wa,(latency)
        jr      ule,.turn
        ld      (latency),wa
.turn:  incw    1,(position)
        ld      a,(position)
        and     a,7
        lda     xix,phases
        ld      a,(xix+a)
        ld      (P7),a
        ld      wa,(delay)
        add     wa,(change)
        ld      (delay),wa
        add     (stepAt),wa
        ld      ix,(stepAt)
        ld      (TB0RG0L),ix
        sub     wa,FASTEST+1
        cp      wa,SLOWEST-FASTEST-1
        jr      c,.done
        ld      wa,(change)
        neg     wa
        ld      (change),wa
.done:  pop     xix
        pop     xwa
        reti

shift:  push    wa
        cpw     (frame),0
        jr      z,.idle
        srlw    (frame)
        stcf    0,(P9)
.idle:  ld      wa,(bitAt)
        add     wa,BIT_TIME
        ld      (bitAt),wa
        ld      (TB0RG1L),wa
        pop     wa
        reti

phases: db      1,3,2,6,4,0Ch,8,9
