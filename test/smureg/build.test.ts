import { describe, expect, it } from 'vitest';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { codesOf, INTERVENTION, INTERVENTION_FILE, interventionWith } from '../support/smureg.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

const SAVE = ['smureg', 'save', '--dry-run'];
const TEMPLATE = [...SAVE, '--template', 'smureg/intervention'];
const textOf = (xml, name) => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1];

describe('building a SMUREG message', () => {
  it('writes a wire file back as it was', async () => {
    expect((await emsctl([...SAVE, INTERVENTION_FILE])).stdout).toBe(INTERVENTION);
  });

  it('makes the same message from JSON in any order', async () => {
    const { fields } = (await emsctl(['inspect', '--json', INTERVENTION_FILE])).json.data;
    const input = JSON.stringify(Object.fromEntries(Object.entries(fields).reverse()));
    expect((await emsctl([...SAVE, '-'], { input })).stdout).toBe(INTERVENTION);
  });

  it.each([
    ['save', 'intervention'],
    ['delete', 'delete'],
    ['alive', 'alive'],
  ])(
    'smureg %s from its template is strictly valid, fresh, and repeatable by seed',
    async (operation, template) => {
      const args = ['smureg', operation, '--dry-run', '--template', `smureg/${template}`];
      const fixed = [...args, '--seed', '7', '--now', '2026-07-01T10:00:00Z'];
      const { stdout } = await emsctl(args);
      expect((await emsctl('validate - --strict', { input: stdout })).code).toBe(0);
      expect(textOf((await emsctl(args)).stdout, 'messageId')).not.toBe(
        textOf(stdout, 'messageId'),
      );
      expect((await emsctl(fixed)).stdout).toBe((await emsctl(fixed)).stdout);
    },
  );

  it('builds from what template show prints as from the template', async () => {
    const fixed = ['--seed', '7', '--now', '2026-07-01T10:00:00Z'];
    const expected = (await emsctl([...TEMPLATE, ...fixed])).stdout;
    for (const form of [[], ['--json'], ['--raw']]) {
      const input = (await emsctl(['template', 'show', 'smureg/intervention', ...fixed, ...form]))
        .stdout;
      expect((await emsctl([...SAVE, '-', ...fixed], { input })).stdout).toBe(expected);
      expect((await emsctl('validate - --strict', { input })).code).toBe(0);
    }
  });

  it.each(['UTC', 'America/Los_Angeles', 'Asia/Tokyo'])(
    'writes Belgian time on a machine in %s',
    async (TZ) => {
      const times = [
        '--now',
        '2026-07-01T22:30:00Z',
        '--time-call',
        '2026-01-15T12:00:00Z',
        '--time-available',
        'now',
      ];
      const { stdout } = await spawnEmsctl([...TEMPLATE, ...times], { env: { TZ } }).done;
      expect(textOf(stdout, 'timeCall')).toBe('2026-01-15T13:00:00');
      expect(textOf(stdout, 'timeAvailable')).toBe('2026-07-02T00:30:00');
      expect(textOf(stdout, 'eventNumber')).toMatch(/^4026183/);
    },
  );

  it('takes code lists by name, and follows the event number with the originator', async () => {
    const { stdout } = await emsctl([
      ...TEMPLATE,
      '--type-of-caller',
      'Rest Home',
      '--transport-code',
      'fake-call',
      '--event-number',
      'mo260600001',
    ]);
    expect(
      ['typeOfCaller', 'transportCode', 'originator', 'eventNumber'].map((name) =>
        textOf(stdout, name),
      ),
    ).toEqual(['5', '9', 'CIC', 'MO260600001']);
    expect(
      textOf((await emsctl([...TEMPLATE, '--originator', 'CIC'])).stdout, 'eventNumber'),
    ).toMatch(/^MO/);
  });

  it('lays flags over the file, the file over the profile, and the profile over the template', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    await emsctl(
      'profile add p --use --set smureg.site=P --set smureg.operator=P --set smureg.cadVersion=P',
      {
        env,
      },
    );
    const input = 'operator: F\ncadVersion: F\n';
    const { stdout } = await emsctl(
      [...TEMPLATE, '-', '--cad-version', 'X', '--set', 'location='],
      { env, input },
    );
    expect(
      ['unitType', 'site', 'operator', 'cadVersion', 'location'].map((name) =>
        textOf(stdout, name),
      ),
    ).toEqual(['MUG', 'P', 'F', 'X', undefined]);
  });

  it('fills in no example values unasked', async () => {
    const { code, json } = await emsctl([...SAVE, '--json', '--unit-id', 'U1']);
    expect(code).toBe(1);
    expect(json).toMatchObject({ service: 'smureg', operation: 'save', outcome: 'invalid' });
    expect(json.findings.map(({ path }) => path)).toEqual([
      'site',
      'service',
      'operator',
      'cadVersion',
      'identifier',
      'eventNumber',
    ]);
  });

  it.each(['02082017', '+32470123456', '12E3', '1.50', 'no', '{{now}}'])(
    'keeps %s as typed',
    async (typed) => {
      const yaml = temporaryFile(
        'm.yaml',
        `unitId: ${typed.startsWith('{') ? `"${typed}"` : typed}\n`,
      );
      expect(textOf((await emsctl([...TEMPLATE, yaml])).stdout, 'unitId')).toBe(typed);
      expect(
        textOf((await emsctl([...TEMPLATE, '--set', `unitId=${typed}`])).stdout, 'unitId'),
      ).toBe(typed);
    },
  );

  it.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${INTERVENTION}`)],
    ['UTF-16', Buffer.from(`\uFEFF${INTERVENTION}`, 'utf16le')],
    ['Windows-1252', Buffer.from(INTERVENTION, 'latin1')],
    ['CRLF', Buffer.from(INTERVENTION.replaceAll('\n', '\r\n'))],
  ])('reads a file with %s as the clean one', async (_, input) => {
    expect((await emsctl([...SAVE, '-'], { input })).stdout).toBe(INTERVENTION);
  });

  it('puts elements in order, with a warning', async () => {
    const input = interventionWith({ site: null }).replace('<location>', '<site>LIE</site>$&');
    const { json } = await emsctl([...SAVE, '-', '--json'], { input });
    expect(`${json.data.body}\n`).toBe(INTERVENTION);
    expect(codesOf(json)).toEqual(['warning smureg/schema']);
  });

  it('lists the servers of --cad-server in order, in place of the template’s', async () => {
    const { stdout } = await emsctl(
      'smureg alive --dry-run --template alive --cad-server b:2 --cad-server [::1]:1',
    );
    expect([...stdout.matchAll(/<(?:host|port)>([^<]*)/g)].map(([, text]) => text)).toEqual([
      'b',
      '2',
      '::1',
      '1',
    ]);
  });

  it.each([
    [['--set', 'unitID2=x'], 2, 'did you mean unitId?'],
    [['--set', 'unitId'], 2, 'path=value'],
    [['--time-call', '01/03/2026 10:00'], 1, '--date-order'],
    [['--type-of-caller', 'polise'], 1, 'did you mean police?'],
    [['--operator', 'a\x07b'], 1, 'U+0007'],
    [['--now', 'soon'], 2, '--now'],
    [['--timezone', 'Mars/Olympus'], 2, 'IANA'],
  ])('refuses %j', async (flags, exit, text) => {
    const { code, stdout, stderr } = await emsctl([...TEMPLATE, ...flags]);
    expect([code, stdout]).toEqual([exit, '']);
    expect(stderr).toContain(text);
  });

  it('names the command for a message of another operation', async () => {
    const { code, stderr } = await emsctl(['smureg', 'delete', '--dry-run', INTERVENTION_FILE]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('emsctl smureg save')]);
  });
});
