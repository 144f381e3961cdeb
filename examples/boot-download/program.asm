; What host.mjs downloads. It runs from the internal RAM, and finds the chip as
; the loader left it: at full speed, with no watchdog and channel 0 set up.

        org     1060h                   ; the loader jumps to the first address that it is sent
start:  lda     xix,text
next:   ld      a,(xix+)
        cp      a,0
        jr      z,done
        ld      (SC0BUF),a
busy:   bit     7,(INTES0)              ; INTTX0's flag
        jr      z,busy
        ld      (INTCLR),22h
        jr      next
done:   ld      (SC0MOD1),81h           ; let the last stop bit out during HALT
        halt

text:   db      "Hello from RAM\n",0
