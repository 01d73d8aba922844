import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { msdToValue } from '../../src/codecs/msd/value.js';
import { childText } from '../../src/codecs/xml/tree.js';
import { TSD_RESOURCE } from '../../src/services/ecall/alert/profile.js';
import { AlertView } from '../../src/services/ecall/alert/read.js';
import { ecall } from '../../src/services/ecall/index.js';
import { emsctl } from '../support/cli.js';
import { describeWith, ROOT, shared, sharedData } from '../support/needs.js';
import { temporaryFile } from '../support/temporary.js';
import { alertText, brief, hexOf, MSD, sharedLines, xml } from './fixtures.js';

const HEX = hexOf();
const SENDER = ['--sender', 'TPSP_A', '--tpsp-code', 'AAA'];
const BASICS = '--call-type test --activation manual --vehicle-type car';

async function build(args, options) {
  const words = Array.isArray(args) ? args : args.split(' ');
  const { code, json } = await emsctl(
    ['ecall', 'insert', ...SENDER, ...words, '--dry-run', '--json'],
    options,
  );
  const body = json?.data?.body;
  return { code, body, findings: json?.findings, alert: body && new AlertView(xml(body)) };
}

describe('ecall insert', () => {
  it.each(['crash', 'manual'])(
    'makes a clean, repeatable test call from ecall/%s',
    async (name) => {
      const line = `--template ecall/${name} --seed 1 --now 2026-10-25T00:30:00Z`;
      const { alert, findings, body } = await build(line);
      expect([alert.text('status'), alert.text('sent'), findings]).toEqual([
        'Test',
        '2026-10-25T03:30:00+03:00',
        [],
      ]);
      expect((await build(line)).body).toBe(body);
    },
  );

  it('takes the MSD as a flag, a file, stdin or a field', async () => {
    const bytes = Buffer.from(HEX, 'hex');
    const file = temporaryFile('call.bin', bytes);
    const results = await Promise.all([
      build(['--msd', bytes.toString('base64')]),
      build(['--msd', file]),
      build([file]),
      build('--msd -', { input: bytes }),
      build('-', { input: `${HEX}\n` }),
      build('-', { input: JSON.stringify(msdToValue(MSD)) }),
      build('-', { input: `msd: ${HEX}\narea: A2` }),
    ]);
    for (const { alert } of results) expect(alert.embeddedMsd().msd).toEqual(MSD);
  });

  it('never lets a template make a real crash a test', async () => {
    const real = hexOf({ testCall: false });
    for (const given of [
      `--msd ${real}`,
      temporaryFile('a.hex', real),
      temporaryFile('a.yaml', `msd: ${real}`),
    ]) {
      const { alert } = await build(`--template manual ${given}`);
      expect(alert.text('status')).toBe('Actual');
      expect(alert.embeddedMsd().msd).toEqual({ ...MSD, testCall: false });
      expect([alert.text('info', 'area', 'areaDesc'), alert.value('VEH_PHONE_NUM')]).toEqual([
        '',
        '',
      ]);
      expect(alert.content(TSD_RESOURCE).toString()).not.toContain('<notes>');
    }
    expect((await build(['--template', 'manual', '--msd', ''])).code).toBe(2);
    expect((await build('--template manual --msd -', { input: '\n' })).code).toBe(2);
  });

  it("keeps a template's area unless it describes a position that is replaced", async () => {
    const areaOf = async (line) => (await build(line)).alert.text('info', 'area', 'areaDesc');
    const own = temporaryFile('own.yaml', 'area: A2');
    expect(await areaOf(`--template ${own} --msd ${HEX}`)).toBe('A2');
    expect(await areaOf('--template crash --occupants 3')).toMatch(/A2 motorway/);
    expect(await areaOf('--template crash --latitude 45 --longitude 25')).toBe('');
  });

  it("warns when a flag replaces the vehicle's data, and drops a track that no longer fits", async () => {
    const { alert, findings } = await build(
      `--msd ${hexOf({ version: 2, vehicleType: 'passengerVehicleClassM1' })} --latitude 45 --longitude 25`,
    );
    expect(brief(findings)).toEqual(['warning ecall/msd-changed']);
    expect([alert.text('info', 'area', 'circle'), alert.value('REC_LOC_N1')]).toEqual([
      '45.00000000,25.00000000 0',
      '',
    ]);
    expect((await build('--template crash --latitude 45 --longitude 25')).findings).toEqual([]);
  });

  it('says unknown for what is not given, and dates it on receipt', async () => {
    const { alert, findings } = await build(`${BASICS} --now 2026-03-01T12:05:00Z`);
    expect(alert.value('TPS_ECALL_UID')).toBe('000000000000000001772366700');
    expect(alert.text('info', 'effective')).toBe('2026-03-01T14:05:00+02:00');
    expect(brief(findings)).toEqual(['warning ecall/no-position']);
  });

  it.each([
    ['--vin TESTCALL000000112', /callType is missing/],
    [`${BASICS} --vin WMIVDSVDSYA123456`, /cannot carry/],
    [`${BASICS} --latitude 44`, /half a position/],
    [`${BASICS} --latitude 44 --longitude 26 --n1 26,44`, /too far/],
    [`${BASICS} --fuels disel`, /not a fuel/],
    [`${BASICS} --vehicle-type tractor --msd-version 2`, /version 2 has no tractor/],
    [`--msd ${HEX} --tpsp-code ABCD`, /tpspCode cannot be/],
    [`--msd ${HEX.slice(0, 60)}`, /at bit \d+/],
    [`--msd ${HEX}\n${HEX}`, /more than one MSD/],
  ])('refuses %j', async (flags, message) => {
    const { code, findings } = await build(flags);
    expect([code, findings[0].message]).toEqual([1, expect.stringMatching(message)]);
  });

  it('does not read a file that a data file names', async () => {
    const input = JSON.stringify({ msd: temporaryFile('a.hex', HEX) });
    expect((await build('-', { input })).findings[0].code).toBe('msd/unreadable');
  });

  it('carries a TSD byte for byte, and refuses one that is not XML', async () => {
    const tsd = Buffer.from('\uFEFF<tsd>\r\n Brașov </tsd>', 'utf16le');
    const { alert } = await build(`--msd ${HEX} --tsd ${temporaryFile('tsd.xml', tsd)}`);
    expect(alert.content(TSD_RESOURCE)).toEqual(tsd);
    const broken = await build(`--msd ${HEX} --tsd ${temporaryFile('tsd.xml', '<a>')}`);
    expect(brief(broken.findings)).toEqual(['error ecall/tsd']);
  });

  it('puts hard text on the wire unchanged, in compact XML that validate reads back', async () => {
    const area = 'AT&T; x ]]> <b>\r\n\tș\u2028🚑';
    const { body } = await build([
      '--template',
      'manual',
      '--area',
      area,
      '--vehicle-phone',
      '0040 700-000 000',
      '--wire',
    ]);
    const text = childText(xml(body), 'Body', 'SendData', 'Event_CAP');
    const alert = new AlertView(xml(text));
    expect([alert.text('info', 'area', 'areaDesc'), alert.value('VEH_PHONE_NUM')]).toEqual([
      area,
      '+40700000000',
    ]);
    expect(text).not.toMatch(/>\s+</);
    expect(text.length).toBeLessThan(8192);
    expect((await emsctl('validate - --json', { input: body })).json).toMatchObject({
      kind: 'ecall',
      valid: true,
    });
  });

  it('changes the form of a ready file only when the flag asks', async () => {
    const file = temporaryFile('alert.xml', alertText());
    expect((await emsctl(`ecall insert ${file} --dry-run`)).stdout).toBe(`${alertText()}\n`);
    const { stdout } = await emsctl(`ecall insert ${file} --dry-run --cap-form oasis`);
    expect((await emsctl('validate --as cap -', { input: stdout })).code).toBe(0);
    expect((await emsctl(`ecall insert ${file} --dry-run --occupants 3`)).code).toBe(2);
  });
});

