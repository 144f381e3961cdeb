import { afterEach, expect, it, vi } from 'vitest';
import { boot } from '../firmware.js';

afterEach(() => vi.restoreAllMocks());

it('a machine that interprets takes no WebAssembly memory', () => {
  const allocate = vi.spyOn(WebAssembly, 'Memory');
  const mcu = boot(' ld a,5\n halt', { engine: 'interpreter' });
  mcu.run();
  expect(mcu.cpu.get('A')).toBe(5);
  expect(allocate).not.toHaveBeenCalled();
});

it('after an allocation fails, it is retried only now and then, until it succeeds', async () => {
  // A copy of the module, so that its memory of the refusal does not reach other tests.
  const { Arena } = await import('../../../runtime/memory/arena.js?copy');
  const allocate = vi.spyOn(WebAssembly, 'Memory').mockImplementation(function refuse() {
    throw new RangeError('could not allocate memory');
  });
  for (let count = 0; count < 10; count++) expect(new Arena(true).memory).toBeUndefined();
  expect(allocate).toHaveBeenCalledOnce();

  allocate.mockRestore();
  let count = 0;
  while (count < 200 && !new Arena(true).memory) count++;
  expect(count).toBeLessThan(200);
});
