import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openGateway } from '../gateway.js';
import { commandOf, corruptFilesIn, newcomer, rowsOf, SERVICES } from '../services.js';

/** From now on each write puts down its first bytes and fails. Gives the way to make room. */
export function fillTheDisk() {
  const write = fs.writeFileSync;
  const full = vi.spyOn(fs, 'writeFileSync').mockImplementation((file, content, options) => {
    write(file, content.slice(0, 20), options);
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
  });
  syncBuiltinESMExports();
  const makeRoom = () => {
    full.mockRestore();
    syncBuiltinESMExports();
  };
  onTestFinished(makeRoom);
  return makeRoom;
}

const outcomesOf = (entries) => entries.map(({ outcome }) => outcome);

/** A journal may end in half a line, which its reader skips. */
const corruptBesideJournal = (home) =>
  corruptFilesIn(home).filter((path) => !path.endsWith('.jsonl'));

export function diskCases(sandbox) {
  describe.each(SERVICES)('$name on a disk', (service) => {
    it('that is full sends nothing, and works again once there is room', async () => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, ({ pass }) => pass());
      const makeRoom = fillTheDisk();
      const { code, stderr } = await user.run(commandOf(service, ...gateway.flags));
      makeRoom();
      expect([code, gateway.messages]).toEqual([2, 0]);
      expect(stderr).toContain('the disk is full');
      expect(corruptBesideJournal(user.home)).toEqual([]);
      expect((await user.run(commandOf(service, ...gateway.flags))).code).toBe(0);
      expect(outcomesOf(await user.journal(service))).toEqual(['accepted']);
    });

    it('that fills while it waits reports the true outcome, and keeps the request', async () => {
      const user = newcomer(sandbox);
      let makeRoom;
      const gateway = await openGateway(sandbox, ({ pass }) => {
        makeRoom = fillTheDisk();
        return pass();
      });
      const { code, stderr } = await user.run(commandOf(service, ...gateway.flags));
      makeRoom();
      expect([code, stderr]).toEqual([0, expect.stringContaining('the outcome is not recorded')]);
      expect(outcomesOf(await user.journal(service))).toEqual(['unknown']);
      expect(corruptBesideJournal(user.home)).toEqual([]);
    });

    it('that fills after a lost reply still says unknown', async () => {
      const user = newcomer(sandbox);
      const gateway = await openGateway(sandbox, async ({ forward, response }) => {
        await forward();
        fillTheDisk();
        response.destroy();
      });
      const { code, json } = await user.run(commandOf(service, ...gateway.flags));
      expect([code, json?.outcome, gateway.messages]).toEqual([6, 'unknown', 1]);
    });

    it.runIf(service.row)(
      'that fills in mid-batch stops, and --resume sends the rest',
      async () => {
        const user = newcomer(sandbox);
        let makeRoom;
        const gateway = await openGateway(sandbox, ({ pass, number }) => {
          if (number === 2) makeRoom = fillTheDisk();
          return pass();
        });
        const [batch, input] = [commandOf(service, '-', ...gateway.flags), rowsOf(service, 4)];
        const { code, lines } = await user.run(batch, { input });
        makeRoom();
        expect([code, outcomesOf(lines), gateway.messages]).toEqual([
          2,
          ['accepted', 'accepted'],
          2,
        ]);
        expect(corruptBesideJournal(user.home)).toEqual([]);

        const resumed = await user.run([...batch, '--resume'], { input });
        const second = service.repeats ? 'accepted' : 'unknown';
        expect(outcomesOf(resumed.lines)).toEqual(['accepted', second, 'accepted', 'accepted']);
        expect(gateway.messages).toBe(service.repeats ? 5 : 4);
      },
    );
  });
}
