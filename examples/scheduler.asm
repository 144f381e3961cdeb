; A preemptive scheduler. Two tasks that never yield share the CPU: one prints
; letters and the other digits, and a timer switches between them every 2 ms.
;
;   tlcs900 run examples/scheduler.asm

STACK_A equ     3000h
STACK_B equ     2800h
parked  equ     1000h                   ; the stack pointer of the task that is not running
slices  equ     1004h                   ; the number of time slices left

        org     0ff0000h
reset:  ld      (WDMOD),0               ; disable the watchdog, which takes two writes
        ld      (WDCR),0b1h
        ld      (SYSCR1),0              ; full speed
        ld      (B2CS),83h              ; no waits
        ld      (P8CR),1                ; P80 is TXD0
        ld      (P8FC),1
        ld      (BR0CR),5               ; 112,500 bps
        ld      (SC0MOD0),9             ; 8-bit UART

; Make task B's stack look as if `switch` had suspended the task at its first instruction.
        ld      xsp,STACK_B
        ld      xwa,task_b
        push    xwa
        pushw   8900h                   ; SR: interrupts on, register bank 1
        lda     xwa,(xsp-12)            ; room for XIX, XIY and XIZ
        ld      (parked),xwa
        ld      xsp,STACK_A

        ld      (slices),4
        ld      (TA01MOD),0ch           ; TMRA1 counts phiT256, 56.9 us per tick
        ld      (TA1REG),35
        ld      (INTETA01),10h          ; INTTA1 at level 1
        ld      (TA01RUN),6
        ei      0

task_a: ld      a,'a'
        jr      count
task_b: ld      a,'0'

; Both tasks run this loop, each with its own registers.
count:  ld      bc,1200
work:   djnz    bc,work
        calr    print
        inc     1,a
        jr      count

; Sends the byte in A. The tasks share the channel, so interrupts are disabled meanwhile.
print:  di
        ld      (SC0BUF),a
sent:   bit     7,(INTES0)              ; INTTX0's request flag
        jr      z,sent
        ld      (INTCLR),22h
        nop                             ; the manual requires one instruction between INTCLR and EI
        ei      0
        ret

; The timer's handler. The CPU has pushed PC and SR, and SR selects the bank that
; holds XWA to XHL, so only the index registers need saving.
switch: dec     1,(slices)
        jr      z,finish
        push    xix
        push    xiy
        push    xiz
        ld      xix,(parked)
        ld      (parked),xsp
        ld      xsp,xix
        pop     xiz
        pop     xiy
        pop     xix
        reti

finish: ld      (TA01RUN),0
        ld      a,10
        calr    print
        di
        ld      bc,100                  ; wait until the stop bit has been sent
drain:  djnz    bc,drain
        halt

        org     0ffff00h
        dl      reset
        org     0ffff50h                ; INTTA1
        dl      switch
