import { thirdSerialChannel } from './specs.js';

const registers = (changes) => ({ registers: changes });
const fields = (register, changes) => registers({ [register]: { fields: changes } });
const interrupts = (changes) => ({ interrupts: changes });
const pins = (changes) => ({ pins: changes });
const memory = (changes) => ({ memory: changes });
const peripherals = (changes) => ({ peripherals: changes });

const byte = { description: 'A byte', reset: '0x00', fields: { VALUE: { bits: '7:0', description: 'Its bits' } } };

/** Adds a register to the watchdog. */
const added = (changes, name = 'EXTRA') =>
  registers({ [name]: { peripheral: 'WDT', address: '0x0400', ...byte, ...changes } });

/** Adds a register that has only this field. */
const field = (changes, register = {}, name = 'MODE') =>
  added({ fields: { [name]: { bits: '0', description: 'The mode', ...changes } }, ...register });

/** Adds a kind with two registers, and an instance of it. */
const kind = (changes, instance = {}, name = 'Crc') => ({
  kinds: {
    [name]: {
      description: 'A checksum',
      registers: { CRCIN: { offset: 0, ...byte }, CRCOUT: { offset: 2, ...byte } },
      ...changes,
    },
  },
  peripherals: { CRC: { kind: name, base: '0x0400', ...instance } },
});

const repeated = (changes, name = 'EXTRA{n}') => added({ repeat: { n: '0..3' }, stride: 1, ...changes }, name);

const serial = (changes) => ({
  ...thirdSerialChannel,
  peripherals: { SIO2: { ...thirdSerialChannel.peripherals.SIO2, ...changes } },
});

