// Checks a board, whether it comes from a file or from the library's caller. The checks repeat
// spec/schema/board.schema.json by hand, since the library must not load Ajv. A test keeps the two in step.
import type { ChipDescription } from '../../../generated/support/chip-description.js';
import { InputError } from '../../../common/input-error.js';
import { isJsonObject, quoteJson } from '../../../common/json.js';
import { PAGE_SIZE } from '../../memory/memory.js';
import { parseLowClock } from '../clocks/low-clock.js';
import { checkLevel, findPin } from '../pins/pin-names.js';
import { parseFrequency } from '../../../common/units.js';
import type { PlacedMemory } from './board.js';
import { checkClashes, checkPlacement } from './check-placement.js';
import { asObject, asText, Checker, refuse, throwingReporter, type ErrorReporter } from './checker.js';

const FORMAT_VERSION = 1;
const MAX_MEMORIES = 64;

const TEXT_KEYS = ['$schema', 'name', 'description'];
const BOARD_KEYS = [...TEXT_KEYS, 'formatVersion', 'clock', 'lowClock', 'pins', 'memory'];
const MEMORY_KEYS = ['description', 'kind', 'size', 'chipSelect', 'start', 'span', 'mirrors'];

function isWritable(value: unknown): boolean {
  const kind = asText(value).toLowerCase();
  return kind === 'ram' || kind === 'rom' ? kind === 'ram' : refuse(value, '"rom" or "ram"');
}

function checkPins(board: Checker, chip: ChipDescription): void {
  const pins = board.optional('pins', asObject) ?? {};
  for (const [name, level] of Object.entries(pins)) {
    const pin = board.attempt([pins, name, 'key'], 'pins', () => findPin(chip, name));
    if (pin) board.attempt([pins, name], 'pins', () => checkLevel(pin, level));
  }
}

function checkMemories(board: Checker, chip: ChipDescription, reporter: ErrorReporter): PlacedMemory[] | undefined {
  const memories = board.optional('memory', asObject);
  if (!memories) return undefined;
  if (Object.keys(memories).length > MAX_MEMORIES) {
    return board.fault('invalid-value', [memories], `there may be ${MAX_MEMORIES} memories at most`);
  }
  const placed: PlacedMemory[] = [];
  for (const [name, value] of Object.entries(memories)) {
    const node = board.attempt([memories, name], quoteJson(name), () => asObject(value));
    if (!node) continue;
    const part = new Checker(node, `memory ${quoteJson(name)}`, reporter);
    part.allowOnly(MEMORY_KEYS);
    part.optional('description', asText);
    const writable = part.required('kind', isWritable) ?? false;
    const placement = checkPlacement(name, part, chip, PAGE_SIZE);
    if (!placement) continue;
    checkClashes(placement, part, placed, chip);
    placed.push({ ...placement, writable });
  }
  return placed;
}

/**
 * Checks a whole board, and returns its memories. Returns undefined if the board lists none; all external addresses are
 * then RAM.
 */
export function checkBoard(
  value: unknown,
  chip: ChipDescription,
  reporter = throwingReporter,
): PlacedMemory[] | undefined {
  if (!isJsonObject(value))
    throw new InputError(`a board is an object, such as JSON.parse gives, not ${quoteJson(value)}`);
  const board = new Checker(value, 'board', reporter);
  const { formatVersion = FORMAT_VERSION } = value;
  if (formatVersion !== FORMAT_VERSION) {
    const message = `this release reads version ${FORMAT_VERSION} of the format, not ${quoteJson(formatVersion)}`;
    return board.fault('format-version', [value, 'formatVersion'], message);
  }
  board.allowOnly(BOARD_KEYS);
  for (const key of TEXT_KEYS) board.optional(key, asText);
  board.optional('clock', (clock) => parseFrequency(typeof clock === 'number' ? clock : asText(clock)));
  board.optional('lowClock', (clock) => parseLowClock(typeof clock === 'number' ? clock : asText(clock), chip));
  checkPins(board, chip);
  return checkMemories(board, chip, reporter);
}
