import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { assemble } from '../../runtime/index.js';
import { lacks } from '../outside-tools.js';
import { follow, workspace } from './command.js';
import { echo, flood, printing, SPIN, withUart } from './programs.js';

/** Starts a source with a channel on a free port of the loopback interface. */
async function serve(source, { channel = 0, args = [] } = {}) {
  const space = workspace({ 'fw.asm': source });
  const run = space.start(['run', 'fw.asm', '--serial', `${channel}=tcp:0`, '--report', 'report.json', ...args]);
  const [, host, port] = await run.waitFor('stderr', /is on ([\d.]+):(\d+)/);
  expect(host).toBe('127.0.0.1');
  return { ...space, ...run, port: Number(port) };
}

function client(port) {
  const socket = connect(port, '127.0.0.1').setEncoding('latin1');
  let text = '';
  socket.on('data', (more) => (text += more));
  onTestFinished(() => void socket.destroy());
  return {
    socket,
    all: once(socket, 'close').then(() => text),
    async received(length) {
      while (text.length < length) await once(socket, 'data');
      return text;
    },
  };
}

/** Sends the text and leaves, as `echo | nc` does. */
async function visit(port, text) {
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  await new Promise((done) => socket.end(text, done));
  socket.destroy();
}

const counts = (text) =>
  [...text].every((char, at) => at === 0 || char.charCodeAt(0) === (text.charCodeAt(at - 1) + 1) % 256);

describe('a channel on a TCP port', () => {
  it.each([0, 1])('waits for a client, and talks with it on channel %i', async (channel) => {
    const { port, ended } = await serve(echo({ channel, offset: 1 }), { channel });
    const { socket, received, all } = client(port);
    expect(await received(2)).toBe('> ');
    socket.write('HAL\xfe.', 'latin1');
    expect(await all).toBe('> IBM\xff/');
    expect(await ended).toMatchObject({ status: 0, stdout: '' });
  });

  it('answers a client that has ended its input', async () => {
    const { socket, all } = client((await serve(echo())).port);
    socket.end('abc.');
    expect(await all).toBe('> abc.');
  });

  it.each(['destroy', 'resetAndDestroy'])('goes on for the next client when one leaves by %s', async (leave) => {
    const { port, child, ended } = await serve(flood);
    for (let turn = 0; turn < 3; turn++) {
      const { socket, received } = client(port);
      expect(counts(await received(2000))).toBe(true);
      socket[leave]();
    }
    child.kill('SIGTERM');
    expect((await ended).stderr).toMatch(/^serial channel 0 is on .*\n$/);
  });

  it('sends to every client, and takes input from each', async () => {
    const { port } = await serve(echo());
    const first = client(port);
    await first.received(2);
    const second = client(port);
    second.socket.write('2');
    await second.received(1);
    first.socket.write('1.');
    expect(await Promise.all([first.all, second.all])).toEqual(['> 21.', '21.']);
  });

  it('keeps a terminal and a logger however many visitors come and go', async () => {
    // It stays silent, so nothing shows that a visitor has left.
    const source = withUart(
      `poll: bit 3,(INTES0)\n jr z,poll\n ld a,(SC0BUF)\n ld (INTCLR),21h\n cp a,'.'\n jr nz,poll\n calr send\n halt`,
    );
    const { port, ended } = await serve(source);
    const [terminal, logger] = [client(port), client(port)];
    await new Promise((done) => logger.socket.end(done));
    for (let round = 0; round < 4; round++) await Promise.all(Array.from({ length: 25 }, () => visit(port, 'x')));
    await sleep(300);
    terminal.socket.write('.');
    expect(await Promise.all([terminal.all, logger.all])).toEqual(['.', '.']);
    expect((await ended).stderr).toMatch(/^serial channel 0 is on .*\n$/);
  });

  it('turns a seventeenth client away and says so, and takes one again when there is a place', async () => {
    const { port, waitFor } = await serve(echo());
    const clients = [client(port)];
    await clients[0].received(2);
    while (clients.length < 16) await once(clients[clients.push(client(port)) - 1].socket, 'connect');
    expect(await client(port).all).toBe('');
    await waitFor('stderr', /a client is turned away, since 16 are connected/);
    const late = client(port);
    late.socket.write('.');
    clients.pop().socket.destroy();
    expect(await Promise.all([...clients, late].map(({ all }) => all))).toEqual(['> .', ...Array(15).fill('.')]);
  });

  it('takes every byte of clients that leave at once, while the chip is sending to them', async () => {
    const source = withUart(` ld (SC0MOD0),2Ah\n ld b,20
next:   calr    send
        bit     3,(INTES0)
        jr      z,next
        ld      a,(SC0BUF)
        ld      (INTCLR),21h
        djnz    b,next
        halt`);
    const { port, ended } = await serve(source);
    for (let count = 0; count < 20; count++) await visit(port, 'x');
    expect((await ended).status).toBe(0);
  });

  it('ends although a client has reset its connection with input held back', async () => {
    const { port, child, ended } = await serve(printing('>', { after: SPIN }));
    const { socket, received } = client(port);
    await received(1);
    await new Promise((done) => socket.write(new Uint8Array(200_000), done));
    socket.resetAndDestroy();
    child.kill('SIGTERM');
    expect((await ended).stderr).toMatch(/^serial channel 0 is on .*\n$/);
  });

  it('runs without a client with --no-wait', async () => {
    const { ended, readJson } = await serve(printing('lost'), { args: ['--no-wait'] });
    expect([(await ended).status, readJson('report.json').stop]).toEqual([0, 'halted']);
  });

  it.skipIf(process.platform === 'win32')('can be interrupted while it waits', async () => {
    const { child, ended, readJson } = await serve(echo());
    child.kill('SIGINT');
    expect((await ended).status).toBe(130);
    expect(readJson('report.json')).toMatchObject({ stop: 'interrupted', instructions: 0 });
  });

  it('says so if the port is taken', async () => {
    const { port, tlcs900 } = await serve(echo());
    const { status, stderr } = tlcs900(['run', 'fw.asm', '--serial', `0=tcp:${port}`]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/cannot listen on 127.0.0.1:\d+: address already in use/),
    ]);
  });
});

