// Reports the uses of the chip select controller and its pins that Toshiba forbids (manual p74, p78 and p201).
import { hex } from '../../../common/hex.js';
import type { Controller } from './chip-select-state.js';

export class SettingCheck {
  constructor(private readonly owner: Controller) {
    const { AM0, AM1 } = owner.layout.signals;
    for (const name of [AM0, AM1]) owner.services.signal(name).listen(() => this.afterModePin(name)).enabled = true;
  }

  /** Not after MSARn, since the mask that fits a new start is written next. */
  afterWrite(register: string): void {
    const { areas, layout, services } = this.owner;
    const area = areas.find(({ number }) => register === `B${number}CS` || register === `MAMR${number}`);
    if (!area || area.compared === 0) return;
    const { number, start, compared } = area;
    const [startName, maskName, controlName] = [`MSAR${number}`, `MAMR${number}`, `B${number}CS`].map(
      (key) => layout.registers[key].name,
    );
    const size = ~compared + 1;
    if ((size & ~compared) !== 0) {
      const fault = `${maskName} compares an address line below one that it ignores, so area ${number} is in pieces`;
      services.report('forbidden-setting', maskName, `${fault}; set its bits from the lowest up`);
    } else if (start % size !== 0) {
      const fault = `area ${number} starts at ${hex(start, 6)}, which is no multiple of its size ${hex(size, 6)}`;
      const effect = `so it begins at ${hex(start & compared, 6)}`;
      const remedy = `set ${startName} and ${maskName} to match, before ${controlName}`;
      services.report('forbidden-setting', startName, `${fault}, ${effect}; ${remedy}`);
    }
  }

  /** WAIT or BUSRQ is low and stops the CPU. If the port itself drives the pin, that is for good. */
  pinHoldsCpu(signal: string): void {
    const pad = this.owner.services.pins.carrying(signal);
    if (pad?.portOutput !== 0) return;
    const { name } = pad.description;
    const message = `${name} is an output at 0 and is also ${signal}, so the chip stops itself; make ${name} an input`;
    this.owner.services.report('forbidden-setting', signal, message);
  }

  /** Between runs the host may be rewiring the board before a reset. */
  private afterModePin(name: string): void {
    const { cpu, reset } = this.owner.services;
    if (!cpu.running || !cpu.hasStarted || reset.asserted) return;
    this.owner.services.report('forbidden-setting', name, `${name} changed while the chip ran; keep its level fixed`);
  }
}
