import { expect, it } from 'vitest';
import { workspace } from '../cli/command.js';
import { typeBreaks } from './type-breaks.js';

const OLD = `
  export interface Options { clock?: string | number; engine?: 'a' | 'b'; onStop?: (stop: Stop) => void }
  export interface Stop { reason: 'x' | 'y'; pc: number }
  export declare class Machine {
    private state;
    speed: number;
    constructor(options?: Options);
    run(time: string): Promise<Stop[]>;
  }
  export declare function watch(machine: Machine): void;`;

function breaksAfter(from, to) {
  const { path } = workspace({ 'old.d.ts': OLD, 'new.d.ts': OLD.replace(from, to) });
  return typeBreaks(path('old.d.ts'), path('new.d.ts'));
}

it.each([
  ['function watch', 'function look', 'watch: is gone'],
  ['clock?: string | number', 'clock?: number', 'Machine(options).clock: was string | number'],
  ["'a' | 'b'", "'a'", 'Machine(options).engine: was'],
  ['clock?:', 'board: string; clock?:', 'Machine(options).board: is new and required'],
  ['options?:', 'options:', 'Machine(): needs more arguments'],
  ['pc: number', 'pc?: number', '.run().pc: is now optional'],
  ['pc: number', 'pc: bigint', '.onStop(stop).pc: was number, is bigint'],
  ["'x' | 'y'", "'x' | 'z'", '.reason: was'],
  ['speed:', 'readonly speed:', '.speed: is now read-only'],
  ['run(', '/** @internal */ run(', '.run: is gone'],
])('finds a break where %s becomes %s', (from, to, found) => {
  expect(breaksAfter(from, to)).toContainEqual(expect.stringContaining(found));
});

it.each([
  ['private state;', 'step(): void;'],
  ['time: string', 'time: string | number, options?: Options'],
  ['clock?:', 'board?: string; clock?:'],
  ["'x' | 'y'", "'x' | 'y' | 'z'"],
])('finds none where %s becomes %s', (from, to) => {
  expect(breaksAfter(from, to)).toEqual([]);
});
