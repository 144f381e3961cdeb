// A debugger's register view reads all that the SVD file does not warn it of.
import { describe, expect, it } from 'vitest';
import { exportMap } from '../../../generator/index.js';
import { boot } from '../../runtime/firmware.js';
import { derive } from '../specs.js';

/** Each register's name and its own `readAction`, and whether any of its fields has one. */
async function readActions(options) {
  const registers = [...(await exportMap('svd', options)).matchAll(/<register>\s*<name>(\w+)<([^]*?)<\/register>/g)];
  return registers.map(([, name, body]) => {
    const [own, fields = ''] = body.split('<fields>');
    return { name, action: /<readAction>(\w+)/.exec(own)?.[1], inField: fields.includes('<readAction>') };
  });
}

/** A sleeping chip with every flag up that a read could clear: four results, and an overrun on each channel. */
function chipWithFlagsUp() {
  const mcu = boot(`
        ld      (ADMOD1),0c3h
        ld      (ADMOD0),3
        ld      (SC0MOD1),81h
        ld      (SC1MOD1),81h
        ld      (SC0MOD0),2ah
        ld      (SC1MOD0),2ah
        halt`);
  mcu.run();
  for (const n of [0, 1]) mcu.serial(n).send('ab', { wait: false });
  mcu.run('1ms');
  return mcu;
}

describe('read effects in the SVD export', () => {
  it('are modifyExternal for the serial buffers and the AD results', async () => {
    const marked = (await readActions()).filter(({ action }) => action === 'modifyExternal');
    const results = ['04', '15', '26', '37'].flatMap((pair) => [`ADREG${pair}L`, `ADREG${pair}H`]);
    expect(marked.map(({ name }) => name)).toEqual(['SC0BUF', 'SC1BUF', ...results]);
  });

  it('are given for just those registers whose read changes the emulated chip', async () => {
    const mcu = chipWithFlagsUp();
    const saved = mcu.save();
    const registers = await readActions();
    const contents = () => registers.map(({ name }) => mcu.sfr[name].peek()).join();
    const changing = registers.filter(({ name }) => {
      const before = contents();
      mcu.sfr[name].readByte();
      if (contents() === before) return false;
      mcu.restore(saved);
      return true;
    });
    expect(changing).toEqual(registers.filter(({ action, inField }) => action ?? inField));
  });

  it("are given for a derived chip's own register", async () => {
    const { spec } = derive({
      registers: { FIFO: { peripheral: 'WDT', address: 0x310, reset: 0, readHasEffect: true } },
    });
    expect(await readActions({ spec })).toContainEqual({ name: 'FIFO', action: 'modifyExternal', inField: false });
  });
});