/** The code, text on the line that is reported, the changes that cause the problem, and a legal near miss. */
export const CASES = [
  ['format-version', 'formatVersion', { formatVersion: 2 }, { formatVersion: 1 }],
  ['file-name', 'Other', { name: 'Other' }, { name: 'My_Chip' }],
  ['unreadable-file', 'crc.json', { kinds: { Crc: 'crc.json' } }, kind({})],
  ['too-many-items', '0..1024', repeated({ repeat: { n: '0..1024' } }), repeated({ repeat: { n: '0..1023' } })],

  ['unknown-key', 'Address', registers({ INTES0: { Address: '0x98' } }), registers({ INTES0: { address: '0x98' } })],
  ['missing-key', 'MODE', field({ bits: undefined }), field({ bits: 0 })],
  ['missing-key', 'EXTRA', added({ address: undefined }), added({})],
  ['missing-key', 'SIO2', serial({ base: undefined }), serial({})],
  ['missing-key', 'parameters', serial({ parameters: {} }), serial({ parameters: { n: '2' } })],
  ['missing-key', 'latch', pins({ NMI: { pullUp: 'latch' } }), pins({ NMI: { pullUp: 'always' } })],
  [
    'missing-key',
    'TXD0',
    pins({ PZ3: { functions: { TXD0: {} } } }),
    pins({ PZ3: { functions: { TXD0: { out: {} } } } }),
  ],
  ['conflicting-keys', 'offset', kind({ registers: { CRC: { address: 1024, offset: 0, ...byte } } }), kind({})],
  [
    'conflicting-keys',
    'fixedLevel',
    interrupts({ INTAD: { fixedLevel: 7 } }),
    interrupts({ INTAD: { fixedLevel: 7, level: null, flag: null } }),
  ],
  [
    'conflicting-keys',
    '23:20',
    field({ bits: '2:0', addressLines: '23:20' }),
    field({ bits: '3:0', addressLines: '23:20' }),
  ],
  ['wrong-type', 'yes', added({ protected: 'yes' }), added({ protected: true })],
  ['invalid-value', '98H', registers({ INTES0: { address: '98H' } }), registers({ INTES0: { address: 152 } })],
  ['invalid-value', 'readonly', added({ access: 'readonly' }), added({ access: 'read-only' })],
  ['invalid-value', '40MHz', { oscillator: { default: '40MHz' } }, { oscillator: { default: '40MHz', max: '40MHz' } }],
  ['invalid-value', 'fixedLevel', interrupts({ NMI: { fixedLevel: 8 } }), interrupts({ NMI: { fixedLevel: 7 } })],
  ['empty-value', 'description', added({ description: ' ' }), added({ description: 'Spare' })],
  ['empty-value', 'values', field({ values: {} }), field({ values: { ON: 1 } })],
  ['invalid-repeat', 'repeat', repeated({ repeat: { n: [] } }), repeated({ repeat: { n: [0, 1] } })],
  [
    'invalid-repeat',
    '"m"',
    repeated({ repeat: { n: '0..3', m: '0..2' } }),
    repeated({ repeat: { n: '0..3', m: '3..0' } }),
  ],
  ['invalid-repeat', 'repeat', repeated({}, 'EXTRA'), repeated({})],
  ['invalid-repeat', 'stride', repeated({ stride: 0 }), repeated({ stride: 1 })],
  ['invalid-repeat', 'stride', added({ stride: 1 }), repeated({})],
  ['single-repeat', 'repeat', repeated({ repeat: { n: '1..1' } }), repeated({ repeat: { n: '1..2' } })],
  ['odd-stride', 'stride', repeated({ stride: 3 }), repeated({ stride: 4 })],
  ['no-registers', 'CRC', kind({ registers: {} }), kind({ registers: {}, signals: { SENSE: { direction: 'in' } } })],
  ['single-register', 'CRC', kind({ registers: { SUM: { offset: 0, ...byte } } }), kind({})],
  ['no-fields', 'EXTRA', added({ fields: undefined }), added({ fields: undefined, access: 'none' })],

  ['invalid-name', '2ND', added({}, '2ND'), added({}, 'R2ND')],
  ['invalid-name', 'EXTRA{n}', added({}, 'EXTRA{n}'), repeated({})],
  ['invalid-name', 'byte', field({}, {}, 'byte'), field({}, {}, 'BYTE')],
  ['invalid-name', 'toString', field({}, {}, 'toString'), field({}, {}, 'toText')],
  ['invalid-name', 'Peripheral', kind({}, {}, 'Peripheral'), kind({}, {}, 'Peripheral2')],
  ['duplicate-name', 'parameters', serial({ parameters: { n: 1 } }), serial({})],
  ['duplicate-name', 'wdcr', added({}, 'wdcr'), added({}, 'wdcr2')],
  [
    'duplicate-name',
    'aliases',
    interrupts({ INTAD: { aliases: ['NMI'] } }),
    interrupts({ INTAD: { aliases: ['INTADC'] } }),
  ],
  ['duplicate-name', 'aliases', pins({ P96: { aliases: ['P95'] } }), pins({ P96: { aliases: ['LED'] } })],
  [
    'conflicting-keys',
    'rename',
    { kinds: { Watchdog: { registers: { WDMOD: { fields: { RESCR: { rename: 'WDRES' } } } } } } },
    registers({ WDMOD: { fields: { RESCR: { rename: 'WDRES' } } } }),
  ],
  ['duplicate-name', 'EXTRA{n}', repeated({ repeat: { n: [1, 1] } }), repeated({ repeat: { n: [1, 2] } })],
  ['duplicate-name', 'WatchDog', kind({}, {}, 'WatchDog'), kind({}, {}, 'Watchdog2')],
  ['unknown-name', 'INTESO', registers({ INTESO: { address: '0x98' } }), registers({ INTES0: { address: '0x98' } })],
  ['unknown-name', 'tmp91c828', { extends: 'tmp91c828' }, { extends: 'TMP91C829' }],
  ['unknown-name', 'Serial"', serial({ kind: 'Serial' }), serial({})],
  ['unknown-name', 'SIO2', { peripherals: thirdSerialChannel.peripherals }, thirdSerialChannel],
  ['unknown-name', 'TA6TRG', serial({ signals: { TA0TRG: 'TA6TRG' } }), serial({ signals: { TA0TRG: 'TA4TRG' } })],
  [
    'unknown-name',
    'speed',
    peripherals({ ADC: { constants: { speed: 202 } } }),
    peripherals({ ADC: { constants: { conversionStates: 202 } } }),
  ],
  ['unknown-name', 'P99', pins({ P99: null }), pins({ P96: null })],
  [
    'unknown-name',
    'ODE',
    registers({ ODE: null }),
    { ...registers({ ODE: null }), ...pins({ P80: { openDrain: null }, P84: { openDrain: null } }) },
  ],
  [
    'unknown-name',
    'INTAD',
    interrupts({ INTAD: null }),
    { ...interrupts({ INTAD: null }), ...peripherals({ ADC: null }) },
  ],
  [
    'unknown-name',
    'TXD9',
    pins({ PZ3: { functions: { TXD9: { out: {} } } } }),
    pins({ PZ3: { functions: { TXD1: { out: {} } } } }),
  ],
  [
    'unknown-name',
    'EXTRA4',
    repeated({ except: { EXTRA4: { reset: 1 } } }),
    repeated({ except: { EXTRA3: { reset: 1 } } }),
  ],
  ['unknown-name', 'modes', field({ values: 'modes' }), fields('B0CS', { B0W: { values: 'waits' } })],
  ['ambiguous-name', '"PE"', pins({ P70: { openDrain: 'PE' } }), pins({ P70: { openDrain: 'ODE.ODE80' } })],
  ['reserved-as-named', 'RESERVED', field({}, {}, 'RESERVED'), field({ mustWrite: 0 }, {}, 'RESERVED')],
  ['name-style', 'WDT_EXTRA', added({}, 'WDT_EXTRA'), added({}, 'WDTEXTRA')],
  ['name-style', 'EXTRA_', added({}, 'EXTRA_'), added({}, 'EXTRA_1')],
  ['name-style', 'XXX', added({}, 'X'.repeat(33)), added({}, 'X'.repeat(32))],
  ['poor-description', 'TODO', added({ description: 'TODO' }), added({ description: 'To do with timing' })],
  ['poor-description', 'EXTRA', added({ description: undefined }), added({})],

  ['register-overlap', '0x9D', registers({ INTES0: { address: '0x9D' } }), registers({ INTES0: { address: '0x9E' } })],
  [
    'register-overlap',
    '0x0103',
    registers({ TA0REG: { address: '0x0103' } }),
    registers({ TA0REG: { address: '0x018C' } }),
  ],
  [
    'register-overlap',
    '0x1E',
    registers({ TA0REG: { address: '0x001E' }, TA1REG: { address: '0x1E' } }),
    registers({ TA0REG: { address: '0x1E' } }),
  ],
  ['address-out-of-range', '0x1000', added({ address: '0x1000' }), added({ address: '0x0FFF' })],
  ['base-collision', 'base', serial({ base: '0x0208' }), serial({ base: '0x020E' })],
  ['peripheral-overlap', 'base', kind({}, { base: '0x0184' }), kind({}, { base: '0x0190' })],
  [
    'absolute-offset',
    'offset',
    kind({ registers: { SUM: { offset: '0x0400', ...byte } } }),
    kind({ registers: { SUM: { offset: '0x03FF', ...byte } } }),
  ],
  ['memory-overlap', 'size', memory({ ram: { size: '0x1E900' } }), memory({ ram: { size: '0x1E800' } })],
  ['memory-overlap', 'start', memory({ ram: { start: '0xFFE000' } }), memory({ ram: { start: '0xFFD800' } })],
  ['invalid-memory', 'size', memory({ ram: { size: 0 } }), memory({ ram: { size: 256 } })],
  ['invalid-memory', 'size', memory({ ram: { size: 1000 } }), memory({ ram: { size: 1024 } })],
  [
    'invalid-memory',
    'bootStart',
    memory({ bootRom: { bootStart: '0xFFF900' } }),
    memory({ bootRom: { bootStart: '0xFFF800' } }),
  ],
  ['invalid-memory', 'registers', memory({ registers: null }), memory({ registers: { size: '0x400' } })],

  ['invalid-bits', '0:1', field({ bits: '0:1' }), field({ bits: '2:0' })],
  ['field-out-of-range', '8:5', field({ bits: '8:5' }), field({ bits: '7:5' })],
  ['field-overlap', 'bits', fields('TA01RUN', { TA0RUN: { bits: '3' } }), fields('TA01RUN', { TA0RUN: { bits: '4' } })],
  [
    'field-overlap',
    '"0"',
    added({ fields: { IN: { bits: '7:0', access: 'read-only' }, OUT: { bits: '0' } } }),
    added({
      readModifyWrite: 'prohibited',
      fields: { IN: { bits: '7:0', access: 'read-only' }, OUT: { bits: '0', access: 'write-only', optional: true } },
    }),
  ],
  [
    'field-overlap',
    '"0"',
    added({ fields: { ALL: { bits: '7:0', alternate: true }, LOW: { bits: '0', alternate: true } } }),
    added({ fields: { ALL: { bits: '7:0' }, LOW: { bits: '0', alternate: true } } }),
  ],
  [
    'access-mismatch',
    'read-write',
    field({ access: 'read-write' }, { access: 'read-only' }),
    field({ access: 'read-only' }),
  ],
  [
    'conflicting-effects',
    'clearedOnRead',
    field({ clearedOnRead: true }, { access: 'write-only' }),
    field({ clearedOnRead: true }, { access: 'read-only' }),
  ],
  [
    'conflicting-effects',
    'mustWrite',
    field({ mustWrite: 0 }, { access: 'read-only' }),
    field({ mustWrite: 0 }, { access: 'write-only' }),
  ],
  ['conflicting-effects', 'none', added({ access: 'none' }), added({ access: 'none', fields: undefined })],
  [
    'conflicting-effects',
    'separateWrite',
    added({ separateWrite: true, access: 'read-only' }),
    added({ separateWrite: true }),
  ],
  [
    'conflicting-effects',
    'readHasEffect',
    added({ readHasEffect: true, access: 'write-only' }),
    added({ readHasEffect: true, access: 'read-only' }),
  ],
  ['invalid-strobe', 'selfClearing', field({ selfClearing: true, bits: '2:0' }), field({ selfClearing: true })],
  ['invalid-strobe', 'reset', registers({ DMAR: { reset: 1 } }), registers({ DMAB: { reset: 1 } })],
  [
    'unmarked-write-only-bits',
    'EXTRA',
    field({ access: 'write-only' }),
    field({ access: 'write-only' }, { readModifyWrite: 'prohibited' }),
  ],
  ['no-reset', 'EXTRA', added({ reset: undefined }), added({ reset: 'undefined' })],
  ['reset-too-wide', '0x100', added({ reset: '0x100' }), added({ reset: '0xFF' })],
  ['reset-outside-fields', '0x14', registers({ SYSCR1: { reset: '0x14' } }), registers({ SYSCR1: { reset: '0x00' } })],
  ['reset-not-allowed', '0x05', registers({ SYSCR1: { reset: '0x05' } }), registers({ SYSCR1: { reset: '0x03' } })],
  ['value-too-wide', 'FAST', field({ bits: '1:0', values: { FAST: 4 } }), field({ bits: '1:0', values: { FAST: 3 } })],
  [
    'value-too-wide',
    'P80F',
    pins({ P80: { functions: { TXD0: { out: { P80F: 2 } } } } }),
    pins({ P80: { functions: { TXD0: { out: { P80F: 0 } } } } }),
  ],
  ['duplicate-value', 'FAST', field({ values: { SLOW: 0, FAST: 0 } }), field({ values: { SLOW: 0, FAST: 1 } })],
  ['unnamed-values', 'MODE', field({ bits: '1:0' }), field({ bits: '1:0', values: { OFF: 0 } })],

  ['vector-collision', '0x4C', interrupts({ INTAD: { vector: '0x4C' } }), interrupts({ INTAD: { vector: '0x48' } })],
  [
    'vector-out-of-range',
    '0x100',
    interrupts({ INTAD: { vector: '0x100' } }),
    interrupts({ INTAD: { vector: '0xFC' } }),
  ],
  ['vector-out-of-range', '0x9A', interrupts({ INTAD: { vector: '0x9A' } }), interrupts({ INTAD: { vector: '0x98' } })],
  ['interrupt-mismatch', '0xF0', interrupts({ RESET: { vector: '0xF0' } }), interrupts({ INTAD: { vector: '0xF0' } })],
  ['interrupt-mismatch', '0xF0', interrupts({ SWI1: { vector: '0xF0' } }), interrupts({ SWI1: { vector: 4 } })],
  ['cpu-vector', '0x1C', interrupts({ INTAD: { vector: '0x1C' } }), interrupts({ INTAD: { vector: '0x40' } })],
  [
    'cpu-vector',
    'SWI7',
    peripherals({ WDT: { interrupts: { INTWD: 'SWI7' } } }),
    peripherals({ WDT: { interrupts: { INTWD: 'NMI' } } }),
  ],
  [
    'interrupt-mismatch',
    '0x26',
    interrupts({ INTAD: { clearCode: '0x26' } }),
    interrupts({ INTAD: { clearCode: '0x27' } }),
  ],
  [
    'interrupt-mismatch',
    '0x26',
    interrupts({ INTAD: { dmaStartVector: '0x26' } }),
    interrupts({ INTAD: { dmaStartVector: 'none' } }),
  ],
  [
    'interrupt-mismatch',
    'I5C',
    interrupts({ INTAD: { flag: 'I5C' }, INT5: null }),
    interrupts({ INTAD: { flag: 'I5C', level: 'I5M' }, INT5: null }),
  ],
  ['no-interrupts', 'interrupts', { interrupts: null }, { interrupts: {} }],
  ['unused-interrupt', 'INTRX2', { ...thirdSerialChannel, peripherals: {} }, thirdSerialChannel],
  ['unsuitable-field', 'bits', fields('INTE5', { I5M: { bits: '1:0' } }), fields('INTE5', { I5M: { bits: '6:4' } })],
  [
    'unsuitable-field',
    'access',
    fields('INTE5', { I5C: { access: 'read-write' } }),
    fields('INTE5', { I5C: { bits: '7' } }),
  ],
  ['shared-field', 'I5M', interrupts({ INTAD: { level: 'I5M' } }), interrupts({ INTAD: { level: 'INTE0AD.IADM' } })],
  ['signal-collision', 'TXD0', serial({ signals: { TXD2: 'TXD0' } }), serial({ signals: { RXD2: 'RXD0' } })],
  [
    'direction-mismatch',
    'RXD0',
    pins({ PZ3: { functions: { RXD0: { out: {} } } } }),
    pins({ PZ3: { functions: { RXD0: { in: {} } } } }),
  ],
  ['unused-function', 'TA1OUT', peripherals({ TMRA01: null }), peripherals({ TMRA01: { base: '0x0400' } })],
  [
    'unsuitable-field',
    'access',
    registers({ INTE5: { access: 'read-only' } }),
    registers({ INTE5: { access: 'read-write' } }),
  ],
  ['unused-function', 'TB0IN0', peripherals({ TMRB0: null }), peripherals({ TMRB0: { base: '0x0400' } })],

  [
    'no-low-oscillator',
    'lowOscillator',
    { extends: 'tmp91fy42', lowOscillator: null },
    { extends: 'tmp91fy42', lowOscillator: null, peripherals: { RTC: null } },
  ],

  ['unsupported-change', 'WDCR', registers({ WDCR: null }), registers({ P6CR: null })],
  ['unsupported-change', 'RXE', fields('SC1MOD0', { RXE: null }), fields('BR1CR', { RSV7: null })],
  ['unsupported-change', 'TA2RUN', fields('TA23RUN', { TA2RUN: null }), fields('EMCCR0', { EXTIN: null })],
  [
    'unsupported-change',
    '5:4',
    fields('TA01RUN', { TA0RUN: { bits: '5:4' } }),
    fields('TA01RUN', { TA0RUN: { bits: '5' } }),
  ],
  [
    'unsupported-change',
    'UART9',
    fields('SC0MOD0', { SM: { values: { UART9: null } } }),
    fields('SC0MOD0', { SM: { reserved: [3] } }),
  ],
  [
    'unsupported-change',
    'SLEEP',
    fields('SYSCR2', { HALTM: { values: { SLEEP: 0 } } }),
    fields('SYSCR1', { GEAR: { values: { FC_32: { code: 5, quantity: 32 } } } }),
  ],
  [
    'unsupported-change',
    'quantity',
    fields('SYSCR1', { GEAR: { values: { FC: { quantity: 0 } } } }),
    fields('SYSCR1', { GEAR: { values: { FC: { quantity: 3 } } } }),
  ],
  [
    'unsupported-change',
    'values',
    fields('WDMOD', { WDTE: { values: { ON: 1 } } }),
    fields('WDMOD', { SPARE: { bits: '3', values: { ON: 1 } } }),
  ],
  [
    'unsupported-change',
    '6:4',
    fields('WDMOD', { WDTP: { bits: '6:4' } }),
    fields('WDMOD', { WDTP: { bits: '6:4', reserved: '4..7' } }),
  ],
  [
    'unsupported-change',
    'separateWrite',
    registers({ WDMOD: { separateWrite: true } }),
    registers({ WDMOD: { protected: true } }),
  ],
  [
    'unsupported-change',
    'CTS{n}',
    { kinds: { SerialChannel: { signals: { 'CTS{n}': null } } } },
    { kinds: { SerialChannel: { signals: { 'DTR{n}': { direction: 'out' } } } } },
  ],
  [
    'unsupported-change',
    'BR{n}ADD',
    { kinds: { SerialChannel: { registers: { 'BR{n}ADD': null } } } },
    { kinds: { SerialChannel: { registers: { 'BR{n}ADD': { offset: 6 } } } } },
  ],
  [
    'unsupported-change',
    'INTTC4',
    {
      kinds: { MicroDma: { interrupts: { INTTC4: {} } } },
      ...interrupts({ INTTC4: { vector: '0x48', fixedLevel: 6 } }),
    },
    { kinds: { MicroDma: { interrupts: { INTTC3: { description: 'The last channel has ended' } } } } },
  ],
  [
    'unsupported-change',
    'resetStates',
    peripherals({ WDT: { constants: { resetStates: 0 } } }),
    peripherals({ WDT: { constants: { resetStates: 1 } } }),
  ],
  ['unsupported-change', 'CLOCK', peripherals({ CLOCK: null }), peripherals({ MVEC: null })],
  [
    'unsupported-change',
    'MultiVector',
    peripherals({ MVEC2: { kind: 'MultiVector', base: '0x400' } }),
    peripherals({ MVEC: { base: '0x400' } }),
  ],
  [
    'unsupported-change',
    'WDT',
    registers({ INTE5: { peripheral: 'WDT' } }),
    registers({ INTE5: { peripheral: 'INTC' } }),
  ],
  ['unsupported-change', '0x1E', registers({ P1CR: { address: '0x1E' } }), registers({ P1CR: { address: '0x018C' } })],
  [
    'unsupported-change',
    'CRCOUT',
    { ...kind({}), ...registers({ CRCOUT: null }) },
    { ...kind({ optional: true }), ...registers({ CRCOUT: null }) },
  ],
];