describe('ecall msd', () => {
  it('encodes flags in human units', async () => {
    const flags = [
      '--call-type test --activation auto --vehicle-type M1 --vin testcall000000112 --fuels electric,petrol',
      '--time 2026-03-01T14:05:00 --latitude 44,42315 --longitude 26.98476 --heading 90 --occupants 2',
      '--n1 44.42315,26.98376 --n2 44.42365,26.98276',
    ];
    expect((await emsctl(`ecall msd encode ${flags.join(' ')}`)).stdout).toBe(`${HEX}\n`);
  });

  it('decodes hex that was pasted without quotes', async () => {
    const { stdout } = await emsctl(['ecall', 'msd', 'decode', ...HEX.match(/../g)]);
    expect(stdout).toMatch(/^TEST call, started automatically\n +Position +44\.423150, 26\.984760/);
  });

  it('goes on after a bad line in both directions, and exits 1', async () => {
    const decoded = await emsctl('ecall msd decode - --json', { input: `${HEX}\n0324\n${HEX}\n` });
    expect(decoded.code).toBe(1);
    expect(decoded.lines).toMatchObject([
      { source: 'stdin:1', kind: 'msd', valid: true, value: msdToValue(MSD) },
      {
        source: 'stdin:2',
        valid: false,
        value: null,
        findings: [{ code: 'msd/truncated', line: 2 }],
      },
      { source: 'stdin:3', valid: true, summary: { heading: 90 } },
    ]);
    const encoded = await emsctl('ecall msd encode -', { input: decoded.stdout });
    expect([encoded.code, encoded.stdout]).toEqual([1, `${HEX}\n${HEX}\n`]);
  });

  it.each(['base64', 'binary', 'xml'])(
    'writes %s that validate and inspect know',
    async (format) => {
      const { bytes } = await emsctl(`ecall msd encode ${HEX} --format ${format}`);
      expect((await emsctl('validate - --json', { input: bytes })).json).toMatchObject({
        kind: 'msd',
        valid: true,
      });
      expect((await emsctl('inspect - --json', { input: bytes })).json.data.value).toEqual(
        msdToValue(MSD),
      );
    },
  );

  it('tells a missing file from bad hex', async () => {
    expect((await emsctl('ecall msd decode missing.hex')).code).toBe(2);
    expect((await emsctl('ecall msd decode 03ZZ')).code).toBe(1);
  });
});

