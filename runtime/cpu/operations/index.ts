// The tables of all operations, by mnemonic. List a new file of operations here (docs/cpu-spec.md).
import { arithmetic } from './arithmetic.js';
import { bits } from './bits.js';
import { blockItems, blockRepeats } from './block.js';
import { conditionalJumps, plainJumps } from './jumps.js';
import { multiply } from './multiply.js';
import type { OperationName, Operations } from './operation.js';
import { shifts } from './shifts.js';
import { system } from './system.js';
import { transfer } from './transfer.js';

export const conditionals = { ...conditionalJumps, ...blockRepeats };

/** The type makes it a compile error if the spec has an operation that is missing here, or the other way round. */
export const operations: Operations<Exclude<OperationName, keyof typeof conditionals>> = {
  ...transfer,
  ...blockItems,
  ...arithmetic,
  ...multiply,
  ...bits,
  ...shifts,
  ...plainJumps,
  ...system,
};

/** Block operations step their own pointers, so `execute.ts` must not step them again. */
export const isBlockOperation = (operation: string): boolean => operation in blockItems || operation in blockRepeats;
