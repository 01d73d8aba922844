import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatWithOffset } from '../../src/core/time.js';
import { parseInstant, parseTypedTime } from '../../src/core/typed-time.js';
import { emsctl } from '../support/cli.js';
import { makeKeystore } from '../support/keystores.js';
import { mutationsOf } from '../support/mutations.js';
import { temporaryFolder } from '../support/temporary.js';

const env = { EMSCTL_KEYSTORE_PASSWORD: 'test', EMSCTL_DEBUG: '1', EMSCTL_HOME: temporaryFolder() };
const printed = async (args) => (await emsctl(args, { env })).bytes;

/** Whatever the damage, the command judges the file, and never ends as a bug. */
const survives = (bytes, ...commands) =>
  fc.assert(
    fc.asyncProperty(mutationsOf(bytes), fc.constantFrom(...commands), async (input, command) => {
      const { code, stderr } = await emsctl(command, { env, input });
      expect([0, 1, 2], stderr).toContain(code);
    }),
  );

describe('a damaged file', () => {
  it.each(['--raw', '--json'])('as a template (%s)', async (form) => {
    await survives(
      await printed(`template show smureg/intervention ${form}`),
      'validate -',
      'inspect -',
      'smureg save - --dry-run',
    );
  });

  it('as a keystore', async () => {
    await survives(readFileSync(await makeKeystore()), 'inspect - --as keystore');
  });

  it('as a signed envelope', async () => {
    const signed = await printed([
      'ehealth',
      'token',
      '--dry-run',
      '--wire',
      '--keystore',
      await makeKeystore(),
    ]);
    await survives(signed, 'ehealth verify -', 'inspect -');
  });
});

describe('times', () => {
  const reading = { now: new Date('2026-03-01T12:00:00Z'), zone: 'Europe/Brussels' };

  it('read back as the instant that was written, in any zone', () => {
    const zone = fc.constantFrom('UTC', 'Europe/Paris', 'America/St_Johns', 'Australia/Lord_Howe');
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 2 ** 31 - 1 }), zone, (seconds, name) => {
        const instant = new Date(seconds * 1000);
        expect(parseInstant(formatWithOffset(instant, name), reading)).toEqual(instant);
      }),
    );
  });

  it('are a real time or a named problem, whatever is typed', () => {
    const samples = [
      '2026-03-01T14:05:00+01:00',
      '13/03/2026 2:05 pm',
      'now -1h30m',
      '1 Mar 2026 14h05',
    ];
    fc.assert(
      fc.property(fc.oneof(...samples.map((text) => mutationsOf(Buffer.from(text)))), (bytes) => {
        const time = parseTypedTime(bytes.toString(), reading);
        if (time.kind === 'problem') expect(time.hint).toBeTruthy();
        else expect(time.instant?.getTime() ?? time.wall.year).not.toBeNaN();
      }),
    );
  });

  it.each([
    ['2026-10-25 02:30', 'happens twice'],
    ['2026-03-29 02:30', 'does not exist'],
    ['01/03/2026 10:00', 'day first or month first'],
    ['2026-02-29 10:00', 'not on the calendar'],
  ])('%s is refused', (typed, why) => {
    expect(parseInstant(typed, reading).message).toContain(why);
  });
});
