import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { useSandbox } from '../support/cli.js';
import { recordingServer } from '../support/servers.js';
import { temporaryFolder } from '../support/temporary.js';

const sandbox = useSandbox('smureg');
const SAVE = 'smureg save --template intervention --json';
beforeEach(() => void (sandbox.env.EMSCTL_HOME = temporaryFolder()));

function journalFiles() {
  const folder = join(sandbox.env.EMSCTL_HOME, 'journal');
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.jsonl'))
    .map((name) => join(folder, name));
}
const journalText = () =>
  journalFiles()
    .map((file) => readFileSync(file, 'utf8'))
    .join('');
const entries = async (flags = '') =>
  (await sandbox.run(`log list --json --service smureg${flags}`)).lines;

describe('the journal', () => {
  it('lists and shows each exchange, privately, without its token or signature', async () => {
    const { id, journalId } = (await sandbox.run(SAVE)).json;
    expect(await entries()).toMatchObject([
      { journalId, id, operation: 'save', outcome: 'accepted', profile: 'sandbox' },
    ]);
    for (const wanted of ['last', id, journalId]) {
      const { records } = (await sandbox.run(['log', 'show', wanted, '--json'])).json;
      expect(records.map(({ type, version }) => `${type} ${version}`)).toEqual([
        'opened 1',
        'sending 1',
        'answered 1',
        'closed 1',
      ]);
    }
    expect((await sandbox.run('log show')).stdout).toContain('< HTTP 200 OK');
    expect(journalText()).toContain('Korenmarkt');
    expect(journalText()).not.toMatch(/SignatureValue>[^*<]|AttributeStatement/);
    expect(statSync(journalFiles()[0]).mode & 0o077).toBe(0);
  });

  it('has the request before it leaves, and reads a kill as unknown', async () => {
    let onDisk;
    const server = await recordingServer(() => {
      onDisk = journalText();
      running.child.kill('SIGKILL');
    });
    const running = sandbox.spawn(`${SAVE} --endpoint ${server.url}`);
    await running.done;
    expect(onDisk).toContain(`"target":"${server.url}`);
    expect(await entries(' --outcome unknown')).toHaveLength(1);
  });

  it('reads past half a line', async () => {
    await sandbox.run(SAVE);
    appendFileSync(journalFiles()[0], '{"version":1,"entry":"ab');
    await sandbox.run(SAVE);
    expect((await entries()).map(({ outcome }) => outcome)).toEqual(['accepted', 'accepted']);
  });

  it('sends nothing that it cannot record', async () => {
    const server = await recordingServer((response) => response.end());
    writeFileSync(join(sandbox.env.EMSCTL_HOME, 'journal'), '');
    expect(await sandbox.run(`${SAVE} --endpoint ${server.url}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('nothing is sent unrecorded'),
    });
    expect(server.requests).toEqual([]);
  });

  it('keeps bodies for production only when asked', async () => {
    const settings = Object.entries({
      ...sandbox.info.profiles.sandbox,
      environment: 'production',
    });
    await sandbox.run([
      'profile',
      'add',
      'p',
      ...settings.flatMap((pair) => ['--set', pair.join('=')]),
    ]);
    expect((await sandbox.run(`${SAVE} -p p --live`)).code).toBe(0);
    expect(journalText()).not.toContain('Korenmarkt');
    expect((await sandbox.run('log resend last --live')).stderr).toContain('body was not kept');
    await sandbox.run(`${SAVE} -p p --live --keep-bodies`);
    expect(journalText()).toContain('Korenmarkt');
    expect((await sandbox.run('log resend last')).stderr).toContain('--live');
  });

  it('resends what was not delivered', async () => {
    await sandbox.run('sandbox fault SOA-02002');
    const { id } = (await sandbox.run(`${SAVE} --retries 0`)).json;
    const resend = () => sandbox.run('log resend last --json', { env: { EMSCTL_PROFILE: '' } });
    expect((await resend()).json).toMatchObject({ id, outcome: 'accepted' });
    expect((await resend()).json).toMatchObject({ id, code: '300' });
  });

  it('opens version 1 records, and prunes only what is old', async () => {
    const day = join(sandbox.env.EMSCTL_HOME, 'journal', '2026-01-02');
    const base = '"version":1,"entry":"0123abcd-1","at":"2026-01-02T03:04:05.006Z"';
    mkdirSync(day, { recursive: true });
    writeFileSync(
      join(day, '030405006-999999999-0123abcd.jsonl'),
      `{${base},"type":"opened","service":"smureg","operation":"save","id":"1","production":false}\n{${base},"type":"closed","outcome":"refused","code":"300"}\n`,
    );
    expect(await entries()).toMatchObject([
      { journalId: '0123abcd-1', outcome: 'refused', code: '300' },
    ]);
    expect((await sandbox.run('log prune')).code).toBe(2);
    expect((await sandbox.run('log prune --older-than 1h --json')).json.entries).toBe(0);
    expect((await sandbox.run('log prune --all --json')).json.entries).toBe(1);
    expect(await entries()).toEqual([]);
  });
});
