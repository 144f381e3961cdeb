; Firmware for chip.json. It starts the window watchdog and then hangs. After the reset it prints what happened.

        org     0ff0000h
start:  ld      xsp,3000h
        ld      (WDMOD),0               ; switch the chip's own watchdog off
        ld      (WDCR),0b1h
        ld      (P8CR),01h              ; connect TXD0 to P80
        ld      (P8FC),01h
        ld      (BR0CR),02h
        ld      (SC0MOD0),09h           ; 8-bit UART

        bit     0,(WWSTAT)
        jr      nz,recover
        lda     xhl,(started)
        call    print
        ld      (WWFEED),0              ; start the window watchdog, and never feed it
hang:   jr      hang

recover:
        lda     xhl,(was_reset)
        call    print
        halt

print:  ld      a,(xhl+)
        cp      a,0
        ret     z
        ld      (SC0BUF),a
busy:   bit     7,(INTES0)
        jr      z,busy
        ld      (INTCLR),22h            ; clear the flag of INTTX0
        jr      print

started:
        db      "started",10,0
was_reset:
        db      "reset by the watchdog",10,0

        org     0ffff00h
        dl      start
