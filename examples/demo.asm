; Draws the Mandelbrot set on serial channel 0, then halts.
;
;   tlcs900 run examples/demo.asm
;
; The chip's register names (WDMOD, SC0BUF ...) are predefined.

ONE     equ     1 << 12                 ; numbers are 4.12 fixed point
COLUMNS equ     72
ROWS    equ     23
STEP_X  equ     3 * ONE / COLUMNS
STEP_Y  equ     ONE / 10

; Multiplies two fixed-point numbers. The result is in `low`, the low half of the 32-bit register `wide`.
fixmul  macro   wide, low, first, second
        ld      low,first
        muls    wide,second
        sra     12,wide
        endm

        org     0FF0000h
reset:  ld      xsp,3000h               ; the top of the internal RAM
        ld      (WDMOD),0               ; disable the watchdog, which takes two writes
        ld      (WDCR),0B1h
        ld      (SYSCR1),0              ; full speed; the chip starts at 1/16 speed
        ld      (B2CS),83h              ; no wait states for the ROM
        ld      (P8CR),1                ; P80 is TXD0
        ld      (P8FC),1
        ld      (BR0CR),5               ; 112,500 baud at 36 MHz
        ld      (SC0MOD0),09h           ; 8-bit UART, clocked by the baud rate generator

        lda     xix,title
.title: ld      a,(xix+)
        cp      a,0
        jr      z,draw
        calr    send
        jr      .title

draw:   ld      iy,-(ROWS / 2) * STEP_Y
.row:   ld      ix,-(9 * ONE / 4)
        ld      c,COLUMNS
.point: calr    shade
        calr    send
        add     ix,STEP_X
        djnz    c,.point
        ld      a,'\n'
        calr    send
        add     iy,STEP_Y
        cp      iy,(ROWS / 2) * STEP_Y
        jr      le,.row
        halt                            ; no interrupt is enabled, so the run ends

; Returns in A the character for the point IX + i IY. Changes B, DE, HL, XWA and XIZ.
shade:  ld      de,0                    ; z = DE + i HL
        ld      hl,0
        ld      b,0
.again: fixmul  xwa,wa,de,de
        fixmul  xiz,iz,hl,hl
        add     xiz,xwa
        cp      xiz,4 * ONE
        jr      ge,.done                ; |z| has reached 2, so the point is outside the set
        add     wa,wa
        sub     wa,iz                   ; the real part of z * z
        muls    xhl,de
        sra     11,xhl                  ; the imaginary part of z * z
        add     hl,iy
        ld      de,wa
        add     de,ix
        inc     1,b
        cp      b,shades_end - shades - 1
        jr      ult,.again
.done:  lda     xiz,shades
        ld      a,(xiz+b)
        ret

; Sends the byte in A, and waits until it has been sent.
send:   ld      (SC0BUF),a
.wait:  bit     7,(INTES0)              ; INTTX0's request flag
        jr      z,.wait
        ld      (INTCLR),22h            ; clear that flag
        ret

title:  db      "Hello from the TMP91C829!\n\n", 0
shades: db      "    ..,,::;;--==++**##%%@"
shades_end:

        org     0FFFF00h                ; the reset vector
        dl      reset
