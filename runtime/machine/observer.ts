import type { InterruptDescription } from '../../generated/support/chip-description.js';
import type { Site } from '../cpu/site.js';
import type { AccessListener } from '../memory/bus.js';

/** Looks on as the CPU works. While there is one, every instruction is interpreted singly. */
export interface Observer {
  /** It is part of the chip, so it must see a replay too. */
  readonly isHardware?: boolean;
  /** Between any two things that the CPU does, and after each event that it sleeps through. */
  atBoundary?(): void;
  /** If this stops the run, the instruction does not start. */
  beforeInstruction?(): void;
  /** Also called after each item of a repeat. */
  afterInstruction?(site: Site, states: number): void;
  /** `from` is the address that the handler will return to. */
  afterInterrupt?(interrupt: InterruptDescription, states: number, from: number): void;
  /** Micro DMA has moved one item. */
  afterTransfer?(channel: number, states: number): void;
  afterReset?(): void;
  /** Each data access, before the call above that tells who made it. */
  onAccess?: AccessListener;
}
