// The services that reach the address space: registers, the memory map and the bus.
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { Size } from '../../../generated/support/cpu-description.js';
import type { BusMaster, BusService, MemoryService, SfrService } from '../../../generated/support/services.js';
import { tableAccessStates } from '../../memory/timing.js';
import type { ServiceContext } from './context.js';

export const sfrService = ({ registerSpace }: ServiceContext): SfrService => ({
  read: (address) => registerSpace.read(address),
  write: (address, byte) => registerSpace.write(address, byte),
  watch: (address, listener) => registerSpace.watch(address, listener),
  setLocked: (locked) => registerSpace.setLocked(locked),
  onProtectedWrite: (listener) => void registerSpace.protectedWriteListeners.push(listener),
});

export const memoryService = ({ addressMap, bus }: ServiceContext, owner: PeripheralLayout): MemoryService => ({
  get bootMode() {
    return addressMap.state.boot;
  },
  isExternal: (address) => addressMap.isExternal(address),
  blankOf: (region) => addressMap.memories.get(region)?.blank,
  setController: (controller) => void (addressMap.external.controller = controller),
  addMapper: (mapper) => addressMap.addMapper(mapper),
  addWriteMonitor: (monitor) => void addressMap.writeMonitors.push(monitor),
  makeExternal: (address, length) => void addressMap.externalRanges.push({ address, length }),
  waitsAt: (address) => bus.timingAt(address & bus.addressMask).waits,
  remap: (setting) => (setting ? addressMap.switchTo(owner, setting) : addressMap.refresh()),
  controlRom: (region, controller) => addressMap.controlRom(region, controller),
});

export class BusAccess implements BusService {
  private readonly addressMask: number;

  constructor(
    private readonly context: ServiceContext,
    private readonly owner: PeripheralLayout,
  ) {
    this.addressMask = context.engine.interpreter.layout.addressMask;
  }

  read(address: number, size: Size): number {
    return this.uncharged(() => this.context.bus.read(address & this.addressMask, size) >>> 0);
  }

  write(address: number, size: Size, value: number): void {
    this.uncharged(() => this.context.bus.write(address & this.addressMask, size, value));
  }

  peek(address: number): number {
    return this.context.bus.peek(address & this.addressMask);
  }

  copy(source: number, destination: number, size: Size): number {
    // Micro DMA comes here for every item, between instructions, so that case makes no closure.
    if (this.context.runState.cpuActivity === undefined) return this.timedCopy(source, destination, size);
    return this.unchargedCopy(source, destination, size);
  }

  addMaster(master: BusMaster): void {
    this.context.interrupts.masters.push({ owner: this.owner, master });
  }

  requestsChanged(): void {
    this.context.interrupts.routeTriggers();
  }

  holdCpu(reason: string, held: boolean): void {
    const { runState } = this.context;
    runState.hold(reason, held);
    if (held) runState.exitEngine();
  }

  watchCycles(listener: (address: number) => void): () => void {
    const { sequencer, engine } = this.context;
    return sequencer.observe({
      isHardware: true,
      afterInstruction({ address }) {
        // A repeat is fetched once, and is charged for that fetch with its last item.
        if (engine.interpreter.flow !== 'repeat') listener(address);
      },
      onAccess(_kind, address, size) {
        listener(address);
        if (size > 1) listener(address + size - 1);
      },
    });
  }

  private unchargedCopy(source: number, destination: number, size: Size): number {
    return this.uncharged(() => this.timedCopy(source, destination, size));
  }

  private timedCopy(source: number, destination: number, size: Size): number {
    const { bus, chip } = this.context;
    bus.states = 0;
    bus.write(destination & this.addressMask, size, bus.read(source & this.addressMask, size));
    return bus.states - 2 * tableAccessStates(size, chip.cpu.timing.busCycle);
  }

  /** A register's hook runs in the middle of an instruction. Its accesses must not count as that instruction's. */
  private uncharged<Result>(access: () => Result): Result {
    const { bus } = this.context;
    const { states, accessCount, slowAddress, slowIsWrite } = bus;
    const result = access();
    bus.states = states;
    bus.accessCount = accessCount;
    bus.slowAddress = slowAddress;
    bus.slowIsWrite = slowIsWrite;
    return result;
  }
}
