// Toshiba's rules for clearing a request flag (manual p43, TMP91FY42 section 3.4.3). The CPU fetches ahead, so on silicon
// a flag can fall between an interrupt's acceptance and the read of its vector. The CPU then enters a wrong handler.
import type { FieldReference } from '../../generated/support/chip-description.js';
import { Slot } from '../cpu/layout.js';
import type { Line } from '../machine/interrupts.js';
import type { System } from '../machine/system.js';

const RISK = 'which can send the CPU to a wrong vector';

/** Reports firmware that breaks these rules. The host writes between instructions, so its writes are safe. */
export class FlagClearCheck {
  constructor(private readonly system: System) {}

  beforeClear(line: Line, register: string): void {
    const { sequencer, diagnostics } = this.system;
    if (line.level === 0 || !sequencer.running) return;
    const { name } = line.description;
    if (line.unmasked) {
      const message = `${register} cleared ${name} while that interrupt was enabled, ${RISK}; clear it after DI`;
      diagnostics.report('forbidden-setting', `${register} ${name}`, message);
    } else if (this.nextInstructionUnmasks(line)) {
      const message = `EI comes straight after ${register} clears ${name}, ${RISK}; put a NOP between them`;
      diagnostics.report('forbidden-timing', `${register} ${name}`, message);
    }
  }

  /** Going to level mode clears the flag, and going back leaves one that must be cleared. */
  afterModeChange(line: Line, levelMode: FieldReference): void {
    if (!line.unmasked || !this.system.sequencer.running) return;
    const fault = `${levelMode.name} was changed while ${line.description.name} was enabled`;
    this.system.diagnostics.report('forbidden-setting', levelMode.name, `${fault}, ${RISK}; change it after DI`);
  }

  /** In level mode the flag falls with the pin. */
  afterLevelEnds(line: Line): void {
    const { interrupts, scheduler, diagnostics } = this.system;
    if (interrupts.entering !== line || scheduler.now >= scheduler.goal) return;
    const { name } = line.description;
    const fault = `the level at ${name} went away while the CPU was entering its handler`;
    diagnostics.report('forbidden-timing', `${name} level`, `${fault}, ${RISK}; hold it until the handler starts`);
  }

  /** The code clears nothing. That matters if it is the vector of a flag that is up. */
  afterIgnoredCode(code: number, register: string): void {
    const { interrupts, chip, diagnostics } = this.system;
    for (const line of interrupts.lines.values()) {
      if (line.vector !== code * chip.cpu.vectors.entrySize || !line.survivesAcknowledge || !line.requested) continue;
      const { name } = line.description;
      const message = `${register} cannot clear ${name}; read the data that it announces`;
      diagnostics.report('forbidden-setting', `${register} ${name}`, message);
    }
  }

  private nextInstructionUnmasks({ level }: Line): boolean {
    const { slots, engine } = this.system;
    const { cache, interpreter } = engine;
    const address = slots[Slot.PC];
    const next = cache.peekAt((address + cache.peekAt(address).length) & interpreter.layout.addressMask);
    return next.operation === 'EI' && next.operands[0].value <= level;
  }
}
