import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { Settings } from '../../src/core/settings.js';
import { productionReason } from '../../src/services/production.js';
import { smureg } from '../../src/services/smureg/index.js';
import { emsctl } from '../support/cli.js';
import { recordingServer } from '../support/servers.js';
import { temporaryFolder } from '../support/temporary.js';

let home;
beforeEach(() => void (home = temporaryFolder()));
const run = (args, env = {}) => emsctl(args, { env: { EMSCTL_HOME: home, ...env } });

describe('profile', () => {
  it.each([
    ['ehealth-integration', 'integration', 'https://services-int.ehealth.fgov.be'],
    ['acceptance', 'acceptance', 'https://services-acpt.ehealth.fgov.be'],
    ['ehealth-production', 'production', 'https://services.ehealth.fgov.be'],
  ])('add --preset %s', async (preset, environment, endpoint) => {
    const { settings } = (await run(`profile add p --preset ${preset} --keystore k.p12 --json`))
      .json;
    expect(settings).toMatchObject({ environment, 'ehealth.endpoint': endpoint });
    expect(isAbsolute(settings.keystore)).toBe(true);
    expect(statSync(join(home, 'profiles', 'p.json')).mode & 0o077).toBe(0);
  });

  it('sets, shows, uses, lists and removes', async () => {
    await run('profile add p');
    await run('profile set p smureg.service secondary');
    await run('profile set p timeout=5s');
    await run('profile use p');
    expect((await run('profile show --json')).json).toEqual({
      name: 'p',
      settings: { 'smureg.service': '2', timeout: '5s' },
    });
    expect((await run('profile set p timeout --unset --json')).json.settings).toEqual({
      'smureg.service': '2',
    });
    expect((await run('profile list --json')).lines).toMatchObject([{ name: 'p', default: true }]);
    await run('profile remove p');
    expect((await run('profile list --json')).lines).toEqual([]);
    expect((await run('smureg alive --template alive')).stderr).toContain('emsctl sandbox start');
  });

  it.each([
    ['profile add p', 'exists'],
    ['profile add ../p', 'cannot be a profile'],
    ['profile add sandbox', 'belongs to the sandbox'],
    ['profile add q --environment prod', 'did you mean production?'],
    ['profile set p timout 5s', 'did you mean timeout?'],
    ['profile set p timeout soon', 'such as 30s'],
    ['profile set p password x', 'never holds a password'],
    ['profile set p endpoint https://me:secret@127.0.0.1', 'holds a password'],
    ['profile use pp', 'did you mean p?'],
    ['smureg alive -p sandbox', 'only while the sandbox runs'],
  ])('refuses %s', async (command, text) => {
    await run('profile add p');
    expect(await run(command)).toMatchObject({ code: 2, stderr: expect.stringContaining(text) });
  });

  it('opens a version 1 file, and refuses a later one by name', async () => {
    mkdirSync(join(home, 'profiles'));
    writeFileSync(
      join(home, 'profiles', 'old.json'),
      '{"version":1,"settings":{"smureg.site":"NAM"}}',
    );
    writeFileSync(join(home, 'profiles', 'new.json'), '{"version":2}');
    expect((await run('-p old smureg alive --template alive --dry-run')).stdout).toContain(
      '<site>NAM<',
    );
    expect((await run('profile show new')).stderr).toContain('newer emsctl');
  });
});

describe('a setting', () => {
  it('comes from the flag, then the environment, then the most specific key of the profile', () => {
    const timeout = (flags, env, settings) =>
      new Settings(smureg.settings, smureg.scopes, {
        flags,
        env,
        profile: { name: 'p', settings },
      }).text('timeout');
    const stored = { timeout: '1s', 'ehealth.timeout': '2s', 'smureg.timeout': '3s' };
    expect([
      timeout({}, {}, {}),
      timeout({}, {}, { timeout: '1s', 'hub.timeout': '9s' }),
      timeout({}, {}, stored),
      timeout({}, { EMSCTL_TIMEOUT: '4s' }, stored),
      timeout({ timeout: '5s' }, { EMSCTL_TIMEOUT: '4s' }, stored),
    ]).toEqual(['30s', '1s', '3s', '4s', '5s']);
  });
});

describe('the production guard', () => {
  it('stops a production profile before anything is opened or sent', async () => {
    const server = await recordingServer((response) => response.end());
    await run(
      `profile add p --environment production --endpoint ${server.url} --keystore none.p12`,
    );
    for (const command of ['smureg alive --template alive', 'ehealth token']) {
      expect(await run(`${command} -p p`)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('--live'),
      });
      expect((await run(`${command} -p p --live`)).stderr).toContain('cannot read the keystore');
    }
    expect((await run('smureg alive --template alive -p p --dry-run')).code).toBe(0);
    expect(server.requests).toEqual([]);
  });

  it('deletes no made-up event in production', async () => {
    await run('profile add p --use --environment production');
    const remove = (flags) => run(`smureg delete --template delete --dry-run ${flags}`);
    expect(await remove('--live')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('made-up'),
    });
    expect((await remove('--event-number 40260600001')).code).toBe(0);
  });

  // Judged without running a command, so that no mistake here can reach the real host.
  it.each([
    [{ endpoint: 'https://SERVICES.ehealth.fgov.be.:443/x' }, true],
    [{ endpoint: 'https://127.0.0.1', stsEndpoint: 'https://services.ehealth.fgov.be' }, true],
    [{ endpoint: 'https://services-acpt.ehealth.fgov.be' }, false],
  ])('knows by the host whether %j is production', async (flags, expected) => {
    const profile = { name: 'p', settings: { environment: 'test' } };
    const settings = new Settings(smureg.settings, smureg.scopes, { flags, env: {}, profile });
    expect(
      productionReason(settings, (await smureg.client()).targets(settings)) !== undefined,
    ).toBe(expected);
  });
});
