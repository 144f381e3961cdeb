// Counts the stores to write-protected code, to tell a single patch from code that firmware rewrites all the time.

/** After this many stores, a byte of code is volatile: it is no longer protected, but checked before it runs. */
const STORES_BEFORE_VOLATILE = 16;

export class Rewrites {
  /** The stores to each byte of code, by address. */
  private readonly stores = new Map<number, number>();
  /** How often the translated instruction at each place has been modified. */
  private readonly invalidations = new Map<number, number>();

  /** Returns whether the byte is now volatile. A store that changes nothing counts too, as it is just as slow. */
  noteStore(address: number): boolean {
    const count = (this.stores.get(address) ?? 0) + 1;
    this.stores.set(address, count);
    return count >= STORES_BEFORE_VOLATILE;
  }

  hasVolatileByte(address: number, length: number): boolean {
    if (this.stores.size === 0) return false;
    for (let at = address; at < address + length; at++) {
      if ((this.stores.get(at) ?? 0) >= STORES_BEFORE_VOLATILE) return true;
    }
    return false;
  }

  noteInvalidation(place: number): void {
    this.invalidations.set(place, (this.invalidations.get(place) ?? 0) + 1);
  }

  /**
   * The execution count that a write-protected site starts with. Each time that a translated instruction is modified,
   * it must run four times as often before it is translated again.
   */
  initialCountAt(place: number): number {
    const invalidations = this.invalidations.get(place);
    return invalidations === undefined ? 0 : -(4 ** Math.min(invalidations + 1, 6));
  }

  clear(): void {
    this.stores.clear();
    this.invalidations.clear();
  }
}
