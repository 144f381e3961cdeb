import { parseXml } from '@rgrove/parse-xml';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { __debug as prettierInternals } from 'prettier';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../../generator/analyse.js';
import { builtInChips } from '../../../generator/load/built-in-files.js';
import { referencePages } from '../../../generator/export/renderers.js';
import { exportMap, validate } from '../../../generator/index.js';
import { assemble } from '../../../runtime/index.js';
import { projectRoot, workspace } from '../../cli/command.js';
import { lacks } from '../../outside-tools.js';
import { readTable, referencePath } from '../../reference-data.js';
import { NAMES, REGISTERS } from '../compare/maps.js';
import { derive, thirdSerialChannel } from '../specs.js';

const FORMATS = ['svd', 'c', 'asm', 'markdown'];

const HOSTILE =
  '*/ #error x /* `a` ${x} {{x}} {{> c}} <b>&amp; ]]> --> | "q" \'q\' ??/ [l](u) **b** \\\nEVIL equ 1\r\n#define EVIL 1\0\u2028 \\';

/** Names that mean something to C, to the assembler or to the export itself. */
const AWKWARD_NAMES = ['int', 'NULL', 'XWA', 'SR', 'END', 'P1_ADDR', 'P1_P17_MASK', 'RAM_START', 'INT0_VECTOR'];

function hostileChip(description = HOSTILE) {
  const fields = { F: { bits: '1:0', description, values: { V: { code: 1, description } } } };
  const registerAt = (index) => ({ peripheral: 'WDT', address: 0x310 + index, reset: 0, description, fields });
  return derive({
    name: 'My-Chip',
    description,
    memory: { ram: { description } },
    peripherals: { WDT: { description } },
    interrupts: { INTWD: { description } },
    registers: Object.fromEntries(AWKWARD_NAMES.map((name, index) => [name, registerAt(index)])),
  }).spec;
}

const CHIPS = {
  'the built-in chip': [() => undefined, NAMES.length],
  'a derived chip': [() => derive(thirdSerialChannel).spec, NAMES.length + 7],
  'a chip with hostile text': [hostileChip, NAMES.length + AWKWARD_NAMES.length],
};

function run(tool, args, files) {
  const { status, stdout, stderr } = spawnSync(tool, args, { cwd: workspace(files).folder, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

const STRICT_C = ['-std=c89', '-pedantic', '-Wall', '-Wextra', '-Werror', '-fsyntax-only'];
const schema = referencePath('CMSIS-SVD.xsd');

describe.each(Object.entries(CHIPS))('the export of %s', (_, [makeSpec, count]) => {
  it.each(FORMATS)('as %s matches completely when it is fed back', async (format) => {
    const spec = makeSpec();
    const against = workspace({ map: await exportMap(format, { spec }) }).path('map');
    const { diagnostics, matched, readAs } = validate({ spec, against });
    expect(diagnostics).toEqual([]);
    expect([matched.length, readAs.format]).toEqual([count, format]);
  });

  it.skipIf(lacks('xmllint') || !existsSync(schema))("is valid by Arm's schema", async () => {
    const files = { 'chip.svd': await exportMap('svd', { spec: makeSpec() }) };
    expect(run('xmllint', ['--noout', '--schema', schema, 'chip.svd'], files)).toEqual({
      status: 0,
      output: 'chip.svd validates\n',
    });
  });

  it.skipIf(lacks('cc'))('compiles as C89 without a warning, included twice', async () => {
    const main = '#include <stddef.h>\n#include "chip.h"\n#include "chip.h"\n#ifdef EVIL\n#error\n#endif\n';
    const files = {
      'chip.h': await exportMap('c', { spec: makeSpec() }),
      'main.c': `${main}int main(void) { WDCR = 0x4E; return SC0CR & SC0CR_OERR_MASK; }\n`,
    };
    expect(run('cc', [...STRICT_C, 'main.c'], files)).toEqual({ status: 0, output: '' });
  });

  it('assembles without a warning', async () => {
    const { symbols, warnings } = assemble(await exportMap('asm', { spec: makeSpec() }));
    expect(warnings).toEqual([]);
    expect([symbols.has('WDMOD_WDTE_MASK'), symbols.has('EVIL')]).toEqual([true, false]);
  });
});

describe('the exported numbers', () => {
  const maskOf = ({ msb, lsb }) => (2 << msb) - (1 << lsb);
  const masks = readTable('chip/fields.tsv').map((row) => [`${row.register}_${row.field}_MASK`, maskOf(row)]);

  const others = [
    ['INTWD_VECTOR', 0xffff24],
    ['INTTA0_CLEAR_CODE', 0x13],
    ['RAM_START', 0x1000],
    ['RAM_SIZE', 0x2000],
  ];

  it.skipIf(lacks('cc'))('are those of the reference tables in C', async () => {
    const expected = [...REGISTERS.map(([name, address]) => [`${name}_ADDR`, address]), ...masks, ...others];
    const checks = expected.map(([name, value]) => `typedef char is_${name}[${name} == ${value} ? 1 : -1];\n`);
    const files = { 'main.c': (await exportMap('c')) + checks.join('') };
    expect(run('cc', [...STRICT_C, 'main.c'], files)).toEqual({ status: 0, output: '' });
  });

  it('are those of the reference tables in the assembler include', async () => {
    const { symbols } = assemble(await exportMap('asm'));
    const expected = [...REGISTERS, ...masks, ...others];
    expect(expected.map(([name]) => [name, symbols.get(name)?.value])).toEqual(expected);
  });

  it.skipIf(lacks('cc'))('keep C from writing a read-only register', async () => {
    const files = { 'main.c': `${await exportMap('c')}void f(void) { ADREG04H = 1; }\n` };
    expect(run('cc', [...STRICT_C, 'main.c'], files).output).toMatch(/read-only/);
  });
});

describe('a hostile description', () => {
  const asOneLine = HOSTILE.replace(/[\s\0]+/g, ' ');
  const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];

  it('stays the text of its element in SVD', async () => {
    const { root } = parseXml(await exportMap('svd', { spec: hostileChip() }));
    expect(root.children.find(({ name }) => name === 'description').text).toBe(asOneLine);
  });

  it('adds no markup to Markdown', async () => {
    async function markupOf(description) {
      const text = await exportMap('markdown', { spec: hostileChip(description) });
      const { ast } = await prettierInternals.parse(text, { parser: 'markdown' });
      return nodesOf(ast)
        .map(({ type }) => type)
        .filter((type) => type !== 'text');
    }
    expect(await markupOf(HOSTILE)).toEqual(await markupOf('Plain'));
  });
});

describe('the references in docs/', () => {
  it('are what the spec gives, with every kind modelled', () => {
    for (const [name, text] of referencePages(
      builtInChips().map((name) => analyse(name).chip),
      () => true,
    )) {
      expect(readFileSync(join(projectRoot, 'docs', name), 'utf8'), name).toBe(text);
    }
  });
});
