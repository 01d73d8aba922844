import { beforeAll, describe, expect, it } from 'vitest';
import { admit } from '../../src/commands/run/guard.js';
import { Settings } from '../../src/core/settings.js';
import { emsctl } from '../support/cli.js';
import { temporaryFolder } from '../support/temporary.js';
import { filesIn, POST, scenario, useRecorder } from './support.js';

// "Production" is the recorder on loopback, under a profile that says so.
const recorder = useRecorder();
const home = temporaryFolder();
const run = (...args) => emsctl(['run', ...args], { env: { ...recorder.env, EMSCTL_HOME: home } });

beforeAll(async () => {
  const added = await emsctl('profile add prod --set environment=production', {
    env: { EMSCTL_HOME: home },
  });
  expect(added.code).toBe(0);
});

describe('a built-in suite', () => {
  it.each(['smureg', 'emsr', 'ecall', 'hub', 'emresource', 'crash'])(
    '%s refuses production, even with --live',
    async (suite) => {
      const result = await run(suite, '-p', 'prod', '--live');
      expect(result.stderr).toContain('never runs against production');
      expect([result.code, result.stdout, recorder.bodies]).toEqual([2, '', []]);
    },
  );

  // These only ask the guard: nothing connects to the addresses.
  const suite = { scenario: { name: 'The suite', refusesProduction: true }, flags: { live: true } };
  const admitting = (settings, address) => () => {
    const layers = { flags: {}, env: {}, profile: { name: 'p', settings } };
    admit(suite, new Settings([], ['smureg'], layers), [new URL(address)]);
  };

  it('refuses a production host under any profile', () => {
    const attempt = admitting({ environment: 'acceptance' }, 'https://services.ehealth.fgov.be');
    expect(attempt).toThrow('is a production host');
  });

  it('wants a profile to say that a remote host is a test system', () => {
    expect(admitting({}, 'https://psap.invalid')).toThrow('no profile says what psap.invalid is');
    expect(admitting({ environment: 'acceptance' }, 'https://psap.invalid')).not.toThrow();
  });
});

describe("a user's scenario", () => {
  const steps = `
steps:
  - run: ${POST} --vehicle-id first
  - run: ${POST} --vehicle-id second
    profile: prod`;

  it('needs --live before its first step, whichever step is for production', async () => {
    const result = await run(scenario(steps));
    expect(result.stderr).toMatch(/for production \(step 2\)[^]*--live/);
    expect([result.code, recorder.bodies]).toEqual([2, []]);
  });

  it('runs with --live, and keeps production bodies out of the evidence', async () => {
    const folder = temporaryFolder();
    expect((await run(scenario(steps), '--live', '--evidence', folder)).code).toBe(0);
    expect(recorder.bodies).toHaveLength(2);
    const files = Object.keys(filesIn(folder));
    expect(files.filter((name) => name.startsWith('exchanges/01'))).toHaveLength(2);
    expect(files.filter((name) => name.startsWith('exchanges/02'))).toEqual([]);
  });

  it('cannot reach production through a variable that holds --live', async () => {
    const text = `\nvariables: { flag: --live }\nsteps:\n  - run: ${POST} --vehicle-id 1 \${flag}`;
    expect((await run(scenario(text), '-p', 'prod')).code).toBe(2);
    expect(recorder.bodies).toEqual([]);
  });

  it('is stopped at the step whose captured profile is for production', async () => {
    const path = scenario(`
production: never
steps:
  - run: profile list
    capture: { found: name }
  - run: ${POST} --vehicle-id 1
    profile: \${found}`);
    const result = await run(path, '--live', '--json');
    expect(result.lines[1].reason).toContain('never runs against production');
    expect([result.code, recorder.bodies]).toEqual([2, []]);
  });
});
