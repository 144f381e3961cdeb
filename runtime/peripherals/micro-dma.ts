import { MicroDmaStub } from '../../generated/peripherals/micro-dma.js';
import type { FieldReference, PeripheralLayout } from '../../generated/support/chip-description.js';
import type { Size } from '../../generated/support/cpu-description.js';
import { extract, maskOf, readField, writeField } from '../../generated/support/fields.js';
import type { RegisterHooks } from '../../generated/support/peripheral.js';
import type { InterruptLine, PeripheralServices } from '../../generated/support/services.js';
import { hex } from '../../common/hex.js';
import { maskFor } from '../cpu/core.js';
import { tableAccessStates } from '../memory/timing.js';
import { NO_REQUEST, type Line, type TransferUnit } from '../machine/interrupts.js';
import type { Alarm } from '../machine/clocks/scheduler.js';
import type { System } from '../machine/system.js';

/** Above any interrupt and any mask: nothing breaks into a burst. */
const BURST_LEVEL = 0xff;

interface Channel {
  readonly number: number;
  readonly startVector: FieldReference;
  readonly softStart: FieldReference;
  readonly burst: FieldReference;
  readonly end: InterruptLine;
  /** The CPU's slots that hold its control registers. */
  readonly source: number;
  readonly destination: number;
  readonly count: number;
  readonly mode: number;
  /** The interrupt that its start vector names. */
  trigger: Line | undefined;
}

export class MicroDma extends MicroDmaStub implements TransferUnit {
  /** The channel that is in the middle of a burst. */
  state: { bursting: number | null } = { bursting: null };
  /** By priority. */
  private readonly channels: readonly Channel[];
  /** Those that have a start vector, a soft start or both; usually none. */
  private armed: readonly Channel[] = [];
  private readonly byStartVector = new Map<number, Line>();
  /** Due when a burst's last item has been moved, so it is never pending between instructions. */
  private readonly burstEnd: Alarm;
  private burstTrigger: Line | undefined;

  constructor(
    layout: PeripheralLayout,
    services: PeripheralServices,
    private readonly system: System,
  ) {
    super(layout, services);
    this.channels = Object.keys(layout.interrupts).map((_, number) => this.createChannel(number));
    for (const line of system.interrupts.lines.values()) {
      const { dmaStartVector } = line.description;
      if (dmaStartVector !== undefined) this.byStartVector.set(dmaStartVector, line);
    }
    system.interrupts.dma = this;
    this.burstEnd = system.scheduler.createAlarm(`${layout.name}.burstEnd`, () => {
      this.burstTrigger?.acknowledge();
      this.burstTrigger = undefined;
    });
  }

  override onReset(): void {
    this.state.bursting = null;
    this.rearm();
  }

  override onRestore(): void {
    this.rearm();
  }

  requestedLevel(): number {
    if (this.state.bursting !== null) return BURST_LEVEL;
    return this.firstRequested() ? this.constants.level : NO_REQUEST;
  }

  transfer(): number {
    const { slots, registers, interrupts, sequencer } = this.system;
    const { bursting } = this.state;
    const channel = bursting === null ? this.firstRequested() : this.channels[bursting];
    if (!channel) return 0;
    const soft = readField(registers, channel.softStart) === 1;
    if (bursting === null && !soft) channel.trigger?.acknowledge();

    const states = this.moveItem(channel);
    const ended = (slots[channel.count] = (slots[channel.count] - 1) & maskFor(2)) === 0;
    const bursts = readField(registers, channel.burst) === 1;
    const goesOn = bursts && !ended;
    this.state.bursting = goesOn ? channel.number : null;
    if (soft && !goesOn) writeField(registers, channel.softStart, 0);
    if (ended) {
      if (bursts) this.endBurst(channel, states);
      writeField(registers, channel.startVector, 0);
      channel.end.request();
      this.rearm();
    } else {
      interrupts.arbitrate();
    }
    for (const observer of sequencer.observers) observer.afterTransfer?.(channel.number, states);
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

  /** The end of a burst clears its source's flag, so a request that came during the burst is lost. */
  private endBurst({ trigger }: Channel, states: number): void {
    const { scheduler, clocks } = this.system;
    this.burstTrigger = trigger;
    scheduler.set(this.burstEnd, clocks.states.cycleOf(clocks.states.ticks + states));
  }

  private createChannel(number: number): Channel {
    const { layout, services } = this;
    const slot = (name: string): number => this.system.engine.interpreter.layout.controlSlot(`${name}${number}`);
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
      source: slot('DMAS'),
      destination: slot('DMAD'),
      count: slot('DMAC'),
      mode: slot('DMAM'),
      trigger: undefined,
    };
  }

