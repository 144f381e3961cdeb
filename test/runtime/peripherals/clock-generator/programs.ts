// The data sheets' sequences for changing the clock, as pieces of firmware.
import { boot } from '../../firmware.js';

export const FS = 32768;

/** Example 1 of section 3.3.3, with the shortest warm-up. */
export const TO_SLOW = `
        ld      (SYSCR2),1ch
        set     6,(SYSCR0)
        set     2,(SYSCR0)
wupl:   bit     2,(SYSCR0)
        jr      nz,wupl
        set     3,(SYSCR1)
        res     7,(SYSCR0)
`;

/** Example 2 of section 3.3.3. */
export const TO_NORMAL = `
        ld      (SYSCR2),2ch
        set     7,(SYSCR0)
        set     2,(SYSCR0)
wuph:   bit     2,(SYSCR0)
        jr      nz,wuph
        res     3,(SYSCR1)
        res     6,(SYSCR0)
`;

/** The example of the TMP91C815's section 3.3.5. */
export const TO_DFM = `
        ld      (DFMCR1),0bh
        ld      (DFMCR0),40h
lup:    bit     5,(DFMCR0)
        jr      nz,lup
        ld      (DFMCR0),80h
`;

export const FROM_DFM = ' ld (DFMCR0),0c0h\n ld (DFMCR0),0\n';

/** A chip that has run this code, and then a HALT. In the code, `|` separates instructions. */
export function halted(code, options) {
  const mcu = boot(` ${code.replaceAll('|', '\n ')}\n halt\nwoken: jr woken\nreturn: reti`, options);
  mcu.run({ time: '10s', stopWhenHalted: true });
  return mcu;
}

export const messagesOf = (mcu) => mcu.diagnostics.map(({ code, message }) => `${code}: ${message}`);

/** Starts TMRA0 on phiT1, to match after 100 ticks, also in IDLE2. */
export function startTimer({ sfr }) {
  sfr.TA0REG.write(100);
  sfr.TA01MOD.write(0x01);
  sfr.TA01RUN.write(0x0d);
}

/** Runs a halted chip state by state until the condition holds, and returns the seconds that this took. */
export function secondsUntil(mcu, condition, skip = 0) {
  const start = mcu.seconds;
  const advance = (cycles) => mcu.runCycles(mcu.cycles + cycles - mcu.horizon, Infinity, false);
  advance(Math.floor(skip * mcu.system.hertz));
  for (let states = 0; states < 5000 && !condition(); states++) advance(0.25);
  return mcu.seconds - start;
}
