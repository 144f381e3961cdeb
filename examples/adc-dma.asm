; Micro DMA collects 16 conversions of AN0 into a buffer. The CPU then prints their mean, and halts.
;
;   tlcs900 run examples/adc-dma.asm --analog AN0=1.25

SAMPLES equ     16
buffer  equ     1000h                   ; a word for each sample
full    equ     buffer + 2 * SAMPLES

        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0               ; stop the watchdog
        ld      (WDCR),0B1h
        ld      (SYSCR1),0              ; full speed
        ld      (ADMOD1),80h            ; select AN0; the reference settles during the next 3 us
        ld      (P8CR),1                ; P80 is TXD0
        ld      (P8FC),1
        ld      (BR0CR),5               ; 112,500 baud at 36 MHz
        ld      (SC0MOD0),09h           ; 8-bit UART, clocked by the baud rate generator

        lda     xwa,ADREG04L
        ldc     dmas0,xwa
        lda     xwa,buffer
        ldc     dmad0,xwa
        ld      wa,SAMPLES
        ldc     dmac0,wa
        ld      a,01h                   ; move words, and increment the destination
        ldc     dmam0,a
        ld      (DMA0V),27h             ; INTAD starts micro DMA channel 0
        ld      (INTETC01),1            ; INTTC0 at level 1
        ld      (full),0
        ei      0

        ld      (ADMOD0),05h            ; start converting in repeat mode
.wait:  cp      (full),0                ; poll, because micro DMA does not run during HALT
        jr      z,.wait
        di

        lda     xix,buffer
        ld      hl,0
        ld      b,SAMPLES
.add:   ld      wa,(xix+)
        srl     6,wa                    ; the result is in the top 10 bits
        add     hl,wa
        djnz    b,.add
        mul     xhl,5000                ; to millivolts: 1,024 steps are 5,000 mV
        srl     14,xhl                  ; divide by 1,024 steps and by 16 samples

        ld      de,1000                 ; print four digits
.digit: div     xhl,de
        ld      a,l
        add     a,'0'
        calr    send
        srl     16,xhl                  ; the remainder
        extz    xde
        div     xde,10
        cp      de,0
        jr      nz,.digit
        lda     xix,unit
.text:  ld      a,(xix+)
        calr    send
        cp      a,'\n'
        jr      nz,.text
        halt

; Sends the byte in A, and waits until it has been sent.
send:   ld      (SC0BUF),a
.wait:  bit     7,(INTES0)              ; INTTX0's request flag
        jr      z,.wait
        ld      (INTCLR),22h            ; clear that flag
        ret

; The INTTC0 handler: micro DMA channel 0 has moved the last sample.
gathered:
        ld      (ADMOD0),0              ; stop converting
        ld      (full),1
        reti

unit:   db      " mV\n"

        org     0FFFF00h
        dl      reset
        org     0FFFFA0h                ; INTTC0
        dl      gathered