  /** Takes over the interrupts that the start vectors name, and gives the others back. */
  private rearm(): void {
    const { registers, interrupts } = this.system;
    for (const line of interrupts.transferSources) line.startsTransfer = false;
    const sources: Line[] = [];
    for (const channel of this.channels) {
      channel.trigger = this.byStartVector.get(readField(registers, channel.startVector));
      if (channel.trigger) sources.push(channel.trigger);
    }
    for (const line of sources) line.startsTransfer = true;
    interrupts.transferSources = sources;
    this.armed = this.channels.filter(({ trigger, softStart }) => trigger ?? readField(registers, softStart));
    interrupts.arbitrate();
  }

  private firstRequested(): Channel | undefined {
    for (const channel of this.armed) {
      if (channel.trigger?.requested || readField(this.system.registers, channel.softStart) === 1) return channel;
    }
    return undefined;
  }

  /** Does what the channel's mode register says, and gives the states. */
  private moveItem(channel: Channel): number {
    const { slots, chip } = this.system;
    const { constants } = this;
    const { microDma } = chip.cpu.timing;
    const sizeBits = { shift: constants.sizeShift, width: constants.sizeWidth };
    const modeBits = { shift: constants.modeShift, width: constants.modeWidth };
    const setting = slots[channel.mode];
    const size = this.sizeFor(extract(setting, sizeBits));
    const mode = extract(setting, modeBits);
    const counts = mode === constants.modeCounter;
    const toDestination = Number(mode === constants.modeDestinationUp) - Number(mode === constants.modeDestinationDown);
    const toSource = Number(mode === constants.modeSourceUp) - Number(mode === constants.modeSourceDown);
    const moves = size !== undefined && (toDestination !== 0 || toSource !== 0 || mode === constants.modeFixed);
    if (!(moves || (counts && size === 1)) || setting & ~(maskOf(sizeBits) | maskOf(modeBits))) {
      const name = `DMAM${channel.number}`;
      this.services.report('reserved-value', name, `${name} is ${hex(setting, 2)}, which is reserved`);
    }
    if (counts) slots[channel.source]++;
    if (!moves) return microDma.counter;
    const extraStates = this.copy(slots[channel.source], slots[channel.destination], size);
    slots[channel.source] += toSource * size;
    slots[channel.destination] += toDestination * size;
    return (size === 1 ? microDma.byte : size === 2 ? microDma.word : microDma.long) + extraStates;
  }

  private sizeFor(code: number): Size | undefined {
    const { sizeByte, sizeWord, sizeLong } = this.constants;
    return code === sizeByte ? 1 : code === sizeWord ? 2 : code === sizeLong ? 4 : undefined;
  }

  /** Gives the states that narrow buses, odd addresses and waits add to the manual's figure. */
  private copy(source: number, destination: number, size: Size): number {
    const { bus, chip, engine } = this.system;
    const { addressMask } = engine.interpreter.layout;
    bus.states = 0;
    bus.write(destination & addressMask, size, bus.read(source & addressMask, size));
    return bus.states - 2 * tableAccessStates(size, chip.cpu.timing.busCycle);
  }
}
