// Micro DMA: channels that move data in response to an interrupt request, in place of a handler (TMP91C829 manual,
// section 3.5.2). It is a bus master: the machine calls `transfer` once for each item, between instructions. Each
// channel's addresses, count and mode are control registers of the CPU.
import { MicroDmaStub } from '../../../generated/peripherals/micro-dma.js';
import type { FieldReference, PeripheralLayout } from '../../../generated/support/chip-description.js';
import { extract, readField, writeField } from '../../../generated/support/fields.js';
import type { RegisterHooks } from '../../../generated/support/peripheral.js';
import type {
  BusMaster,
  ControlRegisterAccess,
  InterruptInput,
  InterruptLine,
  PeripheralServices,
} from '../../../generated/support/services.js';
import { hex } from '../../../common/hex.js';
import { decodeTransferMode, type TransferMode } from './transfer-mode.js';

/** A level above every interrupt level and every mask, so that nothing interrupts a burst. */
const BURST_LEVEL = 0xff;

interface Channel {
  readonly number: number;
  readonly startVector: FieldReference;
  readonly softStart: FieldReference;
  readonly burst: FieldReference;
  /** INTTCn, which is requested when the count reaches 0. */
  readonly end: InterruptLine;
  readonly source: ControlRegisterAccess;
  readonly destination: ControlRegisterAccess;
  readonly count: ControlRegisterAccess;
  readonly mode: ControlRegisterAccess;
  /** The interrupt that the channel's start vector selects. */
  trigger: InterruptInput | undefined;
}

