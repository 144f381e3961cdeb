// Micro DMA: channels that move data in response to an interrupt request, in place of a handler (TMP91C829 manual,
// section 3.5.2). It is a bus master: the machine calls `transfer` once for each item, between instructions. Each
// channel's addresses, count and mode are control registers of the CPU.
import { MicroDmaStub } from '../../generated/peripherals/micro-dma.js';
import type { FieldReference, PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Size } from '../../generated/support/cpu-description.js';
import { extract, maskOf, readField, writeField } from '../../generated/support/fields.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';
import type {
  BusMaster,
  ControlRegisterAccess,
  InterruptInput,
  InterruptLine,
  PeripheralServices,
} from '../../generated/support/services.js';
import { hex } from '../../common/hex.js';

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
  private readonly byStartVector = new Map<number, InterruptInput>();
  /**
   * Fires when the last item of a burst has been moved. It is never pending when a snapshot is taken, so `burstTrigger`
   * need not be part of `state`.
   */
  private readonly burstEnd = this.services.clocks.createEvent('burstEnd', () => {
    this.burstTrigger?.acknowledge();
    this.burstTrigger = undefined;
  });
  private burstTrigger: InterruptInput | undefined;

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    this.channels = Object.keys(layout.interrupts).map((_, number) => this.createChannel(number));
    for (const line of services.interrupts.lines) {
      const { dmaStartVector } = line.description;
      if (dmaStartVector !== undefined) this.byStartVector.set(dmaStartVector, line);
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
    for (const channel of this.channels) {
      channel.trigger = this.byStartVector.get(readField(registers, channel.startVector));
      if (channel.trigger) triggers.push(channel.trigger);
    }
    this.triggers = triggers;
    this.armed = this.channels.filter(({ trigger, softStart }) => trigger ?? readField(registers, softStart));
    bus.requestsChanged();
  }

  private firstRequested(): Channel | undefined {
    for (const channel of this.armed) {
      if (channel.trigger?.requested || readField(this.services.registers, channel.softStart) === 1) return channel;
    }
    return undefined;
  }

  /** Transfers one item as the channel's mode register says. Returns the number of states that the transfer takes. */
  private transferItem(channel: Channel): number {
    const { bus, chip } = this.services;
    const { constants } = this;
    const { microDma } = chip.cpu.timing;
    const sizeBits = { shift: constants.sizeShift, width: constants.sizeWidth };
    const modeBits = { shift: constants.modeShift, width: constants.modeWidth };
    const setting = channel.mode.value;
    const size = this.sizeFor(extract(setting, sizeBits));
    const mode = extract(setting, modeBits);
    const isCounterMode = mode === constants.modeCounter;
    const destinationStep =
      Number(mode === constants.modeDestinationUp) - Number(mode === constants.modeDestinationDown);
    const sourceStep = Number(mode === constants.modeSourceUp) - Number(mode === constants.modeSourceDown);
    const movesData = size !== undefined && (destinationStep !== 0 || sourceStep !== 0 || mode === constants.modeFixed);
    if (!(movesData || (isCounterMode && size === 1)) || setting & ~(maskOf(sizeBits) | maskOf(modeBits))) {
      const name = `DMAM${channel.number}`;
      this.services.report('reserved-value', name, `${name} is ${hex(setting, 2)}, which is reserved`);
    }
    if (isCounterMode) channel.source.value++;
    if (!movesData) return microDma.counter;
    const extraStates = bus.copy(channel.source.value, channel.destination.value, size);
    channel.source.value += sourceStep * size;
    channel.destination.value += destinationStep * size;
    return (size === 1 ? microDma.byte : size === 2 ? microDma.word : microDma.long) + extraStates;
  }

  private sizeFor(code: number): Size | undefined {
    const { sizeByte, sizeWord, sizeLong } = this.constants;
    return code === sizeByte ? 1 : code === sizeWord ? 2 : code === sizeLong ? 4 : undefined;
  }
}
