// The LCD controller (TMP91C815 data sheet, section 3.14). In SR mode it refreshes the display from memory: see scan.ts
// and row-sender.ts. In RAM mode the same pins are chip enables: see driver-selects.ts.
import { LcdControllerStub } from '../../../generated/peripherals/lcd-controller.js';
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { Level, PeripheralServices, SignalSource } from '../../../generated/support/services.js';
import { DriverSelects } from './driver-selects.js';
import { drawPicture, type LcdPicture } from './lcd-picture.js';
import { stateAfterReset, type LcdState } from './lcd-state.js';
import { RowSender } from './row-sender.js';
import { Scan } from './scan.js';

export class LcdController extends LcdControllerStub implements SignalSource {
  state: LcdState = stateAfterReset();
  private readonly selects = new DriverSelects(this);
  private readonly sender = new RowSender(this, () => this.driveWatchedOutputs());
  private readonly scan = new Scan(this, this.sender, () => this.driveWatchedOutputs());
  private readonly outputs = [
    this.signals.D1BSCP,
    this.signals.D2BLP,
    this.signals.D3BFR,
    this.signals.DLEBCD,
    ...this.sender.dataLines,
  ];

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    for (const output of this.outputs) output.drivenBy(this);
  }

  /** Undefined if SR mode has not been started since the last reset. */
  get picture(): LcdPicture | undefined {
    this.scan.catchUp();
    const { picture } = this.state;
    return picture.length === 0 ? undefined : drawPicture(picture, this.regs.LCDCTL.LCDON);
  }

  get clockSignal(): string | undefined {
    return this.scan.clock.usesTimer ? this.layout.signals.TA3OUT : undefined;
  }

  refresh(): void {
    this.scan.catchUp();
    this.driveOutputs();
  }

  watchedChanged(): void {
    this.scan.resume();
  }

  override isBusy(): boolean {
    if (!this.services.cpu.halted) return this.sender.holdsCpu;
    const { clock, isStale } = this.scan;
    if (this.state.scan === null || !clock.running) return false;
    // Nothing tells whether TA3OUT will change again, so a frame on that clock may never end.
    return this.interrupts.INTLCD.canWake || (isStale && !clock.usesTimer);
  }

  override onReset(): void {
    this.state = stateAfterReset();
    this.scan.stop();
    this.applyMode();
  }

  override onRestore(): void {
    this.selects.update();
    this.scan.clock.restore();
    this.scan.resume();
    this.sender.restoreHold();
    this.sender.driveDataBus();
  }

  protected override onWriteLCDSAL(): void {
    this.applyMode();
  }

  protected override onWriteLCDCTL(): void {
    this.applyMode();
  }

  private applyMode(): void {
    const { LCDSAL, LCDCTL } = this.regs;
    const scans = LCDSAL.MODE === 'SR' && LCDCTL.START;
    if (scans && !this.state.scan) this.scan.start();
    else if (!scans && this.state.scan) this.scan.stop();
    this.selects.update();
    this.signals.DOFFB.set(LCDCTL.LCDON ? 1 : 0);
    this.driveWatchedOutputs();
  }

  private driveWatchedOutputs(): void {
    if (this.outputs.some(({ watched }) => watched)) this.driveOutputs();
  }

  /** Each clock changes after the lines that a driver samples with it. */
  private driveOutputs(): void {
    const { D1BSCP, D2BLP, D3BFR, DLEBCD } = this.signals;
    const { scan } = this.state;
    const { clock, data } = this.sender.outputs;
    // A chip enable is high between bus cycles.
    const levelOf = (high: boolean | undefined): Level => (high || this.regs.LCDSAL.MODE === 'RAM' ? 1 : 0);
    this.sender.dataLines.forEach((line, bit) => line.set(((data >> bit) & 1) as Level));
    DLEBCD.set(levelOf(scan?.line === 0));
    D3BFR.set(levelOf(scan?.inverted));
    D2BLP.set(levelOf(scan?.latching));
    D1BSCP.set(levelOf(clock === 1));
  }
}
