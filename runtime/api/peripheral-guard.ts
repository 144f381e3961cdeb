// Catches the calls of a user's peripheral whose effect a snapshot would lose.
import { warn } from '../../common/arguments/refuse.js';
import { InputError } from '../../common/input-error.js';
import type { Peripheral } from '../../generated/support/peripheral.js';
import type { ClockService } from '../../generated/support/services.js';

export class PeripheralGuard {
  /** Undefined until the peripheral has been constructed. */
  peripheral: Peripheral | undefined = undefined;

  constructor(
    readonly owner: string,
    private readonly clocks: ClockService,
  ) {}

  /** A resumed machine repeats only the set-up that its peripherals do at power-on. */
  requireAtPowerOn(method: string): void {
    if (this.clocks.now > 0) throw new InputError(this.tooLate(method));
  }

  /** The same as a warning, for a method that released programs may call at any time. */
  adviseAtPowerOn(method: string): void {
    if (this.clocks.now > 0) warn(this.tooLate(method));
  }

  /** For a setting that a restore clears. */
  adviseRestoreHook(method: string): void {
    if (!this.peripheral || this.peripheral.onRestore) return;
    warn(`${this.owner}: snapshots and stepping back do not keep the effect of ${method}; call it from onRestore too`);
  }

  private tooLate(method: string): string {
    return `${this.owner}: call ${method} while constructing, or snapshots of this machine cannot be resumed`;
  }
}
