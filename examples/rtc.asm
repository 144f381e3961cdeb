; The TMP91C815's real-time clock keeps time while the rest of the chip sleeps in IDLE1. The 1 Hz interrupt wakes the
; CPU to show the start of a leap day. Then the chip sleeps for 31 hours, until an alarm rings.
;
;   tlcs900 run --chip tmp91c815 examples/rtc.asm

PAGE1   equ     01h                     ; PAGER: show the alarm's registers
ALARM   equ     04h                     ; PAGER: ENAALM
COUNT   equ     08h                     ; PAGER: ENATMR
WAKE    equ     80h                     ; PAGER: INTENA
NO_1HZ  equ     80h                     ; RESTR: DIS1HZ
NO_16HZ equ     40h                     ; RESTR: DIS16HZ
RSTTMR  equ     20h                     ; RESTR: begin a whole second
RSTALM  equ     10h                     ; RESTR: let every column of the alarm match any value

        org     0FF0000h
reset:  ld      xsp,3000h
        ld      (WDMOD),0               ; stop the watchdog
        ld      (WDCR),0B1h
        ld      (SYSCR1),0              ; full speed
        set     6,(SYSCR0)              ; XTEN: the 32 kHz oscillator runs
        ld      (SYSCR2),29h            ; HALT enters IDLE1, and the pins stay driven

        ld      (PCFC),01h              ; PC0 is TXD0
        ld      (PCCR),01h
        ld      (BR0CR),13              ; 19,200 bps at 16 MHz
        ld      (SC0MOD0),09h           ; an 8-bit UART

        ld      (RESTR),NO_16HZ+RSTTMR  ; a reset does not touch the RTC, so set all of it
        ld      (PAGER),COUNT           ; let out a carry that the RTC may be holding
        ld      (PAGER),PAGE1
        ld      (MONTHR),1              ; the 24-hour clock
        ld      (YEARR),0               ; this is a leap year
        ld      (PAGER),0
        ld      (YEARR),24h             ; Wednesday, 28 February 2024, 23:59:58
        ld      (MONTHR),02h
        ld      (DATER),28h
        ld      (DAYR),3
        ld      (HOURR),23h
        ld      (MINR),59h
        ld      (SECR),58h
        ld      (RESTR),NO_16HZ+RSTTMR
        ld      (PAGER),COUNT
        ld      (PAGER),COUNT+WAKE

        ld      (INTERTCKEY),1          ; INTRTC at level 1
        ei      0
        ld      b,4
.tick:  halt
        djnz    b,.tick

        ld      (PAGER),COUNT+PAGE1     ; the alarm: 07:30 on the first day of a month
        ld      (RESTR),NO_1HZ+NO_16HZ+RSTALM
        ld      (DATER),01h
        ld      (HOURR),07h
        ld      (MINR),30h
        ld      (PAGER),COUNT+ALARM
        ld      (PAGER),COUNT+ALARM+WAKE
        halt

        ld      (PAGER),COUNT           ; nothing can end this HALT, so the run ends
        halt

; INTRTC: prints the time. The next carry is at least half a second away, so the columns cannot change meanwhile.
show:   ld      xhl,format
.next:  ld      a,(xhl+)
        cp      a,0
        jr      z,.done
        call    put
        ld      ix,(xhl+)
        cp      ix,0
        jr      z,.next
        extz    xix
        ld      a,(xix)
        call    put_bcd
        jr      .next
.done:  reti

; Prints the two digits in A.
put_bcd:
        push    a
        srl     4,a
        call    .digit
        pop     a
.digit: and     a,0Fh
        add     a,'0'
put:    ld      (SC0BUF),a
.wait:  bit     7,(INTES0)
        jr      z,.wait
        ld      (INTCLR),18h            ; INTTX0
        ret

; Each entry is a character, and the register to print after it, or 0.
entry   macro   character,register
        db      character
        dw      register
        endm

format: entry   '2',0
        entry   '0',YEARR
        entry   '-',MONTHR
        entry   '-',DATER
        entry   ' ',HOURR
        entry   ':',MINR
        entry   ':',SECR
        entry   10,0
        db      0

        org     0FFFF00h
        dl      reset
        org     0FFFF74h                ; INTRTC
        dl      show
