import { expect, it } from 'vitest';
import { HOST_CALLS } from '../../../runtime/cpu/translator/abi.js';
import { Dispatcher } from '../../../runtime/cpu/translator/dispatcher.js';
import { translateInterruptEntry } from '../../../runtime/cpu/translator/interrupt-entry.js';
import { Arena } from '../../../runtime/memory/arena.js';
import { boot } from '../firmware.js';

// A region is named after its address, which two versions of self-modifying code may share.
it('compiles two regions of the same name in one module', () => {
  const host = Object.fromEntries(HOST_CALLS.map((name) => [name, () => 0]));
  const dispatcher = new Dispatcher(new Arena(true).memory, host);
  const anyFunction = translateInterruptEntry(boot('').system.engine.interpreter.layout, 0);
  const regions = [{ entries: [] }, { entries: [] }];
  dispatcher.install(new Map(regions.map((region) => [region, anyFunction])));
  expect(regions.map(({ index }) => index)).toEqual([0, 1]);
});