it('validate judges fields, and a template as shown, by what they would build', async () => {
  const input = [HEX, '0324'].map((msd) => JSON.stringify({ msd })).join('\n');
  expect((await emsctl('validate - --json', { input })).lines).toMatchObject([
    { kind: 'ecall', valid: true },
    { kind: 'ecall', valid: false, findings: [{ code: 'msd/truncated', line: 2 }] },
  ]);
  for (const input of [
    (await emsctl('template show ecall/crash')).stdout,
    readFileSync(join(ROOT, 'templates/ecall/manual.yaml')),
  ]) {
    expect((await emsctl('validate - --json', { input })).json).toMatchObject({
      kind: 'ecall',
      valid: true,
    });
  }
});

it('inspect unpacks both resources', async () => {
  const input = alertText({ tsd: Buffer.from('<extra><colour>red</colour></extra>') });
  expect((await emsctl('inspect -', { input })).stdout).toMatch(/90° \(east\)[^]*<colour>red/);
  const { data } = (await emsctl('inspect - --json', { input })).json;
  expect(data).toMatchObject({
    incident: '10029',
    sid: 'TST0029',
    msd: { value: msdToValue(MSD) },
  });
});

it('explains every finding code that the eCall code can give', async () => {
  const sources = readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((name) => /^(services.ecall|codecs.(msd|cap|wsdl)).*\.ts$/.test(name))
    .map((name) => readFileSync(join(ROOT, 'src', name), 'utf8'));
  const used = sources.join().match(/(?<=')(ecall|msd|cap|wsdl)\/[a-z-]+(?=')/g);
  const known = (await ecall.catalogue()).map(({ code }) => code);
  expect(used.filter((code) => !known.includes(code))).toEqual([]);
  expect((await emsctl(['explain', 'ContractFilter mismatch'])).stdout).toMatch(
    /ActionNotSupported/,
  );
});

describeWith([sharedData], 'outside data through the command line', () => {
  const vectors = () => sharedLines('ecall', 'msd-vectors.jsonl');

  it('decodes and encodes the vectors as batches', async () => {
    const input = vectors()
      .map(({ hex }) => hex)
      .join('\n');
    const { code, lines } = await emsctl('ecall msd decode - --json', { input });
    expect([code, lines.map(({ value }) => value)]).toEqual([
      0,
      vectors().map(({ value }) => value),
    ]);
    const canonical = vectors().filter((each) => each.canonical);
    const values = canonical.map(({ value }) => JSON.stringify(value)).join('\n');
    const { stdout } = await emsctl('ecall msd encode -', { input: values });
    expect(stdout.trim().split('\n')).toEqual(canonical.map(({ hex }) => hex));
  });

  it('builds a valid alert from every vector', async () => {
    for (const { name, hex } of vectors()) expect((await build(['--msd', hex])).code, name).toBe(0);
  });

  it('gives cap/schema exactly for the CAP files that xmllint refused', async () => {
    for (const { file, xsdValid } of sharedLines('cap', 'verdicts.jsonl')) {
      const { json } = await emsctl(['validate', '--as', 'cap', '--json', shared('cap', file)]);
      expect(!json.findings.some(({ code }) => code === 'cap/schema'), file).toBe(xsdValid);
    }
  });

  it('tells the Romanian profile from plain CAP', async () => {
    const files = [shared('ecall', 'ro-cap-update.xml'), shared('cap', 'thunderstorm.cap')];
    expect((await emsctl(['validate', '--json', ...files])).lines).toMatchObject([
      { kind: 'ecall', valid: true },
      { kind: 'cap', valid: true },
    ]);
  });
});
