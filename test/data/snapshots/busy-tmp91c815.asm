; Keeps the TMP91C815's own blocks at work, and folds all that it sees into a sum, which it sends on channel 1.

sum     equ     1000h
rounds  equ     1004h
banked  equ     100000h

        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0
        ld      (WDCR),0B1h
        ld      (SYSCR1),0
        ld      (B2CS),83h
        ld      (P7ODE),06h
        ld      (P7CR),06h              ; SCL and SDA
        ld      (P7FC),06h
        ld      (P9FC),01h              ; KI0
        ld      (PCCR),09h              ; TXD0 and TXD1
        ld      (PCFC),09h
        ld      (PDFC),0FFh

        ld      (BR0CR),2
        ld      (SC0MOD0),29h
        ld      (BR1CR),2
        ld      (SC1MOD0),09h
        ld      (SBI0BR1),80h
        ld      (SBI0CR1),10h
        ld      (SBI0CR2),18h

        ld      (PAGER),0
        ld      (SECR),59h
        ld      (RESTR),80h             ; 16 Hz
        ld      (PAGER),08h
        ld      (PAGER),88h
        ld      (MELFL),4
        ld      (MELFH),80h
        ld      (ALMINT),02h            ; 512 Hz
        ld      (MELALMC),0C1h
        ld      (LCDSAL),11h            ; shift-register drivers show the RAM at 1000h
        ld      (LCDFFP),80
        ld      (LCDCTL),81h

        ld      (INTEALM01),10h
        ld      (INTERTCKEY),21h
        ld      (INTES0),03h
        ld      (INTES2LCD),04h
        ld      (DFMCR1),0Bh
        ei      0

round:  ld      (SBI0DBR),0A0h
        ld      (SBI0CR2),0F8h
        ld      a,(rounds)
        and     a,03h
        or      a,84h
        ld      (LOCAL0),a
        ld      wa,(sum)
        add     wa,(banked)
        ld      (banked),wa
        ld      (SC1BUF),a

        ld      (DFMCR0),50h
lock_up:
        bit     5,(DFMCR0)
        jr      nz,lock_up
        ld      (DFMCR0),80h
        ld      bc,2000
multiplied:
        djnz    bc,multiplied
        ld      (DFMCR0),0C0h
        ld      (DFMCR0),0
        incw    1,(rounds)
        jr      round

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
        org     0FFFF3Ch
        dl      handler                 ; INTALM1
        org     0FFFF5Ch
        dl      on_receive
        org     0FFFF70h
        dl      handler,handler,on_bus  ; INTKEY, INTRTC and INTSBI
