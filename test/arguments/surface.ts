// A table of every public function. Each parameter has a valid argument, and lists the odd values that it also accepts.
import { chip } from '../../generated/chip.js';
import * as generator from '../../generator/index.js';
import * as library from '../../runtime/index.js';
import { sourceOf } from '../runtime/firmware.js';

const { assemble, Cpu, Debugger, Machine, Tmp91c815, Tmp91c829, Tmp91fy42 } = library;

/** Sends "k", pulses P70 twice, and halts, so that a run without a limit ends. */
const SOURCE = sourceOf(`
        ld      (P8CR),1
        ld      (P8FC),1
        ld      (BR0CR),2
        ld      (SC0MOD0),9
        ld      (SC0BUF),'k'
sent:   bit     7,(INTES0)
        jr      z,sent
        ld      (P7),0
        ld      (P7CR),1
        ld      (P7),1
        ld      (P7),0
        ld      (P7),1
done:   halt
routine: ret`);
const image = assemble(SOURCE);
const nothing = () => undefined;

export function createSubjects() {
  const mcu = new Tmp91c829();
  mcu.load(image);
  const bus = { read: () => 0, write: nothing };
  return { mcu, cpu: new Cpu(bus), debug: new Debugger(mcu) };
}

/** Each function makes a value of one kind. No string here is a valid name, number or duration. */
export const ODD_VALUES = {
  undefined: () => undefined,
  null: () => null,
  true: () => true,
  text: (pick) => `?${pick(1000)} q`,
  number: (pick) => 9 + 4 * pick(60),
  negative: (pick) => -1 - pick(1000),
  fraction: (pick) => pick(8) + 0.5,
  huge: (pick) => 2 ** 40 + pick(1000),
  NaN: () => NaN,
  Infinity: () => Infinity,
  bigint: (pick) => BigInt(1 + pick(8)),
  symbol: () => Symbol('odd'),
  function: () => nothing,
  async: () => async () => undefined,
  promise: () => Promise.resolve({}),
  object: () => ({}),
  bare: () => Object.create(null),
  array: () => [[Symbol('odd')]],
  bytes: () => Uint8Array.of(1, 2, 3),
  map: () => new Map([[1, 1]]),
  date: () => new Date(0),
  pattern: () => /k/,
};

/** `right` is a value, or `from` makes one. `also` names the kinds of odd value that are no mistake here. */
const arg = (right, also = '') => ({ from: () => right, also: also.split(' ') });
const made = (from, also = '') => ({ from, also: also.split(' ') });
const optional = (parameter) => ({ ...parameter, also: [...parameter.also, 'undefined'] });

/** An object of options. Members of `shape` must all be there, and it may have others. */
const options = (members, also = '') => ({ ...arg({}, `undefined object bare ${also}`), options: members });
const shape = (members) => ({
  ...made((subjects) => Object.fromEntries(Object.entries(members).map(([name, { from }]) => [name, from(subjects)]))),
  members,
});
const list = (item, also = '') => ({ ...made((subjects) => [item.from(subjects)], also), item });
const record = (key, member, also = '') => ({
  ...made((subjects) => ({ [key]: member.from(subjects) }), `object bare ${also}`),
  members: { [key]: member },
});

const flag = arg(false, 'true null');
const listener = arg(nothing, 'function async');
const integer = arg(1, 'number negative huge');
const registerValue = arg(1, 'number negative huge true');
const count = arg(1, 'number huge');
const place = arg('done', 'number');
const level = arg(1, 'true');
const machine = made(({ mcu }) => mcu);
const when = optional({ ...arg({ at: '1ms' }), members: { at: arg('1ms') } });
const memoryBytes = list(arg(1, 'number negative'), 'bytes');
const bytes = list(arg(0, 'number'), 'bytes');
const waiting = { timeout: arg('10ms', 'null'), with: list(machine, 'null') };
const breaking = { condition: arg('A == 1', 'null function') };

const imageOf = (contents) =>
  shape({
    segments: list(shape({ address: arg(0x1000, 'number huge'), bytes: contents })),
    entry: arg(0x1000, 'undefined null number negative huge'),
    symbols: arg(image.symbols, 'undefined null'),
    lines: arg(image.lines, 'undefined null'),
  });
const anImage = imageOf(arg(Uint8Array.of(0), 'bytes'));

