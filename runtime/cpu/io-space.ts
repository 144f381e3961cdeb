// What the translator knows about the I/O registers. It resolves each access to a register when it translates the
// instruction. Where no peripheral has to act, the access becomes a few loads and stores, with no call to JavaScript.
import type { RegisterMasks } from '../../generated/support/fields.js';
import type { RegisterCache } from './register-cache.js';

/** The register that holds the direction bits of a port's pins. */
export interface DirectionBits {
  /** The register's index among the stored values. */
  readonly storage: number;
  /** The pins whose direction bit is there, at the same position as their latch. */
  readonly mask: number;
}

/** A register whose value translated code may read or write itself. */
export interface InlineRegister {
  /** The register's index among the stored values. */
  readonly storage: number;
  readonly masks: RegisterMasks;
  /** The number of the register's line in the `RegisterCache`. */
  readonly line: number;
  readonly direction: DirectionBits | undefined;
}

export interface InlineRead extends InlineRegister {
  /**
   * `stored` gives the stored value. `port` combines the stored latches with the cached levels of the pins. `steady`
   * gives the cached result of the last read.
   */
  readonly kind: 'stored' | 'port' | 'steady';
}

export interface InlineWrite extends InlineRegister {
  /** The bits that a read-modify-write instruction may change with no diagnostic. */
  readonly mayModify: 'all' | 'outputs' | 'none';
  /** If defined, only this byte is written inline, and its write is postponed. See `RegisterHooks.restartCode`. */
  readonly restartCode: number | undefined;
}

/** The registers at one address. An access that is undefined here always calls the machine. */
export interface ResolvedRegister {
  readonly read: InlineRead | undefined;
  readonly write: InlineWrite | undefined;
}

export interface IoSpace {
  readonly cache: RegisterCache;
  /** Undefined if there is no register at the address. */
  resolve(address: number): ResolvedRegister | undefined;
  write(address: number, byte: number, modifying: boolean): void;
  /** Reads a register, and fills its line of the cache if later reads can use that. */
  readAndCache(address: number): number;
  /** Writes a register, and notes in its line of the cache which later writes can be plain stores. */
  writeAndCache(address: number, byte: number, modifying: boolean): void;
}
