// The boot ROM's loader in single boot mode (TMP91FY42 data sheet, section 3.14.4). Toshiba's code is not available, so
// this is a high-level emulation: it holds the CPU, finds the host's baud rate, and then runs the protocol in
// protocol.ts. If the user loads an image of the ROM, that code runs instead. If the user sets PC before the first
// run, the program there starts as after a RAM Transfer.
import { SingleBootStub } from '../../../generated/peripherals/single-boot.js';
import { hex } from '../../../common/hex.js';
import type { ChipSetup } from '../boot-rom/chip-setup.js';
import { HostLink } from '../boot-rom/host-link.js';
import { constantSeries, minBy } from '../boot-rom/lookup.js';
import { Flash } from '../flash/flash.js';
import { initialProtocol, Protocol, type ProtocolState } from './protocol.js';
import { Target } from './target.js';

/**
 * The loader's phases. Snapshots store these names.
 * - `off`: the loader is not running.
 * - `starting`: a reset in single boot mode has just started the loader.
 * - `matching`: it waits for the host's first byte, whose timing shows the baud rate.
 * - `serving`: it carries out the host's commands.
 * - `failed`: it has stopped until the next reset.
 */
type Phase = 'off' | 'starting' | 'matching' | 'serving' | 'failed';

interface LoaderState {
  phase: Phase;
  /** The oscillator cycles of the edges at RXD, collected while the first byte is timed. */
  edges: number[];
  protocol: ProtocolState;
}

const initialState = (phase: Phase): LoaderState => ({ phase, edges: [], protocol: initialProtocol() });

export class SingleBoot extends SingleBootStub {
  state = initialState('off');
  private readonly oscillator = this.services.clock('oscillator');
  private readonly clock = this.services.clock('system');
  private readonly step = this.clock.createEvent('step', () => this.runStep());
  private readonly link = new HostLink(this, this.constants.matchingByte, (chip, bit) => this.setRate(chip, bit));
  /** Undefined until the loader first runs, and on a chip that lacks the built-in flash. */
  private protocol: Protocol | undefined = undefined;

  /** Whether the loader is waiting for a byte. The serial channel reads this. */
  get listening(): boolean {
    const { phase } = this.state;
    return phase === 'matching' || (phase === 'serving' && this.protocol?.listening === true);
  }

  /** The serial channel calls this when it has sent or received a frame. */
  notify(): void {
    this.step.scheduleIn(1);
  }

  override isBusy(): boolean {
    return this.step.pending && this.oscillator.running;
  }

  override onReset(): void {
    this.state = initialState(this.services.memory.bootMode ? 'starting' : 'off');
    this.onRestore();
    // The loader starts in an event and not here, because a new machine is reset before its images are loaded.
    if (this.state.phase === 'starting') this.step.scheduleIn(0);
    else this.step.cancel();
  }

  override onRestore(): void {
    if (this.state.phase !== 'off') this.protocol ??= this.createProtocol();
    this.enter(this.state.phase);
  }

  private createProtocol(): Protocol | undefined {
    const { services, constants } = this;
    const flash = services.peripheralsOfKind('Flash').find((peripheral) => peripheral instanceof Flash);
    return flash && new Protocol(this, new Target(flash, services.chip, constants));
  }

  private enter(phase: Phase): void {
    this.state.phase = phase;
    this.link.update(phase !== 'off', phase === 'matching');
  }

  private runStep(): void {
    const { state, protocol, constants } = this;
    const { chip } = this.link;
    if (state.phase === 'starting' && this.link.hasRomImage()) return this.enter('off');
    if (!chip) return this.fail(`the chip has no serial channel ${constants.channel}`);
    if (!protocol) return this.fail('it works only with the built-in flash');
    const terminalBit = this.services.clocks.hertz / constants.terminalRate;
    if (state.phase === 'serving') this.serve(chip, protocol);
    else if (state.phase === 'starting') {
      chip.prepare();
      chip.setBitLength(terminalBit);
      if (this.link.hasEntry()) this.startProgram(chip, protocol, this.services.cpu.pc);
      else this.enter('matching');
    } else if (state.phase === 'matching' && chip.channel.state.unread) {
      const { byte } = chip.receive();
      // A byte that arrives at the pin is timed by the link. A byte from the terminal makes no edges.
      if (state.edges.length === 0) this.setRate(chip, byte === constants.matchingByte ? terminalBit : undefined);
      this.notify();
    }
  }

  /**
   * Sets the baud rate that is nearest to the host's, and echoes the first byte. The loader does not know its clock, so
   * it knows a rate only as the length of a bit.
   * @param bit The oscillator cycles in one of the host's bits. Undefined if the first byte was not the matching byte.
   */
  private setRate(chip: ChipSetup, bit: number | undefined): void {
    const { matchingByte, rateTolerance } = this.constants;
    if (!bit) return this.fail(`the first byte was not ${hex(matchingByte, 2)}`);
    const lengths = constantSeries(this.constants, 'bitLength').map(([, length]) => length);
    const errorOf = (length: number): number => Math.abs(bit / length - 1);
    const nearest = minBy(lengths, errorOf) ?? Infinity;
    if (errorOf(nearest) * 100 > rateTolerance) {
      const { hertz } = this.services.clocks;
      const [wanted, possible] = [bit, nearest].map((length) => Math.round(hertz / length));
      return this.fail(
        `it cannot make the host's ${wanted} bps from ${hertz / 1e6} MHz; the nearest is ${possible} bps`,
      );
    }
    chip.setBitLength(nearest);
    this.state.protocol.replies = [matchingByte];
    this.enter('serving');
  }

  private serve(chip: ChipSetup, protocol: Protocol): void {
    const { channel } = chip;
    const { replies, step, address } = this.state.protocol;
    const { flash } = protocol.target;
    if (replies.length > 0) {
      // Any further bytes from the host are for the loaded program.
      if (step === 'jump') chip.setReceiving(false);
      if (channel.transmitter.ready) chip.send(replies.splice(0, 1)[0]);
    } else if (protocol.listening) {
      if (!channel.state.unread) return;
      const { byte, error } = chip.receive();
      protocol.receive(byte, error !== undefined);
      this.notify();
    } else if (step === 'jump') {
      if (!channel.transmitter.busy) this.startProgram(chip, protocol, address);
    } else if (flash.state.running) this.step.scheduleAt(this.clock.tickFrom(flash.state.running.end + 1));
    else {
      protocol.work();
      this.notify();
    }
  }

  private startProgram(chip: ChipSetup, { target }: Protocol, entry: number): void {
    this.enter('off');
    chip.startProgram(entry, target.ram.end);
  }

  private fail(cause: string): void {
    this.link.reportFailure(cause);
    this.enter('failed');
  }
}
