// Reports firmware that clears an interrupt request flag at an unsafe time (TMP91C829 manual, p43; TMP91FY42 data
// sheet, section 3.4.3). A real CPU prefetches instructions, so a flag can be cleared after the interrupt is accepted
// and before its vector is read. The CPU then enters the wrong handler.
import type { FieldReference, PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { InterruptInput, PeripheralServices } from '../../../generated/support/services.js';

const RISK = 'which can send the CPU to a wrong vector';

/** Writes by the host program are not reported: they happen between instructions, so they are safe. */
export class InterruptControllerRules {
  constructor(
    private readonly layout: PeripheralLayout,
    private readonly services: PeripheralServices,
  ) {}

  beforeClear(line: InterruptInput, register: string): void {
    if (line.level === 0 || !this.services.cpu.running) return;
    const { name } = line.description;
    if (line.unmasked) {
      const message = `${register} cleared ${name} while that interrupt was enabled, ${RISK}; clear it after DI`;
      this.services.report('forbidden-setting', `${register} ${name}`, message);
    } else if (!this.layout.features?.immediateEnable && this.nextInstructionUnmasks(line)) {
      const message = `EI comes straight after ${register} clears ${name}, ${RISK}; put a NOP between them`;
      this.services.report('forbidden-timing', `${register} ${name}`, message);
    }
  }

  /** A change to level mode clears the flag. A change back to edge mode can leave a flag that firmware must clear. */
  afterModeChange(line: InterruptInput, levelMode: FieldReference): void {
    if (!line.unmasked || !this.services.cpu.running) return;
    const fault = `${levelMode.name} was changed while ${line.description.name} was enabled`;
    this.services.report('forbidden-setting', levelMode.name, `${fault}, ${RISK}; change it after DI`);
  }

  /** In level mode, the flag is cleared as soon as the pin leaves its active level. */
  afterLevelEnds(line: InterruptInput): void {
    const { interrupts, clocks } = this.services;
    if (interrupts.entering !== line || clocks.now >= clocks.nextBoundary) return;
    const { name } = line.description;
    const fault = `the level at ${name} went away while the CPU was entering its handler`;
    this.services.report('forbidden-timing', `${name} level`, `${fault}, ${RISK}; hold it until the handler starts`);
  }

  /**
   * For a code that clears no flag. Reports it if firmware meant a pending interrupt that only its source can clear.
   */
  afterIgnoredCode(code: number, register: string): void {
    const { interrupts, chip } = this.services;
    for (const line of interrupts.lines) {
      const { name, vector } = line.description;
      if (vector !== code * chip.cpu.vectors.entrySize || !line.survivesAcknowledge || !line.requested) continue;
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
