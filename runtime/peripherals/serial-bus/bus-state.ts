// The state of the serial bus interface, and the view of the interface that its parts share.
import type { SerialBusStub } from '../../../generated/peripherals/serial-bus.js';
import type { Level } from '../../../generated/support/services.js';
import { noEdges, type EdgeTimes } from '../rules/pulse-rules.js';

export const WORD_BITS = 8;

/** A word of ones, which leaves the data line high. */
export const IDLE_WORD = 0xff;

/**
 * What the interface is doing with SCL.
 * - `idle`: nothing. Another master may be clocking the bus.
 * - `held`: holding it low after a word, until software responds.
 * - `low`, `rising`, `high`: timing the low half, waiting for the other devices to let go, and timing the high half.
 * - `lastLow`, `lastRising`: the same, for the rising edge that leads to a stop or a repeated start.
 * - `stopSetup`, `startSetup`: timing the high level before a stop or a start condition.
 */
type SclPhase = 'idle' | 'held' | 'low' | 'rising' | 'high' | 'lastLow' | 'lastRising' | 'stopSetup' | 'startSetup';

export interface I2cState {
  /** The levels of the bus, as last sampled. */
  scl: Level;
  sda: Level;
  /** The interface's own outputs. 1 releases the line. */
  sclOutput: Level;
  sdaOutput: Level;
  /** The level that `sdaOutput` takes after the hold time. */
  nextSda: Level;
  phase: SclPhase;
  /** True from the interface's own start condition until it leaves the bus. Software can set MST without that. */
  isMaster: boolean;
  /** How software has asked the master to leave the bus. */
  ending: 'stop' | 'restart' | null;
  /** Software has asked for a start condition before the bus was ready for it. */
  startQueued: boolean;
  /** The oscillator cycle from which BB = 0 and LRB = 1 have shown the bus as ready for a repeated start. */
  restartFrom: number | null;
  /** The word that is on the bus, counted from the start condition. */
  word: 'none' | 'first' | 'later';
  /** The rising edges of SCL in this word. */
  pulses: number;
  received: number;
  /** The interface is the slave of this transfer. */
  isAddressed: boolean;
  /** Arbitration was lost in this word. Software can clear AL before the word ends. */
  hasLost: boolean;
}

export interface SioState {
  /** `between` words, the clock is high. `ending` is the hold time after the last word. */
  phase: 'idle' | 'between' | 'low' | 'high' | 'ending';
  /** The direction and the clock, as they were when the transfer started. */
  sends: boolean;
  receives: boolean;
  /** Half a period of SCK in ticks, or null for the external clock. */
  halfPeriod: number | null;
  /** The rising edges of SCK in this word. */
  pulses: number;
  /** Bits leave at the bottom, and arrive at the top. */
  shiftRegister: number;
  /** The transmitter has run out of data, so the present word ends the transfer. */
  hasUnderrun: boolean;
  /** SBI0DBR holds a received word that software has not read. */
  isUnread: boolean;
  edges: EdgeTimes;
}

export interface BusState {
  /** The word that software has written to SBI0DBR, until the interface has used it. */
  written: number | null;
  /** The ticks of a delay that waits for P4EN. */
  stalledDelay: number | null;
  /** The last bit that SIO mode has sent. It returns to SO when the next transfer starts. */
  lastSioBit: Level;
  i2c: I2cState;
  sio: SioState;
}

export const initialState = (): BusState => ({
  written: null,
  stalledDelay: null,
  lastSioBit: 1,
  i2c: {
    scl: 1,
    sda: 1,
    sclOutput: 1,
    sdaOutput: 1,
    nextSda: 1,
    phase: 'idle',
    isMaster: false,
    ending: null,
    startQueued: false,
    restartFrom: null,
    word: 'none',
    pulses: 0,
    received: 0,
    isAddressed: false,
    hasLost: false,
  },
  sio: {
    phase: 'idle',
    sends: false,
    receives: false,
    halfPeriod: null,
    pulses: 0,
    shiftRegister: 0,
    hasUnderrun: false,
    isUnread: false,
    edges: noEdges(),
  },
});

export interface BusView extends Pick<
  SerialBusStub,
  'regs' | 'signals' | 'interrupts' | 'constants' | 'layout' | 'services'
> {
  readonly state: BusState;
}
