; A data logger without interrupts: converts AN0 to AN3 one at a time, and sends each result as decimal text on
; serial channel 1 at 1,125,000 bps. It polls for everything, and looks for a command after each line.
        include "start.inc"

text    equ     1100h

        vector  0,reset
        org     0FF0000h
reset:  start
        ld      (ADMOD1),80h
        ld      (P8CR),10h
        ld      (P8FC),10h
        ld      (P7CR),01h
        ld      (SC1MOD0),2Ah           ; 8-bit UART on fSYS, receiver on
        ld      (SC1BUF),'>'
        ld      b,20                    ; the reference settles
.wait:  djnz    b,.wait
line:   ld      c,0
        ld      xix,ADREG04L
.next:  ld      a,c
        or      a,80h
        ld      (ADMOD1),a
        ld      hl,0
        ld      b,4                     ; oversample
.start: ld      (ADMOD0),01h
.busy:  bit     7,(ADMOD0)
        jr      z,.busy
        ld      wa,(xix)
        srl     6,wa
        add     hl,wa
        djnz    b,.start
        add     hl,iz                   ; a dither
        and     hl,0FFFh
        calr    number
        ld      a,','
        calr    put
        inc     2,xix
        inc     1,c
        cp      c,4
        jr      c,.next
        ld      a,10
        calr    put
        chg     0,(P7)
        inc     1,xiz
        bit     3,(INTES1)
        jr      z,line
        ld      a,(SC1CR)
        and     a,1Ch
        ld      a,(SC1BUF)
        call    z,put
        jr      line

; Sends HL without leading zeros.
number: ld      xiy,text
.digit: extz    xhl
        div     xhl,10
        ld      wa,qhl
        add     a,'0'
        ld      (xiy+),a
        cp      hl,0
        jr      nz,.digit
.send:  ld      a,(-xiy)
        calr    put
        cp      xiy,text
        jr      nz,.send
        ret

put:    bit     7,(INTES1)
        jr      z,put
        ld      (INTCLR),24h
        ld      (SC1BUF),a
        ret
