import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { isProcessAlive } from '../../src/store/files.js';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { temporaryFolder } from '../support/temporary.js';

describe('sandbox run', () => {
  it("gives the command's exit code, with emsctl on its PATH, and leaves nothing", async () => {
    const env = { TMPDIR: temporaryFolder() };
    const save = 'emsctl smureg save --template smureg/intervention --seed 1 --json';
    const { code, lines } = await spawnEmsctl(
      ['sandbox', 'run', '--only', 'smureg', '--', 'sh', '-c', `${save} && ${save}`],
      { env },
    ).done;
    expect([code, lines.map(({ outcome }) => outcome)]).toEqual([3, ['accepted', 'refused']]);
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });

  it.each([
    ['--only smurg -- true', 'did you mean smureg?'],
    ['--only ehealth -- no-such-command', 'no such command'],
  ])('refuses %s', async (rest, text) => {
    expect(await spawnEmsctl(`sandbox run ${rest}`).done).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(text),
    });
  });
});

describe('sandbox start', () => {
  it('runs once at a time, starts again after a kill, and removes its keys when stopped', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    const start = () => spawnEmsctl('sandbox start --detach --only smureg --json', { env }).done;
    const killed = (await start()).json;
    expect(killed.url).toMatch(/^https:\/\/127\.0\.0\.1:/);
    expect((await start()).stderr).toContain('already running');
    process.kill(killed.pid, 'SIGKILL');
    await vi.waitUntil(() => !isProcessAlive(killed.pid), { timeout: 60_000 });
    expect((await emsctl('sandbox status', { env })).code).toBe(2);

    const { pid } = (await start()).json;
    expect((await emsctl('sandbox fault SOA-0200', { env })).stderr).toContain('did you mean');
    expect((await emsctl('sandbox stop', { env })).code).toBe(0);
    await vi.waitUntil(() => !isProcessAlive(pid), { timeout: 60_000 });
    expect(existsSync(join(env.EMSCTL_HOME, 'sandbox'))).toBe(false);
  });
});

describe('demo', () => {
  it("plays SMUREG's part without touching the user's home", async () => {
    const env = {
      TMPDIR: temporaryFolder(),
      EMSCTL_HOME: temporaryFolder(),
      EMSCTL_PROFILE: 'mine',
      EMSCTL_KEYSTORE_PASSWORD: 'mine',
    };
    const { code, stdout } = await spawnEmsctl('demo smureg', { env }).done;
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /New token.*accepted smureg save.*refused\[300\].*accepted smureg delete/s,
    );
    expect([readdirSync(env.TMPDIR), readdirSync(env.EMSCTL_HOME)]).toEqual([[], []]);
  });
});
