import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectRoot, workspace } from '../cli/command.js';
import { typeErrors } from '../compiler.js';

const ALLOWED = [
  'sfr.TA0REG.write(8);',
  'sfr.TA0REG.peek();',
  "sfr.TA01MOD.write({ TA0CLK: 'T1' });",
  'sfr.TA01RUN.modify({ TA0RUN: true });',
  'sfr.TA01RUN.read().TA0RUN satisfies boolean;',
  "sfr.SC1MOD0.read().SM satisfies 'IO' | 'UART7' | 'UART8' | 'UART9';",
  "sfr.TA1FFCR.write({ TA1FFC: 'SET' });",
  "'P70' satisfies PinName;",
  'class A extends WatchdogStub { protected override onWriteWDCR(): void { this.interrupts.INTWD.request(); } }',
];

const REFUSED = {
  'reading a write-only register': 'sfr.TA0REG.read();',
  'writing a read-only register': 'sfr.ADREG04H.write(0);',
  'a prohibited read-modify-write': 'sfr.TA1FFCR.modify({ TA1FFIE: true });',
  'naming a missing field': 'sfr.TA01RUN.write({ TA2RUN: true });',
  'reading a missing field': 'sfr.TA01RUN.read().TA2RUN;',
  'reading a write-only field': 'sfr.TB0MOD.read().TB0CP0I;',
  'writing a read-only field': 'sfr.SC0CR.write({ OERR: false });',
  'a value that the field lacks': "sfr.TA01MOD.write({ TA0CLK: 'T256' });",
  'a pin that the chip lacks': "'P91' satisfies PinName;",
  'a hook for a missing register': 'class B extends WatchdogStub { protected override onWriteWDXX(): void {} }',
  'a read hook on a write-only register': 'class C extends WatchdogStub { protected override onReadWDCR(): void {} }',
};

it(`the generated types allow what the manual does, and refuse ${Object.keys(REFUSED).join(', ')}`, () => {
  const module = JSON.stringify(join(projectRoot, 'generated/index.js'));
  const head = [
    `import { WatchdogStub, type PinName, type Registers } from ${module};`,
    'declare const sfr: Registers;',
  ];
  const space = workspace({ 'use.mts': [...head, ...ALLOWED, ...Object.values(REFUSED)].join('\n') });
  expect(typeErrors(space.path('use.mts')).map(({ line }) => line)).toEqual(Object.values(REFUSED));
});
