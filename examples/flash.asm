; Erases a sector of the TMP91FY42's flash, programs a text into it, and reports each step on serial channel 0.
; The flash cannot be read while it works, so the routines that give it commands are copied to RAM and run there.
;
;   tlcs900 run --chip tmp91fy42 examples/flash.asm

FLASH   equ     0FC0000h
COMMAND equ     FLASH + 0AAAh
UNLOCK  equ     FLASH + 554h
SECTOR  equ     FLASH + 1000h           ; sector 1, which holds no code
RAM     equ     1000h

; The two cycles that every command begins with.
unlock  macro
        ld      (COMMAND),0AAh
        ld      (UNLOCK),55h
        endm

; Calls the copy of a routine in RAM.
callram macro   routine
        call    RAM + routine - ram_code
        endm

        org     SECTOR
        db      "old settings",0

        org     0FF0000h
reset:  ld      xsp,5000h               ; the top of the internal RAM
        ld      (WDMOD),0               ; stop the watchdog, whose vector is in the flash
        ld      (WDCR),0B1h
        ld      (SYSCR1),0              ; full speed
        ld      (P9CR),1                ; P90 is TXD0
        ld      (P9FC),1
        ld      (BR0CR),0Bh             ; 38,352 baud at 27 MHz
        ld      (SC0MOD0),09h           ; 8-bit UART, clocked by the baud rate generator

        lda     xhl,ram_code
        lda     xde,RAM
        ld      bc,ram_end - ram_code
        ldir    (xde+),(xhl+)

        lda     xix,vendor
        calr    print
        callram read_id
        calr    print_hex

        lda     xix,before
        calr    print_sector

        lda     xiy,SECTOR
        callram erase
        lda     xix,erased
        calr    print
        ld      a,(SECTOR)
        calr    print_hex

        lda     xhl,text
.word:  ld      wa,(xhl+)
        callram program
        cp      wa,(xiy+)               ; the flash has no error flag, so read the word back
        jr      nz,.failed
        cp      xhl,text_end
        jr      c,.word
        lda     xix,after
        calr    print_sector
        halt
.failed:
        lda     xix,failed
        calr    print
        halt

; Prints the text at XIX, and then the text in the sector.
print_sector:
        calr    print
        lda     xix,SECTOR
        calr    print
        jr      end_line

; Prints A in hexadecimal, and ends the line.
print_hex:
        push    a
        srl     4,a
        calr    print_digit
        pop     a
        calr    print_digit
end_line:
        ld      a,10
        jr      send

print_digit:
        and     a,0Fh
        add     a,'0'
        cp      a,'9'
        jr      ule,send
        add     a,'A' - '9' - 1
        jr      send

; Prints the text at XIX.
print:  ld      a,(xix+)
        cp      a,0
        ret     z
        calr    send
        jr      print

send:   ld      (INTCLR),22h            ; clear the flag of INTTX0
        ld      (SC0BUF),a
.wait:  bit     7,(INTES0)
        jr      z,.wait
        ret

vendor: db      "vendor ID:  ",0
before: db      "before:     ",0
erased: db      "erased:     ",0
after:  db      "programmed: ",0
failed: db      "programming failed",10,0
text:   db      "new settings!",0       ; a whole number of words
text_end:

; The rest runs in RAM, with interrupts disabled as they are after a reset. Its jumps are relative, so it runs anywhere.
ram_code:

; Returns the vendor ID in A.
read_id:
        unlock
        ld      (COMMAND),90h           ; Product ID Entry
        calr    settle
        ld      a,(FLASH)
        ld      (FLASH),0F0h            ; Product ID Exit
settle: nop                             ; both take 300 ns
        nop
        nop
        ret

; Erases the sector at XIY.
erase:  unlock
        ld      (COMMAND),80h
        unlock
        ld      (xiy),30h
        jr      wait

; Programs WA at XIY.
program:
        unlock
        ld      (COMMAND),0A0h
        ld      (xiy),wa

; Waits for the flash. While it is busy, bit 6 changes at each read.
wait:   ld      bc,(xiy)
        xor     bc,(xiy)
        bit     6,c
        jr      nz,wait
        ret
ram_end:

        org     0FFFF00h
        dl      reset
