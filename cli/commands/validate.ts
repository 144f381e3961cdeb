// `tlcs900 validate`: runs the generator's checks, and prints the result as text or JSON.
import { Option, type Command } from 'commander';
import { formatProblem, type Problem } from '../../common/problem.js';
import {
  type Fact,
  type Provenance,
  READERS,
  validate,
  type ValidateOptions,
  type Validation,
} from '../../generator/entries/validate.js';
import { CHIP_CHOICES } from '../chip.js';
import { ExitStatus } from '../exit.js';
import { claimStandardOutput } from '../outputs/index.js';

interface Options extends ValidateOptions {
  readonly format: 'text' | 'json';
  readonly sources?: boolean;
}

const GRADES = {
  manual: 'the manual',
  sibling: 'a sibling chip',
  other: 'inference, recall or another source',
} as const;
const LINE_WIDTH = 100;
const MAX_SOURCE_LINE_LENGTH = 500;
const MAX_SPELLINGS = 4;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function countProblems(diagnostics: readonly Problem[]): string {
  const count = (severity: string): number => diagnostics.filter((problem) => problem.severity === severity).length;
  const hints = count('info') > 0 ? `, ${counted(count('info'), 'piece')} of advice` : '';
  return `${counted(count('error'), 'error')}, ${counted(count('warning'), 'warning')}${hints}`;
}

/** The registers, interrupts, pins and instructions that the facts are about. */
function subjectsOf(facts: readonly Fact[]): string[] {
  const names = new Set(facts.map(({ subject }) => subject.split(/[. ]/)[0]));
  const lines = [...names].join(' ').match(new RegExp(`\\S.{0,${LINE_WIDTH}}(?= |$)`, 'g')) ?? [];
  return lines.map((line) => `       ${line}`);
}

function summary(provenance: Provenance, inFull = false): string[] {
  return Object.entries(GRADES).flatMap(([grade, basis]) => {
    const facts = provenance[grade as keyof Provenance];
    const heading = `${String(facts.length).padStart(6)} facts rest on ${basis}`;
    if (inFull) return [heading, ...facts.map(({ subject, fact, source }) => `       ${subject} ${fact}: ${source}`)];
    return grade === 'other' && facts.length > 0
      ? [`${heading}; --sources lists them all. They concern:`, ...subjectsOf(facts)]
      : [heading];
  });
}

// Long source lines are left out. If a file is all one line, each problem would otherwise repeat the whole file.
const asJson = (result: Validation): string =>
  JSON.stringify(
    result,
    (key, value) => (key === 'sourceLine' && value?.length > MAX_SOURCE_LINE_LENGTH ? undefined : value),
    2,
  );

function describeMatches({ matched = [], readAs }: Validation, file: string): string[] {
  if (!readAs) return [];
  const affixed = readAs.spellings.some((spelling) => spelling !== '*');
  const spelled = affixed ? `, with names spelled ${readAs.spellings.slice(0, MAX_SPELLINGS).join(' or ')}` : '';
  return [
    `${counted(matched.length, 'register')} matched in ${file}, read as ${READERS[readAs.format].title}${spelled}`,
    ...(readAs.betterFit
      ? [
          `this file fits the ${readAs.betterFit} better; try validate ${readAs.betterFit.toLowerCase()} --against ${file}`,
        ]
      : []),
    ...(readAs.notCompared ? [`not compared: ${readAs.notCompared.join('; ')}`] : []),
  ];
}

function asText(result: Validation, { against, sources }: Options): string {
  const { diagnostics, provenance } = result;
  return [
    ...diagnostics.map(formatProblem),
    countProblems(diagnostics),
    ...(against === undefined ? [] : describeMatches(result, against)),
    ...(provenance && (sources || against === undefined) ? summary(provenance, sources) : []),
  ].join('\n');
}

export function define(command: Command): void {
  command
    .argument('[spec]', CHIP_CHOICES)
    .option('--against <file>', 'compare it with a C header, an assembler include, a YAML map or a CMSIS-SVD file')
    .addOption(new Option('--format <format>', 'how to print the result').choices(['text', 'json']).default('text'))
    .option('--disable <codes>', 'switch these checks off; separate them by commas', (text, earlier: string[] = []) => [
      ...earlier,
      ...text.split(',').map((code) => code.trim()),
    ])
    .option('--strict', 'exit 1 on warnings too')
    .option('--advice', 'also give advice on style')
    .option('--sources', 'list every fact with its source')
    .action((spec: string | undefined, options: Options) => {
      const { against, disable, advice, strict } = options;
      const result = validate({ spec, against, disable, advice, strict });
      claimStandardOutput();
      process.stdout.write(`${options.format === 'json' ? asJson(result) : asText(result, options)}\n`);
      if (!result.ok) process.exitCode = ExitStatus.failure;
    });
}
