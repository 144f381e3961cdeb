// Checks a write to a register against the access rules of the spec, and reports each violation.
import { hex } from '../../../common/hex.js';
import type { FieldLayout, RegisterLayout } from '../../../generated/support/chip-description.js';
import { extract, masksOf } from '../../../generated/support/fields.js';
import type { RegisterPort } from '../../../generated/support/peripheral.js';
import type { Diagnostics } from '../diagnostics/diagnostics.js';
import type { PortRegister } from '../pins/port-register.js';

/** Whether a field has a fixed value or reserved values. */
export const isRestricted = ({ mustWrite, reserved }: FieldLayout): boolean =>
  mustWrite !== undefined || reserved !== undefined;

export class WriteRules {
  constructor(
    private readonly stored: Uint8Array,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** For a write to a read-only register, or to a protected one while the protect key is on. */
  reportDropped({ name, access }: RegisterLayout): void {
    if (access === 'read-only')
      this.diagnostics.report('read-only-write', name, `${name} is read-only, but was written`);
    else this.diagnostics.report('protected-write', name, `a write to ${name} was dropped: the protect key is on`);
  }

  /** For the write of a read-modify-write instruction. */
  checkModification(port: RegisterPort, pins: PortRegister | undefined, byte: number): void {
    const { name, address, readModifyWrite } = port.layout;
    if (readModifyWrite === 'prohibited') {
      this.diagnostics.report('read-modify-write', name, `read-modify-write of ${name} is prohibited; use LD`);
    } else if (readModifyWrite === 'unsafe-if-input') {
      // Find the latches that took their pin's level although the instruction did not change that bit.
      let copied = (byte ^ this.stored[address]) & (pins?.inputs() ?? 0xff);
      if (copied !== 0) copied &= ~(port.peek() ^ byte);
      if (copied !== 0) copied &= masksOf(port.layout).replaced;
      if (copied === 0) return;
      const effect = `copied the levels of input pins (mask ${hex(copied, 2)}) to their latches, which switch the pull-ups`;
      this.diagnostics.report('read-modify-write', name, `read-modify-write of ${name} ${effect}`);
    }
  }

  checkValue(register: RegisterLayout, layout: FieldLayout, byte: number): void {
    const { name, mustWrite, reserved } = layout;
    const code = extract(byte, layout);
    const wrong = mustWrite !== undefined && code !== mustWrite;
    if (!wrong && !reserved?.includes(code)) return;
    const field = `${register.name}.${name}`;
    if (wrong)
      this.diagnostics.report('wrong-fixed-bit', field, `${field} must be written as ${mustWrite}, not ${code}`);
    else this.diagnostics.report('reserved-value', field, `${field} was set to ${code}, which is reserved`);
  }
}
