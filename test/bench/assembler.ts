import { assemble } from '../../runtime/tools/assembler/index.js';
import { fixed, startTable } from './table.js';

const LINES_A_BLOCK = 10;
const LENGTHS = [25_000, 100_000, 200_000];

/** Few lines are alike, and references go both ways and far, so that every pass has work to do. */
function programOf(lines) {
  const blocks = lines / LINES_A_BLOCK;
  const block = (n) => `block${n}:
        ld      xwa,${n}                ; a comment
        ld      (xix+offset${n}),a
.loop:  add     bc,${n % 0x8000}
        djnz    e,.loop
        jr      nz,block${n + 1}
        call    block${(n * 7919) % blocks}
        store   ${0x1000 + (n % 0x2000)},wa
        dl      block${n}+1,${n}
offset${n} equ  ${n % 300}
`;
  const body = Array.from({ length: blocks }, (_, n) => block(n)).join('');
  return `store macro place,value\n ld (place),value\n endm\n org 200000h\n${body}block${blocks}:\n`;
}

/** Prints the CPU time that sources of several lengths take. Growth is linear if the time of a line stays level. */
export function printAssembler() {
  const row = startTable('assembler', {
    seconds: ({ microseconds }) => fixed(microseconds / 1e6, 2),
    'us a line': ({ microseconds, lines }) => fixed(microseconds / lines, 1),
  });
  // V8 optimises the assembler meanwhile, which would otherwise count against the first length.
  assemble(programOf(LENGTHS[0]));
  for (const lines of LENGTHS) {
    const source = programOf(lines);
    const start = process.cpuUsage();
    assemble(source);
    const { user, system } = process.cpuUsage(start);
    row(`${lines} lines`, { lines, microseconds: user + system });
  }
}
