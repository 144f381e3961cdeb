import { describe, expect, it } from 'vitest';
import { Checkpoints } from '../../../../runtime/tools/debugger/checkpoints.js';

/** The cycles that are kept of the checkpoints at cycles 0 to 199. `blockAt` gives each its one block of memory. */
function cyclesKept(blockAt) {
  const at = (cycle) => ({ state: { cycle, memories: { ram: { blocks: [blockAt()] } } }, isInput: cycle === 0 });
  const checkpoints = new Checkpoints(at(0));
  const cycles = Array.from({ length: 200 }, (_, cycle) => cycle);
  for (const cycle of cycles.slice(1)) checkpoints.add(at(cycle));
  return cycles.filter((cycle) => checkpoints.lastWhere((state) => state.cycle <= cycle).state.cycle === cycle);
}

const megabyte = () => ({ bytes: { length: 1_000_000 } });

describe('the checkpoints of a long run', () => {
  it('are thinned to the first and 64 more, and most in the distant past', () => {
    const shared = megabyte();
    const kept = cyclesKept(() => shared);
    expect(kept).toHaveLength(65);
    expect([kept[0], ...kept.slice(-3)]).toEqual([0, 197, 198, 199]);
  });

  it('are fewer if they would hold more than 16 MB', () => {
    expect(cyclesKept(megabyte)).toHaveLength(16);
  });
});
