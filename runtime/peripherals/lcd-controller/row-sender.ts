// Sends one row of the picture in SR mode: takes the bus from the CPU, reads the display memory, and shifts it out on
// D1BSCP and the data bus (TMP91C815 data sheet, figure 3.14.6 and section 4.10). The row is read all at once. The levels
// of the pins follow from the time, so the shift clock needs events only while it is watched.
import type { ClockEvent, Level, Signal } from '../../../generated/support/services.js';
import type { FrameFormat, LcdView, Transfer } from './lcd-state.js';

const DATA_LINES = ['LD0', 'LD1', 'LD2', 'LD3', 'LD4', 'LD5', 'LD6', 'LD7'] as const;

/** A byte's first pulse rises this many states before the end of its read, and each further pulse one state later. */
const PULSE_LEAD = 0.5;
/** The width of a pulse, in states. */
const PULSE_WIDTH = 0.75;

const pulsesPerByte = ({ busWidth }: Transfer): number => 8 / busWidth;
const statesPerByte = (transfer: Transfer): number => transfer.readTime + pulsesPerByte(transfer) - 1;
const endOf = (transfer: Transfer): number => transfer.start + transfer.bytes.length * statesPerByte(transfer);
const edgesIn = (transfer: Transfer): number => 2 * pulsesPerByte(transfer) * transfer.bytes.length;

export class RowSender {
  readonly dataLines: readonly Signal[];
  private readonly release: ClockEvent;
  private readonly shift: ClockEvent;

  /** @param onEdge Called at each edge of the shift clock, while it or the data is watched. */
  constructor(
    private readonly owner: LcdView,
    onEdge: () => void,
  ) {
    const { clocks } = owner.services;
    this.dataLines = DATA_LINES.map((name) => owner.signals[name]);
    this.release = clocks.states.createEvent('release', () => this.restoreHold());
    this.shift = clocks.createEvent('shift', () => {
      this.scheduleEdge();
      onEdge();
    });
  }

  get holdsCpu(): boolean {
    return this.release.pending;
  }

  get watched(): boolean {
    return this.owner.signals.D1BSCP.watched || this.dataLines.some(({ watched }) => watched);
  }

  /** The level of the shift clock, and the bits on the data bus. The bits stay until the next pulse or row. */
  get outputs(): { clock: Level; data: number } {
    const { transfer } = this.owner.state;
    if (!transfer) return { clock: 0, data: 0 };
    const { bytes, busWidth } = transfer;
    const edges = this.edgesSoFar(transfer);
    const bit = (Math.max(0, edges - 1) >> 1) * busWidth;
    return { clock: (edges % 2) as Level, data: (bytes[bit >> 3] >> (bit % 8)) & (2 ** busWidth - 1) };
  }

  /**
   * Begins to send a row. Returns false, and sends nothing, if the last row is still on its way.
   * @param grantCycle The oscillator cycle from which the bus is free.
   */
  send(format: FrameFormat, row: number, grantCycle: number): boolean {
    const { state, services, constants } = this.owner;
    const start = services.clocks.states.tickFrom(grantCycle);
    if (state.transfer && start < endOf(state.transfer)) return false;
    const counted = 2 ** constants.counterBits - 1;
    const addressOf = (index: number): number =>
      (format.start & ~counted) | ((format.start + row * format.rowBytes + index) & counted);
    const bytes: number[] = [];
    for (let index = 0; index < format.rowBytes; index++) bytes.push(services.bus.peek(addressOf(index)));
    const readTime = services.chip.cpu.timing.busCycle + services.memory.waitsAt(addressOf(0));
    state.picture[row] = bytes;
    state.transfer = { bytes, busWidth: format.busWidth, start, readTime };
    return true;
  }

  /** Call it when a transfer has begun or been dropped, and when the CPU wakes. A halted CPU needs no holding. */
  updateHold(): void {
    const { state, services } = this.owner;
    const end = state.transfer ? endOf(state.transfer) : 0;
    if (services.standby.mode === undefined && end > services.clocks.states.ticks) this.release.scheduleAt(end);
    else this.release.cancel();
    this.restoreHold();
  }

  restoreHold(): void {
    this.owner.services.bus.holdCpu(this.owner.layout.name, this.holdsCpu);
  }

  scheduleEdge(): void {
    const { transfer } = this.owner.state;
    if (!transfer || !this.watched) return this.shift.cancel();
    const edge = this.edgesSoFar(transfer);
    if (edge < edgesIn(transfer)) this.shift.scheduleAt(this.cycleOfEdge(transfer, edge));
    else this.shift.cancel();
  }

  /** The controller drives the data bus only while it scans. */
  driveDataBus(): void {
    const { services, layout, state } = this.owner;
    services.pins.setFloating(
      DATA_LINES.map((name) => layout.signals[name]),
      state.scan === null,
    );
  }

  private edgesSoFar(transfer: Transfer): number {
    const { now, states } = this.owner.services.clocks;
    const total = edgesIn(transfer);
    // A byte's last edge comes after the next byte's read has begun, so only the bytes before the last whole one are sure.
    const sureBytes = Math.max(0, Math.floor((states.ticks - transfer.start) / statesPerByte(transfer)) - 1);
    let edges = Math.min(total, 2 * pulsesPerByte(transfer) * sureBytes);
    while (edges < total && this.cycleOfEdge(transfer, edges) <= now) edges++;
    return edges;
  }

  /** Even edges rise, and odd edges fall. */
  private cycleOfEdge(transfer: Transfer, edge: number): number {
    const { states } = this.owner.services.clocks;
    const pulse = edge >> 1;
    const perByte = pulsesPerByte(transfer);
    const readEnd = transfer.start + Math.floor(pulse / perByte) * statesPerByte(transfer) + transfer.readTime;
    const time = readEnd - PULSE_LEAD + (pulse % perByte) + (edge % 2) * PULSE_WIDTH;
    // The machine's time has steps of one oscillator cycle, or of half a state where a clock multiplier makes that less.
    const step = Math.min(1, states.period / 2);
    return states.cycleOf(Math.floor(time)) + Math.floor(((time % 1) * states.period) / step) * step;
  }
}
