; Keeps the TMP91FY42's own blocks at work, and folds all that it sees into a sum, which it sends on channel 1.

sum     equ     1000h
rounds  equ     1004h
in_ram  equ     2000h
flash   equ     0FC0000h

        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0
        ld      (WDCR),0B1h
        ld      (SYSCR1),0
        ld      (SYSCR0),0E0h           ; starts fs
        ld      (ODE),0Ch
        ld      (P6CR),16h              ; SCOUT, SCL and SDA
        ld      (P6FC),16h
        ld      (P7CR),20h              ; TA7OUT
        ld      (P7FC),20h
        ld      (P8CR),40h              ; TB1OUT0, and INT7 with TB1IN0
        ld      (P8FC),50h
        ld      (P9),3Fh
        ld      (P9CR),0C9h             ; TXD0 and TXD1
        ld      (P9FC),09h

        ld      (BR0CR),2
        ld      (SC0MOD0),29h
        ld      (SIRCR),32h             ; IrDA, both ways
        ld      (BR1CR),2
        ld      (SC1MOD0),09h
        ld      (SBI0BR1),80h
        ld      (SBI0CR1),10h
        ld      (SBI0CR2),18h

        ld      (TA67MOD),0D1h          ; PWM
        ld      (TA6REG),20
        ld      (TA7FFCR),0Ah
        ld      (TA67RUN),0Dh
        ld      (TB1MOD),31h            ; captures at both edges of TB1IN0
        ld      (TB1FFCR),0F3h
        ld      (TB1RUN),0Dh
        ld      (RTCCR),07h

        ld      (INTE78),02h
        ld      (INTES0),03h
        ld      (INTES2RTC),14h
        lda     xhl,program_word
        lda     xde,in_ram
        ld      bc,program_end-program_word
        ldir
        ei      0

round:  ld      (SBI0DBR),0A0h
        ld      (SBI0CR2),0F8h
        ld      wa,(TB1CP0L)
        add     (sum),wa
        ld      a,(sum)
        ld      (SC0BUF),a
        ld      (SC1BUF),a
        di
        call    in_ram
        ei      0
        ld      bc,1000
pause:  djnz    bc,pause
        di
        ld      (SYSCR1),08h            ; SLOW mode
        incw    1,(rounds)
        ld      (SYSCR1),0
        ei      0
        jr      round

; Programs the sum into the next word of the flash, and counts the polls. It runs in RAM.
program_word:
        lda     xde,flash
        ld      (xde+0AAAh),0AAh
        ld      (xde+554h),55h
        ld      (xde+0AAAh),0A0h
        add     de,(rounds)
        add     de,(rounds)
        ld      wa,(sum)
        ld      (xde),wa
poll:   incw    1,(sum)
        cp      wa,(xde)
        jr      nz,poll
        ret
program_end:

; Every interrupt mixes the place that it met into the sum.
handler:
        push    xwa
        ld      xwa,(xsp+4)
        add     (sum),xwa
        rlcw    (sum)
        pop     xwa
        reti

; Ends the transfer on the I2C bus, which nobody has answered.
on_bus: push    wa
        ld      a,(SBI0SR)
        add     (sum),a
        ld      (SBI0CR2),0D8h
        pop     wa
        reti

on_receive:
        push    wa
        ld      a,(SC0BUF)
        add     (sum),a
        pop     wa
        reti

        org     0FFFF00h
        dl      reset
        org     0FFFF44h
        dl      handler                 ; INT7
        org     0FFFF84h
        dl      on_receive
        org     0FFFF94h
        dl      on_bus,handler          ; INTSBI and INTRTC
