import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer as createTlsServer } from 'node:tls';
import { expect, it } from 'vitest';
import { deadPort, listen } from '../../support/servers.js';
import { BAD_CERTIFICATES, serverIdentity, trusting } from '../gateway.js';
import { frame, METHOD, openRelay } from '../relay.js';
import { commandOf, corruptFilesIn, HUB, newcomer, rowsOf, stopTheClock } from '../services.js';
import { fillTheDisk } from './disk.js';

const EXIT = { accepted: 0, undelivered: 5, unknown: 6 };
const LOST = 'transport/connection-lost';
const PAGE = 'HTTP/1.1 400 Bad Request\r\ncontent-type: text/html\r\n\r\n<html>Bad Request</html>';
const outcomesOf = (entries) => entries.map(({ outcome }) => outcome);

const shortString = (text) => Buffer.concat([Buffer.of(text.length), Buffer.from(text)]);
const asNack = (ack) => frame(ack.readUInt16BE(1), METHOD.nack, ack.subarray(11, -1));

/** Lets time pass for as long as the client stays, since closing has a time limit too. */
async function whileItWaits(client, elapse, step = () => undefined) {
  for (let turn = 0; !client.destroyed; turn++) {
    step(turn);
    await sleep(5);
    elapse(10);
  }
}

// prettier-ignore
const FAULTS = [
  ['a reset before the body', 'unknown', LOST, 'onPublish', ({ client }) => client.destroy()],
  ['a reset before the confirm', 'unknown', LOST, 'onConfirm', ({ client }) => client.destroy()],
  ['a hang', 'unknown', 'transport/timeout', 'onConfirm',
    ({ client }, elapse) => whileItWaits(client, elapse)],
  ['a dripping confirm', 'unknown', 'transport/timeout', 'onConfirm', ({ client, bytes }, elapse) =>
    whileItWaits(client, elapse, (turn) => client.write(bytes.subarray(turn, turn + 1)))],
  ['half a confirm', 'unknown', LOST, 'onConfirm',
    ({ client, bytes }) => client.end(bytes.subarray(0, 10))],
  ['a frame of 2 GiB', 'unknown', LOST, 'onConfirm', async ({ client }) => {
    client.write(Buffer.of(1, 0, 1, 0x7f, 0xff, 0xff, 0xff));
    const piece = Buffer.alloc(2 ** 20);
    for (let sent = 0; !client.destroyed && sent < 64; sent++) {
      await new Promise((resolve) => client.write(piece, resolve));
    }
  }],
  ['a page in place of the confirm', 'unknown', LOST, 'onConfirm', ({ client }) => client.end(PAGE)],
  ['a frame that means nothing', 'unknown', LOST, 'onConfirm',
    ({ client }) => client.write(frame(1, 0x7777_7777, Buffer.alloc(4)))],
  ['a broker that pauses publishers', 'unknown', 'transport/timeout', 'onPublish', ({ client }, elapse) => {
    client.write(frame(0, METHOD.blocked, shortString('low on disk')));
    return whileItWaits(client, elapse);
  }],
];

