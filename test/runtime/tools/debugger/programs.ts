import { Debugger } from '../../../../runtime/index.js';
import { boot } from '../../firmware.js';

export const PROGRAM = `
count   equ     1000h
buffer  equ     1010h
main:   ld      b,0
loop:   call    outer
back:   inc     1,b
        cp      b,200
        jr      nz,loop
copy:   ld      xhl,count
        ld      xde,buffer
        ld      bc,5
move:   ldir
moved:  call    skipper
        db      5
skipped: swi    1
trapped: ld     a,(WDCR)
again:  ld      a,(WDCR)
done:   halt
outer:  push    xwa
calling: calr   inner
returned: pop   xwa
        ret
inner:  inc     1,(count)
counted: ret
skipper: pop    xix
        inc     1,xix
        push    xix
        ret
handler: nop
        reti
`;

/** Sleeps between the interrupts of TMRA0. */
const TICKING = `
        ld      (TA0REG),100
        ld      (TA01MOD),01h
        ld      (TA01RUN),0Dh
        ld      (INTETA01),04h
        ei      0
sleep:  halt
awake:  nop
        jr      sleep
tick:   incw    1,(1000h)
        calr    helper
        reti
helper: ret
`;

/** Ways to start a debugger on the programs above. */
export function debuggersOn(engine) {
  function debug(code = PROGRAM, vectors = { 4: 'handler' }) {
    const mcu = boot(code, { engine, vectors });
    return { mcu, debug: new Debugger(mcu), at: () => mcu.debugInfo.symbolAt(mcu.cpu.pc) };
  }
  const ticking = () => debug(TICKING, { 0x4c: 'tick' });
  return { debug, ticking };
}
