// What the boot loaders have in common. While a loader runs, it holds the CPU and drives a serial channel, and it
// begins by timing the host's first byte.
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { Level, Listener, PeripheralServices } from '../../../generated/support/services.js';
import { SerialChannel } from '../serial/serial-channel.js';
import type { ChannelLoader } from '../serial/shifter-host.js';
import { edgesInFrame, measureBit } from './autobaud.js';
import { ChipSetup } from './chip-setup.js';

interface Loader extends ChannelLoader {
  readonly layout: PeripheralLayout;
  readonly services: PeripheralServices;
  readonly constants: { readonly channel: number };
  /** `edges` holds the oscillator cycles of the edges at RXD, while the first byte is timed. */
  readonly state: { readonly edges: number[] };
}

/** The lowest `count` bytes of a value, with the highest byte first. */
export const bytesOf = (value: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => (value >>> (8 * (count - 1 - index))) & 0xff);

export class HostLink {
  /** Undefined until the loader first runs, and on a chip that lacks the loader's channel. */
  chip: ChipSetup | undefined = undefined;
  private edgeListener: Listener | undefined = undefined;

  /** @param onTimed Gets the oscillator cycles in one bit of the first byte, or undefined if it was another byte. */
  constructor(
    private readonly loader: Loader,
    private readonly firstByte: number,
    private readonly onTimed: (chip: ChipSetup, bit: number | undefined) => void,
  ) {}

  /** Call it when the loader's phase has changed. */
  update(running: boolean, timing: boolean): void {
    const { loader } = this;
    loader.services.bus.holdCpu(loader.layout.name, running);
    if (running && !this.chip) this.connect();
    if (!this.chip || !this.edgeListener) return;
    this.chip.channel.loader = running ? loader : undefined;
    this.edgeListener.enabled = timing;
  }

  /** Whether the user has loaded an image of the ROM. Without an image, the reset vector is blank. */
  hasRomImage(): boolean {
    return this.resetVector !== 2 ** this.loader.services.chip.cpu.addressBits - 1;
  }

  /** Whether the user has said where to start, by changing PC after the reset. */
  hasEntry(): boolean {
    return this.loader.services.cpu.pc !== this.resetVector;
  }

  reportFailure(cause: string): void {
    const { services, layout } = this.loader;
    services.report('boot-failed', layout.name, `the boot loader has stopped until the next reset: ${cause}`);
  }

  private get resetVector(): number {
    const { chip, bus } = this.loader.services;
    const at = chip.cpu.vectors.base + chip.cpu.vectors.reset;
    return [2, 1, 0].reduce((address, index) => (address << 8) | bus.peek(at + index), 0);
  }

  private connect(): void {
    const { services, constants } = this.loader;
    const channel = services
      .peripheralsOfKind('SerialChannel')
      .filter((peripheral) => peripheral instanceof SerialChannel)
      .find(({ number }) => number === constants.channel);
    if (!channel) return;
    const chip = (this.chip = new ChipSetup(services, channel));
    this.edgeListener = channel.signals.RXDn.listen((level) => this.onEdge(chip, level));
  }

  private onEdge(chip: ChipSetup, level: Level): void {
    const { state, services } = this.loader;
    const { edges } = state;
    if (edges.length === 0 && level === 1) return;
    const expected = edgesInFrame(this.firstByte);
    if (edges.push(services.clock('oscillator').ticks) < expected.length) return;
    // The UART has also been receiving this byte, perhaps at a wrong rate. Discard what it has received.
    chip.setReceiving(false);
    chip.receive();
    chip.setReceiving(true);
    this.onTimed(chip, measureBit(edges, expected));
    this.loader.notify();
  }
}
