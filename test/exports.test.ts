import { expect, it } from 'vitest';
import * as generator from '../generator/index.js';
import * as library from '../runtime/index.js';

// Whatever is released here must work for ever, so a name is added only on purpose, and never removed.
it.each([
  [
    'tlcs900',
    library,
    `AssemblyError Cpu Debugger InputError Machine PeripheralStub Tmp91c815 Tmp91c829 Tmp91fy42 WaitError assemble disassemble disassembleImage
     formatProfile interleave mergeImages readImage readSymbolFile recordProfile recordTrace recordWaveform
     runTogether writeImage writeSymbolFile`,
  ],
  ['tlcs900/generator', generator, 'SpecError exportMap generate readChip validate'],
])('%s exports just these names', (_, module, names) => {
  expect(Object.keys(module).sort()).toEqual(names.split(/\s+/));
});
