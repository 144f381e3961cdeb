// LCDCK, the clock that times the lines in SR mode (TMP91C815 data sheet, section 3.14.4.2). It is fs or TA3OUT. A line
// may last an odd number of half periods, so this counts both edges.
import { extract } from '../../../generated/support/fields.js';
import type { Clock, Listener } from '../../../generated/support/services.js';
import type { LcdView } from './lcd-state.js';

/** The field that selects TA3OUT. It is in a register of the clock generator. */
const SELECT = 'TA3LCDE';

export class LcdClock {
  private readonly fs: Clock;
  /** The controller stops with the system clock, although fs runs on in IDLE1. */
  private readonly system: Clock;
  private readonly timerEdges: Listener;
  private readonly isTimerSelected: () => boolean;

  /** @param onChange Called when `cycleOf` may give another answer. */
  constructor(
    private readonly owner: LcdView,
    onChange: () => void,
  ) {
    const { services, signals } = owner;
    const update = (): void => {
      if (!owner.state.scan) return;
      this.selectSource();
      onChange();
    };
    this.fs = services.clock('low');
    this.system = services.clock('system');
    this.fs.onGated(onChange);
    this.system.onGated(update);
    this.timerEdges = signals.TA3OUT.listen(() => {
      owner.state.edges++;
      onChange();
    });
    const registers = services.chip.peripherals.flatMap((peripheral) => Object.values(peripheral.registers));
    const control = registers.find(({ fields }) => SELECT in fields);
    if (control) services.sfr.watch(control.address, update);
    this.isTimerSelected = () =>
      control !== undefined && extract(services.registers[control.address], control.fields[SELECT]) === 1;
  }

  get usesTimer(): boolean {
    return this.timerEdges.enabled;
  }

  /** Whether more edges can come without the CPU's help. */
  get running(): boolean {
    return this.system.running && (this.usesTimer || this.fs.running);
  }

  get edges(): number {
    const { edges, fsSince } = this.owner.state;
    return fsSince === null ? edges : edges + Math.max(0, this.fsEdges - fsSince);
  }

  /** The oscillator cycle of an edge. It is `Infinity` for a future edge whose time is not known. */
  cycleOf(edge: number): number {
    const { edges, fsSince } = this.owner.state;
    if (fsSince !== null && this.fs.running) return this.cycleOfFsEdge(fsSince + edge - edges);
    return edge <= this.edges ? this.owner.services.clocks.now : Infinity;
  }

  /** Call it when the scan has started or stopped. */
  selectSource(): void {
    const { state } = this.owner;
    state.edges = this.edges;
    this.restore();
    state.fsSince = state.scan && !this.usesTimer && this.system.running ? this.fsEdges : null;
  }

  restore(): void {
    this.timerEdges.enabled = this.owner.state.scan !== null && this.isTimerSelected();
  }

  private get fsEdges(): number {
    const edges = 2 * this.fs.ticks;
    return this.fs.running && this.cycleOfFsEdge(edges + 1) <= this.owner.services.clocks.now ? edges + 1 : edges;
  }

  private cycleOfFsEdge(edge: number): number {
    const tick = Math.floor(edge / 2);
    const cycle = this.fs.cycleOf(tick);
    return edge % 2 === 0 ? cycle : Math.floor((cycle + this.fs.cycleOf(tick + 1)) / 2);
  }
}