export class MicroDma extends MicroDmaStub implements BusMaster {
  /** `bursting` is the number of the channel that is in the middle of a burst, or null. */
  state: { bursting: number | null } = { bursting: null };
  triggers: readonly InterruptInput[] = [];
  channel = 0;
  /** All channels, with the highest priority first. */
  private readonly channels: readonly Channel[];
  /** The channels that have a start vector or a pending soft start. Usually there are none. */
  private armed: readonly Channel[] = [];
  private readonly byStartVector: (InterruptInput | undefined)[] = [];
  /** The modes that have been used, by the value of the mode register. */
  private readonly modes: (TransferMode | undefined)[] = [];
  /**
   * Fires when the last item of a burst has been moved. It is never pending when a snapshot is taken, so `burstTrigger`
   * need not be part of `state`.
   */
  private readonly burstEnd = this.services.clocks.createEvent('burstEnd', () => {
    this.burstTrigger?.acknowledge();
    this.burstTrigger = undefined;
  });
  private burstTrigger: InterruptInput | undefined = undefined;

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.channels = Object.keys(layout.interrupts).map((_, number) => this.createChannel(number));
    for (const line of services.interrupts.lines) {
      const { dmaStartVector } = line.description;
      if (dmaStartVector !== undefined) this.byStartVector[dmaStartVector] = line;
    }
    services.bus.addMaster(this);
  }

  override onReset(): void {
    this.state.bursting = null;
    this.rearm();
  }

  override onRestore(): void {
    this.rearm();
  }

  requestedLevel(): number | undefined {
    if (this.state.bursting !== null) return BURST_LEVEL;
    return this.firstRequested() ? this.constants.level : undefined;
  }

  transfer(): number {
    const { registers } = this.services;
    const { bursting } = this.state;
    const channel = bursting === null ? this.firstRequested() : this.channels[bursting];
    if (!channel) return 0;
    this.channel = channel.number;
    const isSoftStart = readField(registers, channel.softStart) === 1;
    if (bursting === null && !isSoftStart) channel.trigger?.acknowledge();

    const states = this.transferItem(channel);
    channel.count.value--;
    const ended = channel.count.value === 0;
    const isBurst = readField(registers, channel.burst) === 1;
    const continues = isBurst && !ended;
    this.state.bursting = continues ? channel.number : null;
    if (isSoftStart && !continues) writeField(registers, channel.softStart, 0);
    if (ended) {
      if (isBurst) this.endBurst(channel, states);
      writeField(registers, channel.startVector, 0);
      channel.end.request();
      this.rearm();
    }
    return states;
  }

  protected override hooksFor(register: string): RegisterHooks {
    if (register === 'DMAR') return { onWrite: (value, previous) => this.onWriteDMAR(value, previous) };
    const { address } = this.layout.registers[register];
    return {
      onWrite: () => {
        this.rearm();
        for (const channel of this.channels) if (channel.startVector.address === address) this.checkVector(channel);
      },
    };
  }

  protected override onWriteDMAR(value: number, previous: number): void {
    const { name } = this.regs.DMAR.layout;
    const started = this.channels.filter(({ softStart }) => extract(value, softStart) === 1);
    if (started.length > 1) {
      this.services.report('reserved-value', name, `${name} was given ${hex(value, 2)}; set one bit at a time`);
    }
    for (const { softStart } of started) {
      if (extract(previous, softStart) === 0) continue;
      const fault = `${name}.${softStart.name} was set again before its transfer had started`;
      this.services.report('forbidden-timing', softStart.name, `${fault}, so a request is lost; wait until it reads 0`);
    }
    this.rearm();
  }

  private checkVector({ startVector, trigger }: Channel): void {
    const code = readField(this.services.registers, startVector);
    if (code === 0 || trigger) return;
    const { name } = startVector;
    this.services.report('reserved-value', name, `${name} was given ${hex(code, 2)}, which is no start vector`);
  }

  /** The end of a burst clears the trigger's request flag, so a request that came during the burst is lost. */
  private endBurst({ trigger }: Channel, states: number): void {
    const { clocks } = this.services;
    this.burstTrigger = trigger;
    this.burstEnd.scheduleAt(clocks.states.cycleOf(clocks.states.ticks + states));
  }

  private createChannel(number: number): Channel {
    const { layout, services } = this;
    const control = (name: string): ControlRegisterAccess => services.cpu.controlRegister(`${name}${number}`);
    const field = (register: string, key: string): FieldReference => {
      const { address, fields } = layout.registers[register];
      const { name, shift, width } = fields[key];
      return { name, address, shift, width };
    };
    return {
      number,
      startVector: field(`DMA${number}V`, `DMA${number}V`),
      softStart: field('DMAR', `DMAR${number}`),
      burst: field('DMAB', `DMAB${number}`),
      end: services.interrupt(layout.interrupts[`INTTC${number}`]),
      source: control('DMAS'),
      destination: control('DMAD'),
      count: control('DMAC'),
      mode: control('DMAM'),
      trigger: undefined,
    };
  }

  /** Routes the interrupts that the start vectors select to micro DMA, and all other interrupts back to the CPU. */
  private rearm(): void {
    const { registers, bus } = this.services;
    const triggers: InterruptInput[] = [];
    const armed: Channel[] = [];
    for (const channel of this.channels) {
      channel.trigger = this.byStartVector[readField(registers, channel.startVector)];
      if (channel.trigger) triggers.push(channel.trigger);
      if (channel.trigger ?? readField(registers, channel.softStart)) armed.push(channel);
    }
    this.triggers = triggers;
    this.armed = armed;
    bus.requestsChanged();
  }

  private firstRequested(): Channel | undefined {
    const { armed } = this;
    for (let index = 0; index < armed.length; index++) {
      const channel = armed[index];
      if (channel.trigger?.requested || readField(this.services.registers, channel.softStart) === 1) return channel;
    }
    return undefined;
  }

  /** Transfers one item as the channel's mode register says. Returns the number of states that the transfer takes. */
  private transferItem({ number, mode, source, destination }: Channel): number {
    const setting = mode.value;
    const { size, sourceStep, destinationStep, states, isReserved } = (this.modes[setting] ??= decodeTransferMode(
      this,
      setting,
    ));
    if (isReserved) {
      const name = `DMAM${number}`;
      this.services.report('reserved-value', name, `${name} is ${hex(setting, 2)}, which is reserved`);
    }
    const extraStates = size === undefined ? 0 : this.services.bus.copy(source.value, destination.value, size);
    source.value += sourceStep;
    destination.value += destinationStep;
    return states + extraStates;
  }
}
