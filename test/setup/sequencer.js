import { BaseSequencer } from 'vitest/node';

/** These files take longest, so they start first. The many short files then keep every worker busy to the end. */
const SLOW_FIRST = ['/test/docs.', '/test/cli/', '/test/package/', '/test/generator/'];

function rankOf({ moduleId }) {
  const index = SLOW_FIRST.findIndex((part) => moduleId.includes(part));
  return index < 0 ? SLOW_FIRST.length : index;
}

export class SlowFirstSequencer extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}
