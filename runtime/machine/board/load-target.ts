// Finds the place of an image that is loaded into a bank or into one of the board's memories, which the CPU may not be
// able to reach at the time.
import { oneOf } from '../../../common/arguments/checks.js';
import { hex } from '../../../common/hex.js';
import { InputError } from '../../../common/input-error.js';
import type { BusRoute } from '../../../generated/support/services.js';
import type { Memory } from '../../memory/memory.js';
import type { MemoryMap, Storage } from '../../memory/page.js';
import { FAST } from '../../memory/timing.js';
import type { AddressMap } from './address-map.js';
import type { LoadTarget } from './board.js';
import type { ExternalBus } from './external-bus.js';

function boardMemory({ boardMemories }: ExternalBus, name: string): Memory {
  if (boardMemories.size === 0) throw new InputError(`there is no memory ${name}, since no board lists any`);
  oneOf([...boardMemories.keys()])(name, 'loadInto: the memory');
  return boardMemories.get(name) as Memory;
}

function storageAt(memory: Memory, offset: number): Storage {
  if (offset < memory.size) return { memory, offset };
  throw new InputError(`${hex(offset, 6)} is past the end of ${memory.name}, which has ${hex(memory.size)} bytes`);
}

function routeInBank({ mappers }: ExternalBus, address: number, bank: number): BusRoute {
  for (const mapper of mappers) {
    const route = mapper.routeInBank?.(address, bank);
    if (route) return route;
  }
  throw new InputError(`${hex(address, 6)} is in no area that has a bank ${bank}`);
}

function storageInBank(external: ExternalBus, address: number, bank: number, memory: Memory | undefined): Storage {
  const route = routeInBank(external, address, bank);
  if (memory) return { memory, offset: (route.address ?? address) % memory.size };
  const storage = external.storageAlong(route, address);
  if (storage) return storage;
  const names = [...external.boardMemories.keys()].join(', ');
  throw new InputError(
    `the board does not show which memory has bank ${bank} of ${hex(address, 6)}; name one of ${names}`,
  );
}

/** The map through which an image reaches its target. */
export function mapForTarget(addressMap: AddressMap, { bank, memory: name }: LoadTarget): MemoryMap {
  const { external } = addressMap;
  const memory = name === undefined ? undefined : boardMemory(external, name);
  const mapOf = (find: (address: number) => Storage): MemoryMap => ({
    pageAt(address) {
      const storage = find(address);
      return addressMap.pageOf(FAST, storage.memory, storage.offset);
    },
  });
  if (bank !== undefined) return mapOf((address) => storageInBank(external, address, bank, memory));
  if (memory) return mapOf((address) => storageAt(memory, address));
  throw new InputError('loadInto: the target must have a bank, a memory or both');
}
