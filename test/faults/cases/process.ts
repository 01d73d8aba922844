import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cleanEnv, LAUNCHER } from '../../support/cli.js';
import { describeWith, tool } from '../../support/needs.js';
import { openGateway } from '../gateway.js';
import { commandOf, corruptFilesIn, HUB, newcomer, rowsOf, SERVICES } from '../services.js';

const [SMUREG, , ECALL, EMRESOURCE] = SERVICES;
const outcomesOf = (entries) => entries.map(({ outcome }) => outcome);
const fullDevice = { name: '/dev/full', present: () => existsSync('/dev/full') };

/** Runs emsctl as the "$@" of a line of shell. */
export async function inShell(line, args, user, input) {
  const child = spawn('sh', ['-c', line, 'sh', process.execPath, LAUNCHER, ...args], {
    env: cleanEnv(user.env),
  });
  child.stdin.end(input);
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => stream.toArray());
  const [code] = await once(child, 'close');
  return { code, stdout: (await stdout).join(''), stderr: (await stderr).join('') };
}

export function processCases(sandbox) {
  describe.each(SERVICES)('a $name process', (service) => {
    /** Signals the process once the service has acted on its message, or its second row. */
    async function signalled(signal) {
      const user = newcomer(sandbox);
      const last = service.row ? 2 : 1;
      const gateway = await openGateway(sandbox, async ({ pass, forward, number }) => {
        if (number !== last) return pass();
        await forward();
        running.child.kill(signal);
      });
      const input = service.row && rowsOf(service, 3);
      const args = commandOf(service, ...(input ? ['-'] : []), ...gateway.flags);
      const running = user.spawn(args, { input });
      const ended = await running.done;
      expect(outcomesOf(await user.journal(service)).sort()).toEqual(
        ['accepted', 'unknown'].slice(-last),
      );
      expect([gateway.messages, corruptFilesIn(user.home)]).toEqual([last, []]);
      return { ended, resume: input && (() => user.run([...args, '--resume'], { input })) };
    }

    it('says at SIGINT what is unknown and what never left', async () => {
      const { ended } = await signalled('SIGINT');
      const outcomes = service.row ? ['accepted', 'unknown', 'undelivered'] : ['unknown'];
      expect([ended.code, outcomesOf(ended.lines)]).toEqual([130, outcomes]);
    });

    it('leaves after SIGKILL a journal that --resume can go on from', async () => {
      const { ended, resume } = await signalled('SIGKILL');
      expect(ended.code).toBeNull();
      if (!resume) return;
      const second = service.repeats ? 'accepted' : 'unknown';
      expect(outcomesOf((await resume()).lines)).toEqual(['accepted', second, 'accepted']);
    });

    it('finishes and records its work when stdout and stderr are closed', async () => {
      const user = newcomer(sandbox);
      const input = service.row && rowsOf(service, 3);
      const { child, done } = user.spawn(commandOf(service, ...(input ? ['-'] : [])), { input });
      child.stdout.destroy();
      child.stderr.destroy();
      expect((await done).code).toBe(0);
      expect(outcomesOf(await user.journal(service))).toEqual(
        Array(input ? 3 : 1).fill('accepted'),
      );
    });
  });

  describeWith([tool('sh'), fullDevice], 'a process without room', () => {
    it('on stdout keeps the exit code of a message that was accepted', async () => {
      const user = newcomer(sandbox);
      const { code, stderr } = await inShell('"$@" >/dev/full', commandOf(SMUREG), user);
      expect([code, stderr]).toEqual([0, expect.stringContaining('the disk is full')]);
      expect(outcomesOf(await user.journal(SMUREG))).toEqual(['accepted']);
    });

    it('on stdout fails a consultation, whose answer is all that it is for', async () => {
      const { code } = await inShell('"$@" >/dev/full', commandOf(SERVICES[1]), newcomer(sandbox));
      expect(code).toBe(2);
    });

    it('for its journal has a record of every row that left', async () => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, ({ pass }) => pass());
      const args = commandOf(EMRESOURCE, '-', ...gateway.flags);
      const { code, stderr } = await inShell(
        'ulimit -f 16; exec "$@"',
        args,
        user,
        rowsOf(EMRESOURCE, 30),
      );
      expect([code, stderr]).toEqual([2, expect.stringContaining('cannot write the journal')]);
      expect(gateway.messages).toBeGreaterThan(1);
      const entries = await user.journal(EMRESOURCE);
      expect(entries.length).toBeGreaterThanOrEqual(gateway.messages);
      expect(entries.length).toBeLessThan(30);
      expect(outcomesOf(entries)).not.toContain('undelivered');
    });
  });

  it('twenty processes share one home', async () => {
    const user = newcomer(sandbox);
    const services = [...SERVICES, ...(sandbox.info.services.includes('hub') ? [HUB] : [])];
    const senders = Array.from({ length: 20 }, (_, index) => services[index % services.length]);
    const ended = await Promise.all(
      senders.map((service) => user.spawn(commandOf(service, '--timeout', '100s')).done),
    );
    expect(ended.filter(({ code }) => code !== 0).map(({ stderr }) => stderr)).toEqual([]);
    for (const service of services) {
      expect(outcomesOf(await user.journal(service))).toEqual(
        Array(20 / services.length).fill('accepted'),
      );
    }
    const sids = ended
      .filter((_, index) => senders[index] === ECALL)
      .map(({ json }) => json.data.sid);
    expect(new Set(sids).size).toBe(sids.length);
    expect(corruptFilesIn(user.home)).toEqual([]);
  });
}