const machineOptions = (Chip, lowClock = arg('32kHz', 'undefined')) =>
  options({
    clock: arg('20MHz', 'null huge'),
    lowClock,
    engine: arg('interpreter'),
    board: record('clock', arg('20MHz', 'undefined number fraction huge')),
    pins: record('AM0', level, 'null'),
    boot: flag,
    resume: made(() => new Chip().save()),
    peripherals: record('Watchdog', arg(undefined, 'undefined null')),
    silence: list(arg('rom-write')),
    strict: flag,
    onDiagnostic: arg(nothing, 'null function async'),
  });

/** The default chip has no low-speed oscillator. */
const defaultChipOptions = machineOptions(Tmp91c829, arg(undefined, 'undefined'));

const hex = library.writeImage(image, 'hex');
const spec = arg('tmp91c829');

const methodsOf = (name, subject, methods) =>
  Object.entries(methods).map(([method, parameters]) => ({
    name: `${name}.${method}`,
    parameters,
    call: (subjects, values) => subject(subjects)[method](...values),
  }));

const functionsOf = (module, functions) =>
  Object.entries(functions).map(([name, parameters]) => ({
    name,
    parameters,
    call: (_, values) => module[name](...values),
  }));

const constructorOf = (name, Class, parameters) => ({ name, parameters, call: (_, values) => new Class(...values) });

/** `declaredSurface` does not list the accessors, since their types come from the generated module. */
export const ACCESSORS = methodsOf('sfr', ({ mcu }) => mcu.sfr.TA01MOD, {
  write: [record('TA01M', arg('PWM', 'undefined true'), 'number')],
  modify: [record('TA0CLK', arg('T1', 'undefined true'))],
});

