import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { useSandbox } from '../support/cli.js';
import { deadPort } from '../support/servers.js';
import { codesOf, HARD_TEXT, interventionWith } from '../support/smureg.js';
import { temporaryFolder } from '../support/temporary.js';

const sandbox = useSandbox('smureg');
let seed = 0;
const save = (...flags) =>
  sandbox.run([
    'smureg',
    'save',
    '--template',
    'intervention',
    '--seed',
    `${seed}`,
    '--json',
    ...flags,
  ]);
const remove = (...flags) =>
  sandbox.run([
    'smureg',
    'delete',
    '--template',
    'delete',
    '--seed',
    `${seed}`,
    '--json',
    ...flags,
  ]);
const brief = ({ code, json }) => [code, json.outcome, json.code];
const tokensIssued = async () => (await sandbox.state()).ehealth.tokensIssued;
const stored = async () => (await sandbox.state()).smureg.interventions.length;

beforeEach(async () => {
  seed++;
  sandbox.env.EMSCTL_HOME = temporaryFolder();
  await sandbox.run('sandbox fault --clear');
});

describe('SMUREG against the sandbox', () => {
  it('saves, refuses the duplicate, deletes, and refuses the second delete', async () => {
    const first = await save();
    expect(first.json).toMatchObject({
      service: 'smureg',
      operation: 'save',
      outcome: 'accepted',
      id: expect.stringMatching(/^\d+$/),
      findings: [],
    });
    expect(brief(await save())).toEqual([3, 'refused', '300']);
    expect(brief(await save('--identifier', '2'))).toEqual([0, 'accepted', undefined]);
    expect(brief(await remove())).toEqual([0, 'accepted', undefined]);
    expect(brief(await remove())).toEqual([3, 'refused', '100']);
  });

  it('sends again what never left, but not to another host than it was for', async () => {
    const other = `http://localhost:${await deadPort()}`;
    await save('--retries', '0', '--endpoint', other, '--sts-endpoint', other);
    expect(await sandbox.run('log resend last')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('it was for localhost'),
    });
    await sandbox.run('sandbox fault SOA-02002 --service ehealth');
    expect((await save('--retries', '0')).code).toBe(5);
    expect((await sandbox.run('log resend last')).code).toBe(0);
  });

  it('takes both forms of an event number as one event', async () => {
    await save('--event-number', '21260609001');
    expect((await save('--event-number', 'MV260609001')).json.code).toBe('300');
  });

  it('answers alive from the profile alone', async () => {
    expect((await sandbox.run('smureg alive')).code).toBe(0);
  });

  it.each([[['--sign-token']], [['--sts-protocol', 'saml11']], [['--operator', HARD_TEXT]]])(
    'is accepted with %j',
    async (flags) => {
      expect((await save(...flags)).code).toBe(0);
    },
  );

  it.each([
    [['--type-of-caller', '99'], '200'],
    [['--event-number', '40263670001'], '100'],
    [['--latitude', '48.8'], '100'],
    [['--set', 'unitId='], 'SOA-03006'],
    [['--set', 'typeOfCaller='], 'SOA-03006'],
    [['--time-call', 'noon'], 'SOA-03006'],
  ])('under --no-validate, %j gets %s and no retry', async (flags, code) => {
    const result = await save('--no-validate', ...flags);
    expect(brief(result)).toEqual([3, 'refused', code]);
    expect(result.json.attempts).toBe(1);
  });

  it('sends wrong XML as it is under --no-validate', async () => {
    const input = interventionWith({ site: null }).replace('<location>', '<site>LIE</site>$&');
    const result = await sandbox.run('smureg save - --no-validate --json', { input });
    expect(brief(result)).toEqual([3, 'refused', 'SOA-03006']);
  });

  it('refuses a hospital, and says why', async () => {
    const result = await save('--keystore', (await sandbox.state()).ehealth.keystores.hospital);
    expect(brief(result)).toEqual([4, 'unauthenticated', 'SOA-01002']);
    expect(codesOf(result.json)).toEqual(['warning ehealth/role']);
  });
});

describe('tokens', () => {
  it('asks once, and then uses the cache', async () => {
    const before = await tokensIssued();
    await save();
    await remove();
    expect((await sandbox.run('ehealth token --json')).json.data).toMatchObject({
      cached: true,
      role: 'central',
      certified: true,
    });
    expect(await tokensIssued()).toBe(before + 1);
  });

  it.each(['SOA-01001', 'SOA-01002'])('gets one new token on %s, and no second', async (code) => {
    await sandbox.run('ehealth token');
    const before = await tokensIssued();
    await sandbox.run(['sandbox', 'fault', code]);
    expect((await save()).json).toMatchObject({ outcome: 'accepted', attempts: 2 });
    await sandbox.run(['sandbox', 'fault', code, '--count', '5']);
    expect(brief(await remove())).toEqual([4, 'unauthenticated', code]);
    expect(await tokensIssued()).toBe(before + 2);
  });

  it('uses a token from a file without asking the STS', async () => {
    const file = join(temporaryFolder(), 'token.xml');
    await sandbox.run(['ehealth', 'token', '--out', file]);
    expect(readFileSync(file, 'utf8')).toMatch(/^<saml:Assertion /);
    sandbox.env.EMSCTL_HOME = temporaryFolder();
    const before = await tokensIssued();
    expect((await save('--token', file)).code).toBe(0);
    expect(await tokensIssued()).toBe(before);
  });
});

describe('retries', () => {
  it.each(['SOA-00001', 'SOA-02001', 'SOA-02002'])(
    'tries again after %s, signed afresh',
    async (code) => {
      await sandbox.run(['sandbox', 'fault', code]);
      expect((await save()).json).toMatchObject({ outcome: 'accepted', attempts: 2 });
      const { records } = (await sandbox.run('log show last --json')).json;
      const created = records.flatMap(({ type, body }) =>
        type === 'sending' ? /Created>(.*?)</.exec(body)[1] : [],
      );
      expect(new Set(created).size).toBe(2);
    },
  );

  it('ends as undelivered when the retries are used up', async () => {
    await sandbox.run('sandbox fault SOA-02002 --count 2');
    expect(brief(await save('--retries', '1'))).toEqual([5, 'undelivered', 'SOA-02002']);
  });

  it('takes a 300 after its own dropped save as stored', async () => {
    const before = await stored();
    await sandbox.run('sandbox fault --drop');
    expect((await save()).json).toMatchObject({ outcome: 'accepted', attempts: 2 });
    expect(await stored()).toBe(before + 1);
  });

  it('does so in a later run too, once, and not for other content', async () => {
    const fixed = ['--now', '2026-03-01T12:00:00Z'];
    await sandbox.run('sandbox fault --drop');
    expect(brief(await save(...fixed, '--retries', '0'))).toEqual([
      6,
      'unknown',
      'transport/connection-lost',
    ]);
    expect((await save(...fixed, '--unit-type', 'PIT')).code).toBe(3);
    expect((await save(...fixed)).code).toBe(0);
    expect((await save(...fixed)).code).toBe(3);
  });

  it('never repeats a delete whose outcome is unknown', async () => {
    await save();
    await sandbox.run('sandbox fault --delay 1h');
    const result = await remove('--timeout', '3s');
    expect(brief(result)).toEqual([6, 'unknown', 'transport/timeout']);
    expect(result.json.attempts).toBe(1);
  });

  it('stays unknown when a later attempt fails in another way', async () => {
    await sandbox.run('sandbox fault --drop');
    await sandbox.run('sandbox fault SOA-03001');
    expect((await save()).code).toBe(6);
  });
});
