; A software SPI master, in mode 0: programs pages of a serial flash, polls its status and reads the pages back.
        include "start.inc"

SCK     equ     0                       ; bits of port 7
MOSI    equ     1
MISO    equ     2
SELECT  equ     3
LENGTH  equ     64
buffer  equ     1100h

        vector  0,reset
        org     0FF0000h
reset:  start
        ld      (WDCR),4Eh
        ld      (WDMOD),0A0h
        ld      (P7),1<<SELECT
        ld      (P7CR),(1<<SCK)|(1<<MOSI)|(1<<SELECT)
page:   ld      (WDCR),4Eh
        ld      a,06h                   ; write enable
        calr    begin
        set     SELECT,(P7)

        ld      a,02h                   ; program
        calr    address
        ld      xix,buffer
        ld      c,LENGTH
.write: ld      a,(xix+)
        calr    exchange
        djnz    c,.write
        set     SELECT,(P7)

        ld      a,05h                   ; read the status until it is not busy, or give up
        calr    begin
        ld      c,8
.busy:  calr    exchange
        bit     0,a
        jr      z,.ready
        djnz    c,.busy
.ready: set     SELECT,(P7)

        ld      a,03h                   ; read
        calr    address
        ld      xix,buffer
        ld      c,LENGTH
.read:  ld      a,0FFh
        calr    exchange
        xor     a,(xix)
        add     l,a
        add     l,c
        rlc     3,hl
        ld      (xix+),l
        djnz    c,.read
        set     SELECT,(P7)
        add     iz,LENGTH
        jr      page

; Sends the command in A, and then the address in IZ.
address:
        calr    begin
        ld      de,iz
        ld      a,d
        calr    exchange
        ld      a,e
        jr      exchange

begin:  res     SELECT,(P7)
; Sends A, and receives into A.
exchange:
        ld      b,8
.bit:   sla     1,a
        stcf    MOSI,(P7)
        set     SCK,(P7)
        ldcf    MISO,(P7)
        adc     a,0
        res     SCK,(P7)
        djnz    b,.bit
        ret