export const SURFACE = [
  constructorOf('new Tmp91c829', Tmp91c829, [defaultChipOptions]),
  ...[Tmp91c815, Tmp91fy42].map((Chip) => constructorOf(`new ${Chip.name}`, Chip, [machineOptions(Chip)])),
  constructorOf('new Machine', Machine, [arg(chip), defaultChipOptions]),
  ...methodsOf('Machine', ({ mcu }) => mcu, {
    serial: [arg(1)],
    load: [anImage],
    addressOf: [place],
    attach: [
      shape({
        name: arg('latch', 'undefined null text'),
        start: arg(0x200000),
        chipSelect: arg(undefined, 'undefined'),
        size: arg(1, 'number'),
        read: arg(() => 0, 'undefined function'),
        write: arg(nothing, 'undefined function async'),
        peek: arg(() => 0, 'undefined function'),
        state: arg({}, 'undefined null object bare array bytes map date pattern promise'),
      }),
    ],
    readMemory: [place, arg(1, 'number')],
    writeMemory: [arg(0x1000), memoryBytes],
    restore: [made(({ mcu }) => mcu.save())],
    run: [options({ time: arg('1ms'), instructions: arg(1, 'number fraction huge Infinity'), stopWhenHalted: flag })],
    step: [optional(count)],
    runUntilOutput: [arg('k', 'text pattern bytes'), options({ ...waiting, channel: arg(0) })],
    runUntilSymbol: [place, options(waiting)],
    runUntilPin: [arg('P70'), level, options(waiting)],
    measurePin: [arg('P70'), options({ ...waiting, periods: count })],
    runUntil: [arg(() => true, 'function'), options({ ...waiting, every: arg('1us', 'null') })],
    call: [
      arg('routine', 'number'),
      optional(record('WA', registerValue)),
      options({ ...waiting, stack: { ...memoryBytes, also: ['bytes', 'null'] } }),
    ],
  }),
  ...methodsOf(
    'Machine',
    () => new Machine(chip, { board: { memory: { rom: { kind: 'rom', size: '64KB', start: 0 } } } }),
    {
      loadInto: [shape({ memory: arg('rom'), bank: arg(undefined, 'undefined') }), anImage],
    },
  ),
  ...methodsOf('Pin', ({ mcu }) => mcu.pins.P72, {
    drive: [level, when],
    release: [when],
    watch: [listener],
    connect: [made(({ mcu }) => mcu.pins.P73)],
  }),
  ...methodsOf('AnalogInput', ({ mcu }) => mcu.analog.AN0, { set: [arg(1, 'number negative fraction huge'), when] }),
  ...methodsOf('Terminal', ({ mcu }) => mcu.serial0, {
    send: [list(arg(0, 'number'), 'bytes text'), options({ wait: flag, ninthBit: flag })],
    onByte: [listener],
  }),
  {
    name: 'Terminal.outputLimit',
    parameters: [arg(10, 'number huge Infinity')],
    call: ({ mcu }, [limit]) => (mcu.serial0.outputLimit = limit),
  },

  constructorOf('new Cpu', Cpu, [shape({ read: arg(() => 0, 'function'), write: listener }), optional(arg(chip.cpu))]),
  ...methodsOf('Cpu', ({ cpu }) => cpu, { interrupt: [arg(0x28), arg(7)] }),
  ...methodsOf('CpuRegisters', ({ mcu }) => mcu.cpu, {
    get: [arg('A')],
    set: [arg('A'), registerValue],
    setState: [
      {
        ...arg({}, 'object bare'),
        options: {
          ...Object.fromEntries(['pc', 'sr', 'fAlt', 'xix', 'xiy', 'xiz', 'xsp'].map((name) => [name, registerValue])),
          banks: list(optional(registerValue), 'null bytes'),
          control: record('DMAC0', optional(registerValue), 'null'),
        },
      },
    ],
  }),

  constructorOf('new Debugger', Debugger, [machine]),
  ...methodsOf('Debugger', ({ debug }) => debug, {
    break: [place, options(breaking)],
    watch: [place, options({ ...breaking, on: arg('read'), length: count })],
    catchInterrupt: [optional(arg('INT0')), options(breaking)],
    catchDiagnostic: [optional(arg('rom-write')), options(breaking)],
    delete: [arg({ id: 1 })],
    step: [optional(count)],
    next: [optional(count)],
    continue: [optional(arg('1ms'))],
    stepBack: [optional(count)],
    lastWrite: [place, optional(count)],
    evaluate: [arg('A + 1')],
    execute: [arg('print A')],
  }),

  ...functionsOf(library, {
    runTogether: [list(machine), arg('10us'), options({ step: arg('1us') })],
    assemble: [
      arg(' nop', 'bytes'),
      options({
        file: arg('a.asm', 'null text'),
        syntax: arg('asm900'),
        defines: record('DEBUG', integer),
        include: arg(nothing, 'null function'),
        chip: arg(chip),
      }),
    ],
    disassemble: [bytes, arg(0, 'undefined number')],
    disassembleImage: [
      anImage,
      options({ entries: list(arg(0x1000, 'number'), 'bytes'), follow: flag, chip: arg(chip) }),
    ],
    readImage: [
      arg(hex, 'bytes'),
      options({
        name: arg('a.hex', 'null text'),
        base: arg(0, 'null number'),
        format: arg('hex', 'null'),
        chip: arg(chip),
      }),
    ],
    writeImage: [anImage, arg('hex'), optional(arg(chip))],
    mergeImages: [list(imageOf(bytes))],
    interleave: [bytes, bytes],
    readSymbolFile: [arg(library.writeSymbolFile(image)), arg('a.sym', 'undefined text')],
    writeSymbolFile: [arg(image)],
    recordTrace: [
      machine,
      listener,
      options({
        ranges: list(arg(['sent', 'done']), 'null'),
        routines: list(place, 'null'),
        only: list(arg('calls'), 'null'),
      }),
    ],
    recordWaveform: [machine, listener, options({ pins: list(arg('TXD0'), 'null') })],
    recordProfile: [machine],
    formatProfile: [made(({ mcu }) => library.recordProfile(mcu)()), arg(1, 'undefined number huge Infinity')],
  }),

  ...functionsOf(generator, {
    readChip: [optional(spec), options({ onWarning: arg(nothing, 'null function async'), willRun: flag })],
    validate: [
      options({
        spec,
        against: arg('package.json'),
        disable: list(arg('unused-interrupt')),
        advice: flag,
        strict: flag,
      }),
    ],
    exportMap: [arg('c'), options({ spec })],
  }),
  {
    name: 'generate',
    parameters: [options({ spec, out: arg('unwritten', 'text'), check: flag })],
    // Valid arguments would write files and take seconds, so only the generator's own tests pass them.
    isSlow: true,
    call: (_, values) => generator.generate(...values),
  },
];
