// The scan of the display in SR mode (TMP91C815 data sheet, figures 3.14.2 and 3.14.3). Each line begins with a latch
// pulse of half a clock, and its row is sent when the pulse ends. Lines after the last row only lengthen the frame.
//
// Once the CPU has slept for a frame, the scan has no events unless it is watched. It catches up when someone looks or
// the CPU wakes.
import type { ClockEvent } from '../../../generated/support/services.js';
import { checkFormat, isSameFormat, linesIn, readFormat } from './frame-format.js';
import { LcdClock } from './lcd-clock.js';
import type { FrameFormat, LcdView, ScanState } from './lcd-state.js';
import type { RowSender } from './row-sender.js';

/** Each row is sent in one line and latched as the next line begins, so a whole picture takes a line more than a frame. */
const linesToRefresh = (format: FrameFormat): number => linesIn(format) + 1;

export class Scan {
  readonly clock: LcdClock;
  private readonly latchEdge: ClockEvent;

  /** @param onChange Called when the outputs may have changed. */
  constructor(
    private readonly owner: LcdView,
    private readonly sender: RowSender,
    private readonly onChange: () => void,
  ) {
    this.latchEdge = owner.services.clocks.createEvent('latchEdge', () => this.onLatchEdge());
    this.clock = new LcdClock(owner, () => this.schedule());
    owner.interrupts.INTLCD.onCleared(() => this.resume());
    owner.services.standby.onWake(() => {
      const { scan } = owner.state;
      if (!scan) return;
      this.resume();
      scan.staleLines = linesToRefresh(scan.format);
      sender.updateHold();
    });
  }

  start(): void {
    const { state, services, layout } = this.owner;
    const format = readFormat(this.owner);
    this.useFormat(format);
    const staleLines = linesToRefresh(format);
    state.scan = { format, line: -1, latching: false, inverted: false, dueEdge: state.edges + 1, staleLines };
    this.afterStartOrStop();
    if (this.clock.usesTimer || services.clocks.lowHertz !== undefined) return;
    const message = 'the LCD controller was started with fs as its clock, but no low-speed oscillator is fitted';
    services.report('forbidden-setting', `${layout.name} clock`, message);
  }

  stop(): void {
    const { state } = this.owner;
    this.catchUp();
    state.scan = null;
    state.transfer = null;
    this.afterStartOrStop();
  }

  /** Call it when the scan may need its events again. */
  resume(): void {
    this.catchUp();
    this.schedule();
    this.sender.scheduleEdge();
  }

  /** Does what has fallen due while the scan had no events. INTLCD was requested all that time. */
  catchUp(): void {
    const { scan } = this.owner.state;
    if (!scan || this.latchEdge.pending) return;
    const { edges } = this.clock;
    let rowsInTime = 0;
    while (scan.dueEdge <= edges) {
      if (!scan.latching) this.beginLine(scan);
      else rowsInTime = this.endPulse(scan, this.clock.cycleOf(scan.dueEdge)) ? rowsInTime + 1 : 0;
      // Memory does not change during a HALT, so after one faultless frame all frames are alike.
      if (rowsInTime === linesIn(scan.format)) this.skipFrames(scan, edges);
    }
  }

  /** Whether the CPU may have changed memory that has not reached the display yet. It is true while the CPU runs. */
  get isStale(): boolean {
    return (this.owner.state.scan?.staleLines ?? 0) > 0;
  }

  private get needsEvents(): boolean {
    const { services, interrupts, signals } = this.owner;
    if (services.standby.mode === undefined || this.isStale) return true;
    if (!interrupts.INTLCD.requested || this.clock.usesTimer) return true;
    return signals.D2BLP.watched || signals.D3BFR.watched || signals.DLEBCD.watched || this.sender.watched;
  }

  private schedule(): void {
    const { scan } = this.owner.state;
    this.latchEdge.scheduleAt(scan && this.needsEvents ? this.clock.cycleOf(scan.dueEdge) : Infinity);
  }

  private afterStartOrStop(): void {
    this.clock.selectSource();
    this.schedule();
    this.sender.updateHold();
    this.sender.scheduleEdge();
    this.sender.driveDataBus();
  }

  private onLatchEdge(): void {
    const { state, services, interrupts } = this.owner;
    const { scan } = state;
    if (!scan) return;
    const isAwake = services.standby.mode === undefined;
    if (scan.latching) {
      // The CPU gives up the bus between instructions.
      const isInTime = this.endPulse(scan, isAwake ? services.clocks.nextBoundary : services.clocks.now);
      if (!isInTime && isAwake) this.reportLostRow();
      this.sender.updateHold();
      this.sender.scheduleEdge();
    } else {
      this.beginLine(scan);
      if (!isAwake && scan.staleLines > 0) scan.staleLines--;
      interrupts.INTLCD.request();
    }
    this.schedule();
    this.onChange();
  }

  private beginLine(scan: ScanState): void {
    scan.line = (scan.line + 1) % linesIn(scan.format);
    scan.latching = true;
    scan.dueEdge++;
    if (scan.line > 0) return;
    const format = readFormat(this.owner);
    if (isSameFormat(format, scan.format)) return;
    this.useFormat((scan.format = format));
    scan.staleLines = linesToRefresh(format);
  }

  /** Returns false if the line's row is lost. */
  private endPulse(scan: ScanState, grantCycle: number): boolean {
    const { format, line } = scan;
    scan.latching = false;
    scan.dueEdge += format.lineEdges - 1;
    if (line === 0) scan.inverted = !scan.inverted;
    return line >= format.rows || this.sender.send(format, line, grantCycle);
  }

  /** Leaves at least one frame to do, so that the last transfer gets its right time. */
  private skipFrames(scan: ScanState, lastEdge: number): void {
    const frameEdges = linesIn(scan.format) * scan.format.lineEdges;
    const frames = Math.max(0, Math.floor((lastEdge - scan.dueEdge) / frameEdges) - 1);
    scan.dueEdge += frames * frameEdges;
    if (frames % 2 === 1) scan.inverted = !scan.inverted;
  }

  private useFormat(format: FrameFormat): void {
    const { state } = this.owner;
    const { rows, rowBytes } = format;
    checkFormat(this.owner, format);
    if (state.picture.length === rows && state.picture[0].length === rowBytes) return;
    state.picture = Array.from({ length: rows }, () => new Array<number>(rowBytes).fill(0));
  }

  private reportLostRow(): void {
    const { services, layout } = this.owner;
    const message =
      'the LCD controller needs longer than a line to send a row, so rows are lost; ' +
      'use a faster system clock, a wider LCD bus, or display memory with fewer waits';
    services.report('forbidden-timing', layout.name, message);
  }
}
