import { PassThrough, Writable } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { StreamWriter } from '../../cli/session/stream-writer.js';
import { forwardOutput, forwardInput } from '../../cli/session/serial/streams.js';
import { Session } from '../../cli/session/session.js';
import { assemble, Tmp91c829 } from '../../runtime/index.js';
import { flood } from './programs.js';

function floodingSession() {
  const mcu = new Tmp91c829();
  mcu.load(assemble(flood));
  return { mcu, session: new Session(mcu) };
}

const turns = async (count) => {
  while (count-- > 0) await turn();
};

describe('a session', () => {
  it('holds the chip while a reader is slow, and loses nothing', async () => {
    const { mcu, session } = floodingSession();
    const received = [];
    let stalled = true;
    let catchUp;
    const reader = new Writable({
      highWaterMark: 1000,
      write(bytes, _, done) {
        received.push(...bytes);
        if (stalled) catchUp = done;
        else done();
      },
    });
    session.components.push(forwardOutput(mcu.serial0, new StreamWriter(session, { begin: () => reader })));
    session.components[0].start();
    session.lastCycle = 36e6 / 4;
    const stop = session.run();

    while (!catchUp) await turn();
    const { cycles } = mcu;
    await turns(50);
    expect(mcu.cycles).toBe(cycles);

    stalled = false;
    catchUp();
    expect(await stop).toBe('time');
    expect(Uint8Array.from(received)).toEqual(mcu.serial0.outputBytes);
  });

  it('leaves input with its sender while the chip takes none', async () => {
    const { mcu, session } = floodingSession();
    const sender = new PassThrough();
    forwardInput(session, mcu.serial0, sender);
    for (let count = 0; count < 1000; count++) sender.write(new Uint8Array(1000));
    await turns(50);
    expect(mcu.serial0.queued).toBeGreaterThan(0);
    expect(mcu.serial0.queued).toBeLessThan(100_000);
  });

  it('takes the input that was held back when its sender fails', async () => {
    const { mcu, session } = floodingSession();
    const sender = new PassThrough({ highWaterMark: 1 << 20 });
    forwardInput(session, mcu.serial0, sender);
    for (let count = 0; count < 100; count++) sender.write(new Uint8Array(1000));
    await turns(5);
    sender.destroy(new Error('reset'));
    await turns(5);
    expect(mcu.serial0.queued).toBe(100_000);
  });

  it('finishes every component even if one fails', async () => {
    const { session } = floodingSession();
    const stops = [];
    session.components.push(
      { finish: () => Promise.reject(new Error('full')) },
      { finish: (stop) => void stops.push(stop) },
    );
    await expect(session.finish('time')).rejects.toThrow('full');
    expect(stops).toEqual(['time']);
  });
});
