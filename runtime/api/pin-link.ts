// The wire that `Pin.connect` makes. It carries the chip's output on one pin to another pin, whose machine has a time
// of its own. On a bus such as I2C, it also carries the pin's pull-up and the level that the user drives.
import type { Pad } from '../machine/pins/pad.js';
import type { BusDrive, BusLink, Pads } from '../machine/pins/pads.js';
import type { System } from '../machine/system.js';

/** The machine that a pin belongs to. */
export interface PinOwner {
  readonly system: System;
  readonly horizon: number;
}

export class PinLink implements BusLink {
  readonly from: Pads;
  drive: BusDrive = null;
  /** The cycles of the two machines that count as the same moment. */
  private senderStart = 0;
  private receiverStart = 0;
  private readonly isOnBus: boolean;
  private readonly stopObserving: () => void;

  constructor(
    private readonly sender: PinOwner,
    source: Pad,
    private readonly receiver: PinOwner,
    readonly target: Pad,
  ) {
    this.from = sender.system.pads;
    this.isOnBus = source.hasSharedLine || target.hasSharedLine;
    if (this.isOnBus) receiver.system.pads.busLinks.add(this);
    this.align();
    const read = (): BusDrive => (this.isOnBus ? this.from.busDriveFrom(source) : (source.output ?? null));
    this.send(read());
    this.stopObserving = source.observe(() => {
      const drive = read();
      if (drive !== this.drive) this.send(drive);
    });
  }

  align(): void {
    this.senderStart = this.sender.horizon;
    this.receiverStart = this.receiver.horizon;
  }

  disconnect(): void {
    this.stopObserving();
    this.receiver.system.pads.busLinks.delete(this);
    this.send(null);
  }

  private send(drive: BusDrive): void {
    const [from, to] = [this.sender.system, this.receiver.system];
    const cycle = this.receiverStart + Math.round((from.scheduler.now - this.senderStart) * (to.hertz / from.hertz));
    this.drive = drive;
    if (this.isOnBus) to.pads.driveFromLinks(this.target, cycle);
    else if (drive !== 'pullUp') to.pads.drive(this.target.description.name, drive, cycle);
  }
}
