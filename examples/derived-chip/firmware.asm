; Firmware for my-chip.json. It waits for a timer, then prints the CRC of "123456789" on serial channel 2.

        org     0ff0000h
start:  ld      xsp,3000h
        ld      (WDMOD),0
        ld      (WDCR),0b1h             ; my-chip.json moves this register
        ld      (BR2CR),02h             ; set up the new serial channel
        ld      (SC2MOD0),09h           ; 8-bit UART

        ld      (TA01MOD),01h
        ld      (TA0REG),100
        ld      (TA01RUN),14h           ; start the prescaler and TMRA0, whose bit has moved
wait:   bit     3,(INTETA01)
        jr      z,wait
        ld      (TA01RUN),0

        lda     xhl,(digits+1)
        ld      b,9
feed:   ld      a,(xhl+)
        ld      (CRCIN),a               ; the new CRC peripheral
        djnz    b,feed

        ld      a,(CRCOUT)
        srl     4,a
        call    digit
        ld      a,(CRCOUT)
        call    digit
        ld      a,10
        call    send
        halt

digit:  and     a,0fh
        lda     xhl,(digits)
        ld      a,(xhl+a)
send:   ld      (SC2BUF),a
busy:   bit     7,(INTES2)
        jr      z,busy
        ld      (INTCLR),98h/4          ; clear INTTX2's flag: the code is its vector / 4
        ret

digits: db      "0123456789ABCDEF"

        org     0ffff00h
        dl      start
