; A shell on serial channel 0 that runs in two interrupt handlers. One receives each
; key, and the other sends the queued output. Between interrupts the CPU sleeps.
;
;   tlcs900 run examples/shell.asm

QUEUE   equ     1000h                   ; the output queue: 256 bytes, so a pointer's low byte wraps
head    equ     1100h                   ; points to where the next byte is queued
tail    equ     1104h                   ; points to the next byte to send; equals head if none
sending equ     1108h                   ; 1 while a frame is being sent
LINE    equ     1200h
MAX_LEN equ     60

        org     0ff0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0               ; disable the watchdog, which takes two writes
        ld      (WDCR),0b1h
        ld      (SYSCR1),0              ; full speed
        ld      (B2CS),83h              ; no waits
        lda     xwa,QUEUE
        ld      (head),xwa
        ld      (tail),xwa
        ld      (sending),0
        ld      (P8CR),1                ; P80 is TXD0; P81 is RXD0 already
        ld      (P8FC),1
        ld      (BR0ADD),2              ; 36 MHz / 64 / (4 + 14/16) = 115,385 bps
        ld      (BR0CR),44h
        ld      (SC0MOD1),81h           ; the channel keeps running during HALT
        ld      (SC0MOD0),29h           ; 8-bit UART, receiver on
        ld      (INTES0),21h            ; INTTX0 at level 2 can interrupt INTRX0 at level 1
        ld      c,0
        lda     xix,banner
        calr    print
        calr    prompt
        ei      0
sleep:  halt
        jr      sleep

; The INTRX0 handler. Between keys, XDE points to the end of the line and C holds the previous key.
on_key: ld      w,c
        ld      a,(SC0BUF)
        ld      c,a
        cp      wa,0d0ah                ; CR LF is one line end
        call    nz,edit
        reti

edit:   cp      a,13
        jr      z,enter
        cp      a,10
        jr      z,enter
        cp      a,8                     ; terminals send 8 or 127 for backspace
        jr      z,.erase
        cp      a,127
        jr      z,.erase
        cp      de,LINE+MAX_LEN
        ret     z
        ld      (xde+),a
        jrl     put
.erase: cp      de,LINE
        ret     z
        dec     1,xde
        lda     xix,rub_out
        jrl     print

; Calls the first command whose name begins the line, with XIX pointing to the rest of the line.
enter:  ld      (xde),0
        calr    new_line
        cp      de,LINE
        jr      z,prompt
        lda     xiy,commands
.entry: ld      xiz,(xiy+)
        lda     xix,LINE
.match: ld      a,(xiy+)
        cp      a,0
        jr      z,.found
        cp      a,(xix+)
        jr      z,.match
.skip:  cp      (xiy+),0
        jr      nz,.skip
        jr      .entry
.found: call    xiz
        calr    new_line
prompt: lda     xde,LINE
        lda     xix,ready
        bit     5,(SC0MOD0)
        jr      nz,print
        ret

help:   lda     xix,usage
        jr      print

port:   ld      w,(P7)                  ; try it with --pin P72=1
        sll     2,w
        ld      b,6
.pin:   ld      a,'0'
        sll     1,w
        adc     a,0
        calr    put
        djnz    b,.pin
        ret

quit:   res     5,(SC0MOD0)             ; with the receiver off, the last HALT ends the run
        lda     xix,bye
        jr      print

unknown:
        lda     xix,what
        jr      print

new_line:
        lda     xix,crlf
print:  ld      a,(xix+)                ; queues the text at XIX
        cp      a,0
        ret     z
        calr    put
        jr      print

; Queues the byte in A, and starts the channel if it is idle.
put:    ld      xhl,(head)
        ld      (xhl),a
        inc     1,l
.full:  cp      l,(tail)
        jr      z,.full
        push    sr
        di
        ld      (head),l
        cp      (sending),0
        call    z,send
        pop     sr
        ret

; The INTTX0 handler.
on_sent:
        push    xhl
        calr    send
        pop     xhl
        reti

send:   ld      (sending),0
        ld      xhl,(tail)
        cp      l,(head)
        ret     z
        ld      l,(xhl)
        ld      (SC0BUF),l
        inc     1,(tail)
        ld      (sending),1
        ret

command macro   name, routine
        dl      routine
        db      name,0
        endm

commands:
        command "help", help
        command "echo ", print
        command "port", port
        command "quit", quit
        dl      unknown
        db      0                       ; an empty name matches every line

banner: db      "TMP91C829 shell; try help\r\n",0
ready:  db      "> ",0
usage:  db      "help, echo TEXT, port (shows P75 to P70), quit",0
what:   db      "unknown command",0
bye:    db      "bye",0
rub_out: db     8," ",8,0
crlf:   db      "\r\n",0

        org     0ffff00h
        dl      reset
        org     0ffff84h
        dl      on_key
        dl      on_sent