export function hubCases(sandbox) {
  async function ends(flags, outcome, code) {
    const user = newcomer(sandbox);
    const { code: exit, json, stderr } = await user.run(commandOf(HUB, ...flags));
    expect([exit, json?.outcome, json?.code], stderr).toEqual([EXIT[outcome], outcome, code]);
    const entries = await user.journal(HUB);
    expect(entries.map((entry) => [entry.outcome, entry.code])).toEqual([[outcome, code]]);
    expect(corruptFilesIn(user.home)).toEqual([]);
  }
  const at = (port) => ['--endpoint', `amqps://127.0.0.1:${port}`, '--retries', '0'];

  it('ends a refused connection as undelivered', async () => {
    await ends(at(await deadPort()), 'undelivered', 'transport/connect');
  });

  it('ends a reset in the handshake as undelivered', async () => {
    const port = await listen(createServer((socket) => socket.resetAndDestroy()));
    await ends(at(port), 'undelivered', 'amqp/handshake');
  });

  it('ends a web server on the port as undelivered', async () => {
    const server = createTlsServer(await serverIdentity(), (socket) => socket.end(PAGE));
    const ca = await trusting(sandbox.info.caFile);
    await ends([...at(await listen(server)), '--ca', ca], 'undelivered', 'amqp/handshake');
  });

  it.each(BAD_CERTIFICATES)('sends nothing to a certificate %s', async (_, identity) => {
    const relay = await openRelay(sandbox, { identity });
    await ends(relay.flags, 'undelivered', 'transport/tls');
    expect(relay.published).toBe(0);
  });

  it.each(FAULTS)('ends %s as %s, and sends it once', async (_, outcome, code, hook, misbehave) => {
    const elapse = stopTheClock();
    const relay = await openRelay(sandbox, { [hook]: (call) => misbehave(call, elapse) });
    await ends(relay.flags, outcome, code);
    expect(relay.published).toBe(1);
  });

  it.each([
    ['0', 'undelivered', 'amqp/not-stored'],
    ['1', 'accepted', undefined],
  ])('ends a nack, with %s retries, as %s', async (retries, outcome, code) => {
    const onConfirm = ({ bytes, published }) => {
      if (published === 1) asNack(bytes).copy(bytes);
      return 'pass';
    };
    const relay = await openRelay(sandbox, { onConfirm });
    await ends([...relay.flags, '--retries', retries], outcome, code);
  });

  it('calls no row of a batch undelivered that had left when the line broke', async () => {
    const user = newcomer(sandbox);
    const onPublish = ({ client, published }) => (published === 20 ? client.destroy() : 'pass');
    const relay = await openRelay(sandbox, { onPublish });
    const { code, lines } = await user.run(commandOf(HUB, '-', ...relay.flags), {
      input: rowsOf(HUB, 50),
    });
    expect([code, lines.length, lines[19].outcome]).toEqual([6, 50, 'unknown']);
    const left = lines.filter(({ outcome }) => outcome !== 'undelivered');
    expect(left.length).toBeGreaterThanOrEqual(relay.published);
    const journal = new Map((await user.journal(HUB)).map(({ id, outcome }) => [id, outcome]));
    expect(left.map(({ id }) => journal.get(id))).toEqual(outcomesOf(left));
  });

  it('sends nothing on a full disk', async () => {
    const relay = await openRelay(sandbox);
    fillTheDisk();
    const { code } = await newcomer(sandbox).run(commandOf(HUB, ...relay.flags));
    expect([code, relay.published]).toEqual([2, 0]);
  });

  it('reports a confirm that a full disk keeps out of the journal', async () => {
    const user = newcomer(sandbox);
    let makeRoom;
    const onConfirm = () => ((makeRoom = fillTheDisk()), 'pass');
    const relay = await openRelay(sandbox, { onConfirm });
    const { code, stderr } = await user.run(commandOf(HUB, ...relay.flags));
    makeRoom();
    expect([code, stderr]).toEqual([0, expect.stringContaining('the outcome is not recorded')]);
    expect(outcomesOf(await user.journal(HUB))).toEqual(['unknown']);
  });

  it('finishes and records a batch when stdout is closed', async () => {
    const user = newcomer(sandbox);
    const { child, done } = user.spawn(commandOf(HUB, '-'), { input: rowsOf(HUB, 3) });
    child.stdout.destroy();
    expect((await done).code).toBe(0);
    expect(outcomesOf(await user.journal(HUB))).toEqual(['accepted', 'accepted', 'accepted']);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGKILL', null],
  ])('leaves a message unknown at %s', async (signal, exit) => {
    const user = newcomer(sandbox);
    const relay = await openRelay(sandbox, { onConfirm: () => running.child.kill(signal) });
    // Longer than a test may take: only the signal can end it.
    const running = user.spawn(commandOf(HUB, '--timeout', '1h', ...relay.flags));
    expect((await running.done).code).toBe(exit);
    expect(outcomesOf(await user.journal(HUB))).toEqual(['unknown']);
  });

  it('leaves a message in its queue while the disk is full or stdout is closed', async () => {
    const user = newcomer(sandbox);
    const toSelf = { ...HUB, more: ['--to', 'fr.health.samuA', '-p', 'sandbox-b'] };
    const { json: sent } = await user.run(commandOf(toSelf));
    const take = 'hub listen message -n 1 --timeout 100s --json';

    const makeRoom = fillTheDisk();
    expect((await user.run(take)).code).toBe(2);
    makeRoom();
    const { child, done } = user.spawn(take);
    child.stdout.destroy();
    await done;
    expect((await user.run(take)).json).toMatchObject({ id: sent.id, redelivered: true });
  });
}
