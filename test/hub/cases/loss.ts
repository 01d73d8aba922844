import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../support/temporary.js';
import { A, B } from '../fixtures.js';
import { ECHO } from '../test-hub.js';
import { ping, until } from './common.js';
import { numbered } from './listen.js';

const COUNT = 5000;

export function lossCases(hub) {
  describe('when things break', () => {
    it('calls a message unknown when the line drops before its confirm, and sends it once', async () => {
      const { port } = hub.broker.targetFor(A).url;
      let connections = 0;
      // Only the message itself is larger than the handshake.
      const relay = createServer((near) => {
        connections++;
        const far = connect(Number(port), '127.0.0.1');
        let passed = 0;
        near.on('data', (piece) =>
          (passed += piece.length) > 30_000 ? near.destroy() : far.write(piece),
        );
        near.on('close', () => far.destroy());
        for (const socket of [near, far]) socket.on('error', () => undefined);
        far.pipe(near);
      });
      await once(relay.listen(0, '127.0.0.1'), 'listening');
      const flags = ['-p', 'a', '--endpoint', `amqps://127.0.0.1:${relay.address().port}`];
      const { code, rows } = await hub.user.run(
        ping(B, ...flags, '--set', `filler=${'x'.repeat(60_000)}`),
      );
      relay.close();
      expect([code, rows[0].code, connections]).toEqual([6, 'transport/connection-lost', 1]);
    });

    it(`loses none of ${COUNT} messages to a killed listener and a restarted broker`, async () => {
      const messages = numbered(COUNT);
      await hub.publish(A, messages);
      const out = temporaryFolder();
      const kept = () => readdirSync(out).filter((name) => name.endsWith('.json'));
      const args = ['hub', 'listen', 'message', '-p', 'b', '--out', out, '--json'];

      // Each listener blocks on its unread stdout, so both blows land with messages in hand.
      const killed = hub.user.spawn(args);
      await once(killed.stdout, 'readable');
      killed.kill('SIGKILL');
      killed.stdout.resume();
      await once(killed, 'close');
      const survivor = hub.user.spawn(args);
      let [printed, said] = ['', ''];
      try {
        survivor.stderr.on('data', (piece) => (said += piece));
        await once(survivor.stdout, 'readable');
        await hub.broker.restart();
        expect(kept().length).toBeLessThan(COUNT);
        survivor.stdout.on('data', (piece) => (printed += piece)).resume();
        await until(() => expect(kept()).toHaveLength(COUNT));
        await until(async () => expect(await hub.depth(`${B}.message`)).toBe(0));
      } finally {
        survivor.kill('SIGTERM');
        survivor.stdout.resume();
        await once(survivor, 'close');
      }

      const ids = kept().map(
        (name) => JSON.parse(readFileSync(join(out, name), 'utf8')).distributionID,
      );
      expect(ids.sort()).toEqual(messages.map(({ distributionID }) => distributionID).sort());
      const rows = printed
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      const firsts = rows.filter(({ duplicate }) => !duplicate).map(({ id }) => id);
      expect(new Set(firsts).size).toBe(firsts.length);
      expect(rows.length).toBeGreaterThan(firsts.length);
      expect(said).toContain('connected again');
      expect((await hub.user.run(ping(ECHO, '-p', 'a', '--wait-ack', '60s'))).code).toBe(0);
    });
  });
}
