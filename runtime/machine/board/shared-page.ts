// A page of the register area that has some external addresses, as the TMP91C815 has for its LCD drivers. The bus maps
// whole pages, so the handler of such a page decodes each byte by itself.
import type { Bus } from '../../memory/bus.js';
import { OFFSET_MASK } from '../../memory/memory.js';
import type { Handler, Page } from '../../memory/page.js';

/** @param decode Says what is at one address. */
export const sharedPageHandler = (bus: Bus, decode: (address: number) => Page): Handler => ({
  read(address) {
    const { storage, handler } = decode(address);
    return storage ? bus.peekStorage(storage, address & OFFSET_MASK) : handler.read(address);
  },
  write(address, byte, modifying) {
    const { storage, handler } = decode(address);
    if (storage?.memory.writable) bus.writeStorage(storage, address & OFFSET_MASK, Uint8Array.of(byte));
    else handler.write(address, byte, modifying);
  },
  peek(address) {
    const { storage, handler } = decode(address);
    return storage ? bus.peekStorage(storage, address & OFFSET_MASK) : handler.peek(address);
  },
});
