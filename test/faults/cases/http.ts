import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { deadPort, listen, recordingServer } from '../../support/servers.js';
import { BAD_CERTIFICATES, openGateway } from '../gateway.js';
import { commandOf, corruptFilesIn, newcomer, SERVICES, stopTheClock } from '../services.js';

const EXIT = { accepted: 0, refused: 3, unauthenticated: 4, undelivered: 5, unknown: 6 };
const HTML = { 'content-type': 'text/html' };
const PAGE = '<!DOCTYPE html><html><title>Guest Wi-Fi</title><body>Log in<br></body></html>';
const MEBIBYTE = Buffer.alloc(2 ** 20, ' ');

const page =
  (status, headers) =>
  ({ answer }) =>
    answer(status, { ...HTML, ...headers }, PAGE);

/** The stand-in has acted on the message by the time that these go wrong. */
const afterActing = (spoil) => async (call, elapse) => spoil(call, await call.forward(), elapse);

const half = ({ body }) => body.subarray(0, body.length / 2);

async function drip({ response }, { status, headers }, elapse) {
  response.writeHead(status, headers);
  while (!response.destroyed) {
    response.write(' ');
    await sleep(5);
    elapse(10);
  }
}

async function flood({ response }, { status, headers }) {
  response.writeHead(status, headers);
  while (!response.destroyed) await new Promise((resolve) => response.write(MEBIBYTE, resolve));
}

const LOST = 'transport/connection-lost';

// prettier-ignore
const FAULTS = [
  ['a reset before the body is read', 'unknown', LOST, ({ response }) => response.destroy()],
  ['a reset after the body', 'unknown', LOST, afterActing(({ response }) => response.destroy())],
  ['a hang', 'unknown', 'transport/timeout', afterActing((_, __, elapse) => elapse(30))],
  ['a dripping reply', 'unknown', 'transport/timeout', afterActing(drip)],
  ['an endless reply', 'unknown', 'transport/reply-too-large', afterActing(flood)],
  ['a reply shorter than its length', 'unknown', LOST, afterActing(({ response }, reply) => {
    response.writeHead(200, { 'content-length': reply.body.length });
    response.write(half(reply), () => response.destroy());
  })],
  ['half a reply, framed as a whole one', 'unknown', 'http/200',
    afterActing(({ answer }, reply) => answer(200, reply.headers, half(reply)))],
  ['a reply that is not HTTP', 'unknown', LOST,
    afterActing(({ request }) => request.socket.end('220 mail ready\r\n'))],
  ['endless headers', 'unknown', LOST,
    afterActing(({ answer }) => answer(200, { filler: 'x'.repeat(100_000) }))],
  ['a login page with 200', 'unknown', 'http/200', page(200)],
  ['a page with 500', 'unknown', 'http/500', afterActing(page(500))],
  ['a page with 502', 'unknown', 'http/502', afterActing(page(502))],
  ['a page with 504', 'unknown', 'http/504', afterActing(page(504))],
  ['a page with 403', 'unauthenticated', 'http/403', page(403)],
  ['a page with 404', 'refused', 'http/404', page(404)],
  ['429 with Retry-After', 'undelivered', 'http/429', page(429, { 'retry-after': '5' })],
  ['503 with Retry-After', 'undelivered', 'http/503', page(503, { 'retry-after': '5' })],
];

export function httpCases(sandbox) {
  describe.each(SERVICES)('$name', (service) => {
    const user = newcomer(sandbox);

    /** Sends one message. The exit code, the result and the journal must tell the same story. */
    async function ends(flags, outcome, code) {
      const before = (await user.journal(service)).length;
      const { code: exit, json, stderr } = await user.run(commandOf(service, ...flags));
      // An accepted consultation prints its rows in place of a result.
      const printed = outcome === 'accepted' ? undefined : [json?.outcome, json?.code];
      expect([exit, printed], stderr).toEqual([EXIT[outcome], printed && [outcome, code]]);
      const entries = (await user.journal(service)).slice(before);
      expect(entries.map((entry) => [entry.outcome, entry.code])).toEqual([[outcome, code]]);
      expect(corruptFilesIn(user.home)).toEqual([]);
      return { ...entries[0], stderr };
    }
    const once = (flags, ...ending) => ends([...flags, '--retries', '0'], ...ending);
    const at = (port) => ['--endpoint', `https://127.0.0.1:${port}`];

    it('ends a refused connection as undelivered', async () => {
      await once(at(await deadPort()), 'undelivered', 'transport/connect');
    });

    it('ends a reset in the handshake as undelivered', async () => {
      const port = await listen(createServer((socket) => socket.resetAndDestroy()));
      await once(at(port), 'undelivered', 'transport/connect');
    });

    it('ends a hang in the handshake as undelivered', async () => {
      const elapse = stopTheClock();
      const port = await listen(createServer((socket) => socket.once('data', () => elapse(30))));
      await once(at(port), 'undelivered', 'transport/timeout');
    });

    it.each(BAD_CERTIFICATES)('sends nothing to a certificate %s', async (_, identity) => {
      vi.stubEnv('NODE_TLS_REJECT_UNAUTHORIZED', '0');
      const warning = vi.spyOn(process, 'emitWarning').mockReturnValue();
      onTestFinished(() => void (vi.unstubAllEnvs(), warning.mockRestore()));
      const gateway = await openGateway(sandbox, ({ pass }) => pass(), { identity });
      const { attempts } = await ends(gateway.flags, 'undelivered', 'transport/tls');
      expect([attempts, gateway.messages, gateway.logins]).toEqual([1, 0, 0]);
    });

    it.each(FAULTS)('ends %s as %s', async (_, outcome, code, misbehave) => {
      const elapse = stopTheClock();
      const gateway = await openGateway(sandbox, (call) => misbehave(call, elapse));
      await once(gateway.flags, outcome, code);
      expect(gateway.messages).toBe(1);
    });

    it.each([
      [301, 'refused'],
      [302, 'unknown'],
      [307, 'refused'],
    ])('follows no redirect: %i is %s', async (status, outcome) => {
      const elsewhere = await recordingServer((response) => response.end());
      const gateway = await openGateway(sandbox, page(status, { location: elsewhere.url }));
      await once(gateway.flags, outcome, `http/${status}`);
      expect(elsewhere.requests).toEqual([]);
    });

    it.each([
      [429, '0'],
      [503, new Date(0).toUTCString()],
    ])('comes back after %i when Retry-After says', async (status, when) => {
      const busy = page(status, { 'retry-after': when });
      const gateway = await openGateway(sandbox, (call) =>
        call.number < 3 ? busy(call) : call.pass(),
      );
      const { attempts } = await ends(gateway.flags, 'accepted');
      expect([attempts, gateway.forwarded]).toEqual([3, 1]);
    });

    it('leaves a long Retry-After to its caller', async () => {
      const gateway = await openGateway(sandbox, page(503, { 'retry-after': '3600' }));
      await ends(gateway.flags, 'undelivered', 'http/503');
      expect(gateway.messages).toBe(1);
    });

    it('stays unknown when a lost reply is followed by a 503', async () => {
      const busy = page(503, { 'retry-after': '0' });
      const gateway = await openGateway(sandbox, (call) =>
        call.number > 1 ? busy(call) : call.forward().then(() => call.response.destroy()),
      );
      await ends(gateway.flags, 'unknown', LOST);
      expect(gateway.messages).toBe(service.repeats ? 3 : 1);
    });
  });
}
