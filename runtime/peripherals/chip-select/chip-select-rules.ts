// Reports uses of the chip select controller and its pins that the data sheet forbids (TMP91C829 manual, p74, p78 and
// p201).
import { hex } from '../../../common/hex.js';
import type { DecodedArea } from './areas.js';
import type { ChipSelectView } from './chip-select-state.js';

const MODE_PINS = ['AM0', 'AM1'] as const;

/**
 * The number of the area to check after a write to this register: its BnCS or MAMRn. A write to MSARn is not checked,
 * because firmware writes the start address first and the matching mask afterwards.
 */
export function areaCheckedAfter(register: string): number | undefined {
  const match = /^B(\d+)CS$/.exec(register) ?? /^MAMR(\d+)$/.exec(register);
  return match ? Number(match[1]) : undefined;
}

export class ChipSelectRules {
  constructor(private readonly owner: ChipSelectView) {
    for (const key of MODE_PINS) {
      owner.signals[key].listen(() => this.afterModePin(owner.layout.signals[key])).enabled = true;
    }
  }

  /** Call it at a reset. A chip that starts from its own ROM has no mode in which either pin is low. */
  checkModePins(): void {
    const { layout, signals, services } = this.owner;
    if (!layout.features?.singleChip) return;
    for (const key of MODE_PINS) {
      const name = layout.signals[key];
      if (signals[key].level === 0) services.report('forbidden-setting', name, `${name} is low, but must be tied high`);
    }
  }

  /** An enabled area must be in one piece, and start at a multiple of its size. */
  checkArea(number: number): void {
    for (const area of this.owner.areas) {
      if (area.number !== number || area.compareMask === 0) continue;
      const ignoredLines = ~area.compareMask;
      if (ignoredLines & (ignoredLines + 1)) this.reportPieces(area);
      else if (area.start & ignoredLines) this.reportMisaligned(area);
    }
  }

  /**
   * Call it when a low WAIT or BUSRQ stops the CPU. If the chip's own port drives that pin low, the CPU never resumes.
   */
  checkHoldingPin(signal: string): void {
    const pin = this.owner.services.pins.carrying(signal);
    if (pin?.portOutput !== 0) return;
    const { name } = pin.description;
    const message = `${name} is an output at 0 and is also ${signal}, so the chip stops itself; make ${name} an input`;
    this.owner.services.report('forbidden-setting', signal, message);
  }

  private reportPieces({ number }: DecodedArea): void {
    const { layout, services } = this.owner;
    const maskName = layout.registers[`MAMR${number}`].name;
    const fault = `${maskName} compares an address line below one that it ignores, so area ${number} is in pieces`;
    services.report('forbidden-setting', maskName, `${fault}; set its bits from the lowest up`);
  }

  private reportMisaligned({ number, start, compareMask }: DecodedArea): void {
    const { layout, services } = this.owner;
    const [startName, maskName, controlName] = [`MSAR${number}`, `MAMR${number}`, `B${number}CS`].map(
      (key) => layout.registers[key].name,
    );
    const size = ~compareMask + 1;
    const fault = `area ${number} starts at ${hex(start, 6)}, which is no multiple of its size ${hex(size, 6)}`;
    const effect = `so it begins at ${hex(start & compareMask, 6)}`;
    const remedy = `set ${startName} and ${maskName} to match, before ${controlName}`;
    services.report('forbidden-setting', startName, `${fault}, ${effect}; ${remedy}`);
  }

  /** A change between runs is not reported, because the host program may be rewiring the board before a reset. */
  private afterModePin(name: string): void {
    const { cpu, reset } = this.owner.services;
    if (!cpu.running || !cpu.hasStarted || reset.asserted) return;
    this.owner.services.report('forbidden-setting', name, `${name} changed while the chip ran; keep its level fixed`);
  }
}
