import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../support/temporary.js';
import { A, B, BASE, envelope } from '../fixtures.js';
import { take, until } from './common.js';

export const numbered = (count) =>
  Array.from({ length: count }, (_, n) => envelope(undefined, { distributionID: `${A}_${n}` }));

export function listenCases(hub) {
  const queue = `${B}.message`;
  const listen = (...flags) => ['hub', 'listen', '-p', 'b', ...flags];
  const fill = async (messages) => {
    await hub.publish(A, messages);
    await until(async () => expect(await hub.depth(queue)).toBe(messages.length));
  };

  describe('hub listen', () => {
    it('takes no more than --count, in order, and --peek takes nothing', async () => {
      await fill(numbered(5));
      expect((await hub.user.run(listen('--peek', '--json'))).rows).toHaveLength(5);
      expect((await take(hub, 'b', 'message', 2)).map(({ id }) => id)).toEqual([
        `${A}_0`,
        `${A}_1`,
      ]);
      await until(async () => expect(await hub.depth(queue)).toBe(3));
    });

    it('exits 6 when fewer than --count came in time, and 0 when it only had a time limit', async () => {
      expect((await hub.user.run(listen('--count', '1', '--timeout', '50ms'))).code).toBe(6);
      expect((await hub.user.run(listen('--idle', '50ms'))).code).toBe(0);
    });

    it("shows the content to a person, without a partner's control characters", async () => {
      await fill([
        envelope(
          { customContent: { note: 'bell \u0007\u009b' } },
          { distributionID: `${A}_\u001b[2J` },
        ),
      ]);
      const { stdout } = await hub.user.run(listen('--count', '1'));
      expect(stdout).toContain(`customContent from ${A} (Exercise)`);
      expect(stdout).toContain('"note": "bell');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    });

    it('sends the final ack of a message, but not of an ack', async () => {
      await fill(numbered(1));
      const [{ ackId }] = await take(hub, 'b', 'message', 1, '--auto-ack');
      const [ack] = await take(hub, 'a', 'ack', 1, '--auto-ack');
      expect(ack).toMatchObject({
        id: ackId,
        distributionStatus: 'Exercise',
        reference: { id: `${A}_0` },
      });
      expect(ack.ackId).toBeUndefined();
    });

    it('names files safely, marks duplicates and overwrites nothing', async () => {
      const first = envelope(undefined, { distributionID: `${A}_/../../x` });
      await fill([first, first, { ...first, distributionKind: 'Update' }]);
      const out = join(temporaryFolder(), 'in', 'box');
      const rows = [];
      for (let run = 0; run < 3; run++)
        rows.push(...(await take(hub, 'b', 'message', 1, '--out', out)));
      expect(rows.map(({ duplicate }) => duplicate)).toEqual([false, true, true]);
      const kinds = readdirSync(out).map(
        (name) => JSON.parse(readFileSync(join(out, name), 'utf8')).distributionKind,
      );
      expect(kinds.sort()).toEqual(['Report', 'Update']);
    });

    it('warns of XML that it read without a model', async () => {
      const xml = await hub.user.run(['hub', 'send', '-', '-p', 'a', '--to', B, '--dry-run'], {
        input: `<geoPositionsUpdate xmlns="${BASE}:geopositionsupdate"><position/></geoPositionsUpdate>`,
      });
      await hub.inject(queue, Buffer.from(xml.stdout), { contentType: 'application/xml' });
      expect(await take(hub, 'b', 'message')).toMatchObject([
        { useCase: 'GEO-POS', findings: [{ code: 'hub/unchecked' }] },
      ]);
    });

    it('keeps an unreadable message, reports it once and goes on', async () => {
      const bytes = Buffer.from([0x7b, 0xff, 0x00, 0xfe]);
      await hub.inject(queue, bytes);
      await hub.publish(A, numbered(1));
      const [bad, good] = await take(hub, 'b', 'message', 2, '--auto-ack');
      expect([bad, good]).toMatchObject([
        { readable: false, findings: [{ severity: 'error' }] },
        { readable: true },
      ]);
      expect(readFileSync(bad.file)).toEqual(bytes);
      expect(await hub.depth(queue)).toBe(0);
      await take(hub, 'a', 'ack');
    });

    it('leaves a message in its queue when it cannot be written', async () => {
      await fill(numbered(1));
      const stdout = new Writable({
        write: (_, __, done) => done(Object.assign(new Error(), { code: 'ENOSPC' })),
      });
      expect((await hub.user.run(listen('--json', '--auto-ack'), { stdout })).code).toBe(2);
      expect(
        (await hub.user.run(listen('--out', join(hub.user.file('plain', ''), 'in')))).code,
      ).toBe(2);
      await until(async () => expect(await hub.depth(queue)).toBe(1));
      expect(await hub.depth(`${A}.ack`)).toBe(0);
    });

    it('shares a queue with another listener', async () => {
      const listeners = [1, 2].map(() => hub.user.start(listen('message', '--json')));
      await until(() =>
        listeners.forEach(({ seen }) => expect(seen.stderr).toContain('Listening')),
      );
      await hub.publish(A, numbered(20));
      await until(() =>
        expect(
          listeners
            .map(({ seen }) => seen.stdout)
            .join('')
            .split('\n'),
        ).toHaveLength(21),
      );
      const [one, other] = await Promise.all(listeners.map(({ stop }) => stop()));
      expect([one.rows.length, other.rows.length]).toEqual([10, 10]);
      expect(new Set([...one.rows, ...other.rows].map(({ id }) => id)).size).toBe(20);
    });
  });
}
