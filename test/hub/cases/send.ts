import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeWith, PYTHON, pythonModule } from '../../support/needs.js';
import { A, B, envelope } from '../fixtures.js';
import { ECHO, XML_CLIENT } from '../test-hub.js';
import { ping, take, until } from './common.js';

export function sendCases(hub) {
  const send = (to, ...flags) => hub.user.run(ping(to, '-p', 'a', ...flags));

  describe('hub send', () => {
    it('says that a confirm is not delivery, and journals both ends', async () => {
      const { code, rows } = await send(B);
      expect([code, rows]).toMatchObject([0, [{ data: { confirmed: true, acknowledged: false } }]]);
      expect(rows[0].message).toContain('not yet delivery');
      expect(await take(hub, 'b', 'message')).toMatchObject([
        { id: rows[0].id, from: A, useCase: 'customContent' },
      ]);
      const log = (await hub.user.run(['log', 'list', '--json'])).rows.filter(
        ({ id }) => id === rows[0].id,
      );
      expect(log.map(({ outcome }) => outcome).sort()).toEqual(['accepted', 'received']);
    });

    it('exits 0 on the final ack, 3 on an error of the hub, and 6 on silence', async () => {
      expect(await send(ECHO, '--wait-ack')).toMatchObject({
        code: 0,
        rows: [{ data: { ack: { from: ECHO } } }],
      });
      expect(await send('fr.health.nobody', '--wait-ack')).toMatchObject({
        code: 3,
        rows: [{ code: '501' }],
      });
      expect(await send(B, '--wait-ack', '200ms')).toMatchObject({
        code: 6,
        rows: [{ code: 'hub/no-ack' }],
      });
    });

    it("exits 3 with the recipient's own code and cause, and takes both replies", async () => {
      const waiting = send(B, '--wait-ack');
      const [received] = await take(hub, 'b', 'message');
      const refuse = ['hub', 'ack', '-', '-p', 'b', '--refuse', 'déjà connu', '--code', '701'];
      expect((await hub.user.run(refuse, { input: JSON.stringify(received) })).code).toBe(0);
      expect(await waiting).toMatchObject({
        code: 3,
        rows: [{ code: '701', message: expect.stringContaining('déjà connu') }],
      });
    });

    it('leaves other messages in the queues, an earlier ack of the same id among them', async () => {
      const id = `${A}_1`;
      for (const each of [id, `${A}_2`]) await hub.user.run(['hub', 'ack', each, '-p', 'b']);
      await until(async () => expect(await hub.depth(`${A}.ack`)).toBe(2));
      expect((await send(ECHO, '--wait-ack')).code).toBe(0);
      expect(
        (await send(B, '--wait-ack', '200ms', '--set', `envelope.distributionID=${id}`)).code,
      ).toBe(6);
      expect((await take(hub, 'a', 'ack', 2)).map(({ reference }) => reference.id)).toEqual([
        id,
        `${A}_2`,
      ]);
    });

    it("does not take another client's answer for the recipient's", async () => {
      const waiting = send(B, '--wait-ack', '100s');
      const [{ id }] = await take(hub, 'b', 'message');
      await hub.user.run(['hub', 'ack', id, '-p', 'xml']);
      await hub.user.run(['hub', 'ack', id, '-p', 'b', '--refuse', 'no']);
      expect(await waiting).toMatchObject({ code: 3, rows: [{ data: { ack: { from: B } } }] });
      expect(await take(hub, 'a', 'ack')).toMatchObject([{ from: XML_CLIENT }]);
    });

    it('gets its own ack among other waiting senders and a listener', async () => {
      const listener = hub.user.start(['hub', 'listen', '-p', 'a', '--json']);
      await until(() => expect(listener.seen.stderr).toContain('Listening'));
      const results = await Promise.all([1, 2, 3, 4].map(() => send(ECHO, '--wait-ack', '60s')));
      expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
      expect((await listener.stop()).rows).toEqual([]);
    });

    it("does not hold one recipient's message back for another's ack", async () => {
      const waiting = send(`${B},${XML_CLIENT}`, '--wait-ack', '100s');
      expect(await take(hub, 'xml', 'message', 1, '--auto-ack')).toHaveLength(1);
      await take(hub, 'b', 'message', 1, '--auto-ack');
      expect((await waiting).code).toBe(0);
    });

    it('pipelines a batch in order, each row with its own ack', async () => {
      const rows = Array.from({ length: 300 }, (_, n) => ({ n }));
      const lines = rows.map((customContent) => `${JSON.stringify({ customContent })}\n`).join('');
      const file = hub.user.file('batch.jsonl', lines);
      const sending = hub.user.run([
        'hub',
        'send',
        file,
        '-p',
        'a',
        '--to',
        B,
        '--wait-ack',
        '100s',
        '--json',
      ]);
      const received = await take(hub, 'b', 'message', rows.length, '--auto-ack');
      expect(received.map(({ content }) => content)).toEqual(rows);
      const sent = await sending;
      expect([sent.code, sent.rows.map(({ data }) => data.ack.ackId)]).toEqual([
        0,
        received.map(({ ackId }) => ackId),
      ]);
    });

    it('counts what waits', async () => {
      await send(B);
      await until(async () =>
        expect((await hub.user.run(['hub', 'status', '-p', 'b', '--json'])).rows).toMatchObject([
          { queue: `${B}.message`, messages: 1, consumers: 0 },
          { kind: 'ack', messages: 0 },
          { kind: 'info', messages: 0 },
        ]),
      );
    });
  });

  describeWith([pythonModule('pika')], 'a pika client', () => {
    it('acknowledges our message, and has its own acknowledged', async () => {
      const own = envelope(
        { customContent: { word: 'déjà 🚑' } },
        { to: A, senderID: B, distributionID: `${B}_p` },
      );
      const settings = JSON.stringify(hub.broker.settingsFor(B));
      const script = join(import.meta.dirname, 'pika-client.py');
      const python = spawn(PYTHON, [script, settings, JSON.stringify(own)], {
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      let printed = '';
      python.stdout.on('data', (piece) => (printed += piece));
      const closed = once(python, 'close');
      try {
        expect((await send(B, '--wait-ack', '60s', '--set', 'word=où')).code).toBe(0);
        expect(await take(hub, 'a', 'message', 1, '--auto-ack')).toMatchObject([
          { content: { word: 'déjà 🚑' } },
        ]);
        await closed;
      } finally {
        python.kill();
      }
      expect(JSON.parse(printed)).toEqual({ word: 'où', deliveryMode: 2, acknowledged: `${B}_p` });
    });
  });
}
