; Two pulse trains that need no help from the CPU, which sleeps between changes of duty.
;
;   P71 (TA1OUT)   8-bit PWM at 1,099 Hz, whose duty sweeps up and down: a breathing LED
;   P95 (TB0OUT0)  a servo signal from the 16-bit timer: a 1.5 ms pulse every 20 ms
;
;   tlcs900 run examples/pwm.asm --time 500ms --vcd pwm.vcd

FRAME   equ     22500                   ; 20 ms, in ticks of phiT4 at 36 MHz
PULSE   equ     1688                    ; 1.5 ms

        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0               ; stop the watchdog
        ld      (WDCR),0B1h
        ld      (SYSCR1),0              ; full speed

        ldw     (TB0RG0L),PULSE
        ldw     (TB0RG1L),FRAME
        ld      (TB0MOD),26h            ; count phiT4, and clear the counter at TB0RG1
        ld      (TB0FFCR),0CDh          ; start high, and invert at both matches
        ld      (P9FC),20h              ; P95 is TB0OUT0
        ld      (P9CR),20h
        ld      (TB0RUN),0Dh            ; run, also during HALT

        ld      b,1                     ; the duty, in 256ths
        ld      c,1                     ; the change of duty in each period
        ld      (TA01MOD),0F3h          ; PWM with a period of 256 ticks of phiT16
        ld      (TA0REG),b
        ld      (TA1FFCR),06h           ; start high, and invert at the match and the overflow
        ld      (P7FC),02h              ; P71 is TA1OUT
        ld      (P7CR),02h
        ld      (INTETA01),1            ; INTTA0 at level 1
        ld      (TA01RUN),8Dh           ; run, also during HALT, with the double buffer
        ei      0
.sleep: halt
        jr      .sleep

; INTTA0: a period has ended. The double buffer holds the new duty until the next period ends, so no pulse is cut short.
overflow:
        add     b,c
        ld      (TA0REG),b
        cp      b,1                     ; the duty must stay within 1 to 255
        jr      z,.turn
        cp      b,255
        jr      nz,.done
.turn:  neg     c
.done:  reti

        org     0FFFF00h
        dl      reset
        org     0FFFF4Ch                ; INTTA0
        dl      overflow