describe.skipIf(lacks('socat'))('socat', () => {
  const sumOf = (bytes) => bytes.reduce((sum, byte) => sum + byte, 0);

  /** Intel HEX in binary, as the boot ROM takes it. */
  function record(type, address, data) {
    const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
    return [0x3a, ...bytes, -sumOf(bytes) & 0xff];
  }

  it('loads a program through the boot ROM over TCP, and hears it run', async () => {
    const [{ address, bytes }] = assemble(`
        org     1060h
        lda     xix,text
        ld      b,6
next:   ld      (INTCLR),22h
        ld      a,(xix+)
        ld      (SC0BUF),a
wait:   bit     7,(INTES0)
        jr      z,wait
        djnz    b,next
        halt
text:   db      "loaded"`).segments;
    const { waitFor, ended } = workspace().start(['run', '--boot', '--serial', '0=tcp:0', '--strict']);
    const [, port] = await waitFor('stderr', /127\.0\.0\.1:(\d+)/);

    const socat = follow(spawn('socat', ['-t', '100', '-', `TCP:127.0.0.1:${port}`]));
    socat.child.stdin.end(Buffer.from([0x5a, 0x28, ...record(0, address, bytes), ...record(1, 0, []), 0xc0]));

    const sum = sumOf(bytes);
    // The echo, the version, the code of 36 MHz, the baud command, the sum, and the start command.
    const answers = String.fromCharCode(0x5a, ...Buffer.from('FRM1'), 6, 0x28, sum >> 8, sum & 0xff, 0xc0);
    expect(await socat.ended).toMatchObject({ status: 0, stdout: `${answers}loaded` });
    expect((await ended).status).toBe(0);
  });
});

describe('a channel to a file', () => {
  it.each([0, 1])('replaces the file with what channel %i sends', (channel) => {
    const { tlcs900, read } = workspace({ 'fw.asm': printing('new', { channel }), log: 'something older' });
    const result = tlcs900(['run', 'fw.asm', '--serial', `${channel}=file:log`]);
    expect([result.status, result.stdout, read('log')]).toEqual([0, '', 'new']);
  });

  it('still takes input, and is still watched by --until', () => {
    const { tlcs900, read } = workspace({ 'fw.asm': echo() });
    const { status } = tlcs900(['run', 'fw.asm', '--serial', '0=file:log', '--until', 'b'], { input: 'abc' });
    expect([status, read('log')]).toEqual([0, '> ab']);
  });
});

describe('standard output', () => {
  it('can be given to channel 1', () => {
    const { tlcs900 } = workspace({ 'fw.asm': echo({ channel: 1 }) });
    expect(tlcs900(['run', 'fw.asm', '--serial', '1=terminal'], { input: 'one.' }).stdout).toBe('> one.');
  });

  it('ends the run quietly, with its report, when the reader leaves', async () => {
    const { start, readJson } = workspace({ 'fw.asm': flood });
    const { child, waitFor, ended } = start(['run', 'fw.asm', '--report', 'report.json']);
    await waitFor('stdout', /./);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    expect(readJson('report.json').stop).toBe('output-closed');
  });
});

describe('--realtime', () => {
  it.each([
    ['runs', flood],
    ['sleeps', echo()],
  ])('keeps a chip that %s from outrunning the wall clock', async (_, source) => {
    const { start, readJson } = workspace({ 'fw.asm': source });
    await start(['run', 'fw.asm', '--realtime', '--time', '400ms', '--report', 'report.json']).ended;
    const { stop, hostSeconds } = readJson('report.json');
    expect(stop).toBe('time');
    // The chip may be one slice ahead. A busy host only adds to the time.
    expect(hostSeconds).toBeGreaterThan(0.38);
  });
});
