// Toshiba's rules for clearing a request flag (manual p43, TMP91FY42 section 3.4.3). The CPU fetches ahead, so on silicon
// a flag can fall between an interrupt's acceptance and the read of its vector. The CPU then enters a wrong handler.
import type { FieldReference } from '../../../generated/support/chip-description.js';
import type { InterruptInput, PeripheralServices } from '../../../generated/support/services.js';

const RISK = 'which can send the CPU to a wrong vector';

/** Reports firmware that breaks these rules. The host writes between instructions, so its writes are safe. */
export class FlagClearCheck {
  constructor(private readonly services: PeripheralServices) {}

  beforeClear(line: InterruptInput, register: string): void {
    if (line.level === 0 || !this.services.cpu.running) return;
    const { name } = line.description;
    if (line.unmasked) {
      const message = `${register} cleared ${name} while that interrupt was enabled, ${RISK}; clear it after DI`;
      this.services.report('forbidden-setting', `${register} ${name}`, message);
    } else if (this.nextInstructionUnmasks(line)) {
      const message = `EI comes straight after ${register} clears ${name}, ${RISK}; put a NOP between them`;
      this.services.report('forbidden-timing', `${register} ${name}`, message);
    }
  }

  /** Going to level mode clears the flag, and going back leaves one that must be cleared. */
  afterModeChange(line: InterruptInput, levelMode: FieldReference): void {
    if (!line.unmasked || !this.services.cpu.running) return;
    const fault = `${levelMode.name} was changed while ${line.description.name} was enabled`;
    this.services.report('forbidden-setting', levelMode.name, `${fault}, ${RISK}; change it after DI`);
  }

  /** In level mode the flag falls with the pin. */
  afterLevelEnds(line: InterruptInput): void {
    const { interrupts, clocks } = this.services;
    if (interrupts.entering !== line || clocks.now >= clocks.nextBoundary) return;
    const { name } = line.description;
    const fault = `the level at ${name} went away while the CPU was entering its handler`;
    this.services.report('forbidden-timing', `${name} level`, `${fault}, ${RISK}; hold it until the handler starts`);
  }

  /** The code clears nothing. That matters if it is the vector of a flag that is up. */
  afterIgnoredCode(code: number, register: string): void {
    const { interrupts, chip } = this.services;
    for (const line of interrupts.lines) {
      if (line.description.vector !== code * chip.cpu.vectors.entrySize || !line.survivesAcknowledge || !line.requested)
        continue;
      const { name } = line.description;
      const message = `${register} cannot clear ${name}; read the data that it announces`;
      this.services.report('forbidden-setting', `${register} ${name}`, message);
    }
  }

  private nextInstructionUnmasks({ level }: InterruptInput): boolean {
    const { cpu } = this.services;
    const next = cpu.instructionAt(cpu.pc + cpu.instructionAt(cpu.pc).length);
    if (next.operation !== 'EI') return false;
    const [mask] = next.operands;
    return mask.kind === 'immediate' && mask.value <= level;
  }
}
