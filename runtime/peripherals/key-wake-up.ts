// Key-on wake-up (TMP91C815 data sheet, section 3.5.7). The key inputs that the port has enabled are joined into one
// signal, and its edge requests INTKEY. So a second key makes no request while the first is still down.
import { KeyWakeUpStub } from '../../generated/peripherals/key-wake-up.js';
import type { PeripheralLayout } from '../../generated/support/chip-description.js';
import type { PeripheralServices, Signal } from '../../generated/support/services.js';

export class KeyWakeUp extends KeyWakeUpStub {
  /** `pressed` is true while any enabled key input is low. */
  state = { pressed: false };
  private readonly keys: readonly Signal[] = Object.values(this.signals);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    for (const key of this.keys) {
      key.undriven = 1;
      key.onRouted(() => this.update());
      key.listen(() => this.update()).enabled = true;
    }
  }

  override whyCannotRequest(): string | undefined {
    return this.keys.some(({ routed }) => routed) ? undefined : 'no pin is set to be a key input';
  }

  private update(): void {
    const wasPressed = this.state.pressed;
    this.state.pressed = this.keys.some(({ routed, level }) => routed && level === 0);
    if (this.state.pressed && !wasPressed) this.interrupts.INTKEY.request();
  }
}
