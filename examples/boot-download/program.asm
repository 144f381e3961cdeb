; The program that host.mjs downloads. It runs from the internal RAM. The loader has
; already selected full speed, disabled the watchdog and set up serial channel 0.

        org     1060h                   ; the loader jumps to the first address that it loaded
start:  lda     xix,text
next:   ld      a,(xix+)
        cp      a,0
        jr      z,done
        ld      (SC0BUF),a
busy:   bit     7,(INTES0)              ; INTTX0's request flag
        jr      z,busy
        ld      (INTCLR),22h
        jr      next
done:   ld      (SC0MOD1),81h           ; run during HALT, to finish the last stop bit
        halt

text:   db      "Hello from RAM\n",0
