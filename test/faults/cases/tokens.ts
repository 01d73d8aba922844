import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { openGateway } from '../gateway.js';
import { commandOf, newcomer, rowsOf, SERVICES } from '../services.js';

const [SMUREG, EMSR, ECALL] = SERVICES;
const TOKEN = { name: 'ehealth', operation: 'token' };
const LOGIN = { name: 'ecall', operation: 'login' };
const outcomesOf = (entries) => entries.map(({ outcome }) => outcome);

export function tokenCases(sandbox) {
  describe('a token', () => {
    it('is renewed when its life ends in the middle of a batch', async () => {
      const user = newcomer(sandbox);
      const tokens = [];
      const gateway = await openGateway(sandbox, async ({ body, forward, answer, number }) => {
        const [, end] = /NotOnOrAfter="([^"]+)"/.exec(await body());
        tokens.push(end);
        const reply = await forward();
        if (number === 1) await sleep(Date.parse(end) - Date.now());
        await answer(reply.status, reply.headers, reply.body);
      });
      const flags = ['-', '--token-lifetime', '3s', ...gateway.flags];
      const { code } = await user.run(commandOf(SMUREG, ...flags), { input: rowsOf(SMUREG, 3) });
      expect([code, outcomesOf(await user.journal(SMUREG))]).toEqual([
        0,
        ['accepted', 'accepted', 'accepted'],
      ]);
      expect(tokens.lastIndexOf(tokens[0])).toBe(0);
    });

    it.each([
      ['smureg', SMUREG, 'smureg:SOA-01001', TOKEN],
      ['ecall', ECALL, 'ecall:false', LOGIN],
    ])('is renewed once when %s drops it in mid-batch', async (_, service, fault, login) => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, async ({ pass, number }) => {
        if (number === 2) await sandbox.run(['sandbox', 'fault', fault]);
        await pass();
      });
      const { code, lines } = await user.run(commandOf(service, '-', ...gateway.flags), {
        input: rowsOf(service, 3),
      });
      expect([code, lines.map(({ attempts }) => attempts)]).toEqual([0, [1, 2, 1]]);
      expect(outcomesOf(await user.journal(service))).toEqual(['accepted', 'accepted', 'accepted']);
      expect(outcomesOf(await user.journal(login))).toEqual(['accepted', 'accepted']);
    });

    it('is renewed between the pages of a listing, and no row is lost', async () => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, async ({ pass, number }) => {
        if (number === 2) await sandbox.run('sandbox fault emsr:SOA-01001');
        await pass();
      });
      const listing = 'emsr sheets --team TESTAM101 --from=-7d --max 5 --all --json'.split(' ');
      const { code, lines } = await user.run([...listing, ...gateway.flags]);
      expect([code, lines]).toEqual([0, (await user.run(listing)).lines]);
      expect((await user.journal(EMSR))[1]).toMatchObject({ outcome: 'accepted', attempts: 2 });
    });

    it('that never comes leaves an eCall undelivered, not unknown', async () => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, ({ response }) => response.destroy(), {
        logins: true,
      });
      const { code } = await user.run(commandOf(ECALL, '--retries', '0', ...gateway.flags));
      expect([code, gateway.messages, outcomesOf(await user.journal(ECALL))]).toEqual([
        5,
        0,
        ['undelivered'],
      ]);
    });
  });
}
