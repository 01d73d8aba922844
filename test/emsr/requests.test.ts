import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { allElements, attribute, childElements, textOf } from '../../src/codecs/xml/tree.js';
import { emsctl } from '../support/cli.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { temporaryFile } from '../support/temporary.js';
import { envelope, field, MESSAGE, reply, request } from './fixtures.js';
import { hospitalEtk } from './pki.js';

const NOW = '--now 2026-03-10T12:00:00Z';
const dryRun = (line, options) => emsctl(`emsr ${line} --dry-run ${NOW}`, options);

/** The criteria in document order: `Name` for a group, `Name=text` for a field. */
async function criteriaOf(line, options) {
  const { stdout, stderr, code } = await dryRun(line, options);
  expect(code, stderr).toBe(0);
  const criteria = childElements(parseXml({ name: 'out', text: stdout })).at(-1)!;
  return allElements(criteria)
    .slice(1)
    .map((each) => (childElements(each).length ? each.local : `${each.local}=${textOf(each)}`))
    .join(' ');
}

const DAY = 'StartDate=2026-03-01T00:00:00+01:00 EndDate=2026-03-01T23:59:59.999+01:00';
const TEAM = 'TeamIdentification=TESTAM101';
const day = '--from 2026-03-01 --to 2026-03-01 --team TESTAM101';

describe('flags choose the search', () => {
  it.each([
    [`sheets ${day} --by part-a`, `SearchByPeriodPartA ${DAY} ${TEAM}`],
    [`sheets ${day}`, `SearchByPeriod ${DAY} ${TEAM}`],
    [`sheets ${day} --by update`, `SearchByUpdateDate ${DAY} ${TEAM}`],
    [
      'sheets --record 007 --mission 040 --team TESTAM101',
      `SearchByMissionIdentification ${TEAM} MissionIdentification=040 RecordNumber=007`,
    ],
    [
      `sheets ${day} --ssin 00.01.01-997.47 --mission 1 --record 2`,
      `SearchByPatientSsin PatientSsin=00010199747 MissionIdentification=1 ${TEAM} RecordNumber=2 Period ${DAY}`,
    ],
    [`sds ${day}`, `${TEAM} SearchByPeriod ${DAY}`],
    [`sds ${day} --by update`, `${TEAM} SearchByUpdateDate ${DAY}`],
    [
      'sds --team TESTAM101 --mission 1',
      `${TEAM} SearchByMissionIdentification MissionIdentification=1`,
    ],
    [
      'sheet --record R&1 --team TESTAM101 --mission 1',
      `MissionIdentification=1 ${TEAM} RecordNumber=R&1`,
    ],
  ])('%s', async (line, expected) => expect(await criteriaOf(line)).toBe(expected));

  it.each([
    ['sheets', 2, 'nothing to search for'],
    ['sheets --ssin= --from today', 2, '--ssin is empty'],
    ['sheets --to today', 2, 'no start'],
    ['sheets --mission 1 --from today', 2, 'takes no period'],
    ['sheets --record 1 --from today', 2, 'record number'],
    ['sheets --ssin 00010199747 --from today --by update', 2, 'time of the call'],
    ['sheets --ssin 00010199748', 1, 'emsr/ssin'],
    ['sheets --ssin 10199747', 1, 'leading zeros'],
    ['sheets --from today --to yesterday', 1, 'emsr/period'],
    ['sheets --from 31/02/2026', 1, 'input/time'],
    ['sheets --from 2026-03-29T02:30', 1, 'clocks change'],
    ['sheets --from today --max 101', 1, 'emsr/paging'],
    ['sheets --from today --offset=-1', 1, 'emsr/paging'],
    ['sheets --from today --request-id 1a', 1, 'emsr/request-id'],
    ['sds --from today', 1, '--team'],
    ['sds --team TESTAM101 --from today --by part-a', 1, 'emsr/code-list'],
    [`sheet --team TESTAM101 --record ${'1'.repeat(21)}`, 1, 'shorten it to 20'],
  ])('refuses %s', async (line, exit, text) => {
    const { code, stdout, stderr } = await dryRun(line);
    expect([code, stdout]).toEqual([exit, '']);
    expect(stderr).toContain(text);
  });
});

describe('dates', () => {
  it.each([
    ['--from 01/03/2026', '2026-03-01T00:00:00+01:00', '2026-03-10T13:00:00+01:00'],
    [
      '--from 01/03/2026 --date-order mdy',
      '2026-01-03T00:00:00+01:00',
      '2026-03-10T13:00:00+01:00',
    ],
    ['--from=-7d --to yesterday', '2026-03-03T13:00:00+01:00', '2026-03-09T23:59:59.999+01:00'],
    [
      '--from 2026-03-29 --to 29.3.2026',
      '2026-03-29T00:00:00+01:00',
      '2026-03-29T23:59:59.999+02:00',
    ],
    ['--from 2026-03-01T10:00Z --time-form local', '2026-03-01T11:00:00', '2026-03-10T13:00:00'],
    ['--from 2026-03-01 --timezone UTC', '2026-03-01T01:00:00+01:00', '2026-03-10T13:00:00+01:00'],
  ])('%s', async (flags, start, end) => {
    const expected = `SearchByPeriod StartDate=${start} EndDate=${end}`;
    expect(await criteriaOf(`sheets ${flags}`)).toBe(expected);
  });
});

describe('other ways in', () => {
  const byMission = field('SearchByMissionIdentification', field('MissionIdentification', '1'));

  it('takes a wire request, and lets flags change it', async () => {
    const input = envelope(request('GetSheetList', byMission));
    expect(await criteriaOf('sheets - --mission 2', { input })).toContain('Identification=2');
    expect((await dryRun('sds -', { input })).stderr).toContain('emsctl emsr sheets');
  });

  it('keeps the mistakes of a request under --no-validate', async () => {
    const input = request('GetSheetList', field('Nonsense', 'x'), 'Offset="-1"');
    expect((await dryRun('sheets -', { input })).code).toBe(1);
    expect((await dryRun('sheets - --no-validate', { input })).stdout).toBe(`${input}\n`);
  });

  it('takes no batch, since the service forbids loops', async () => {
    const input = '{"mission": "1"}\n{"mission": "2"}\n';
    const { code, stderr } = await emsctl('emsr sheets -', { input });
    expect([code, stderr]).toEqual([2, expect.stringContaining('takes no batch')]);
  });

  it('keeps the leading zeros of YAML, under flag names too', async () => {
    expect(await criteriaOf('sheets -', { input: 'ssin: 00010199747\n' })).toContain(
      '=00010199747',
    );
  });

  it('follows the settings for what is assumed', async () => {
    const etk = temporaryFile('my.etk', hospitalEtk);
    const sheet = `sheet --team TESTAM101 --record 1 --etk ${etk}`;
    expect((await dryRun(sheet)).stdout).toContain(hospitalEtk.toString('base64'));
    expect((await dryRun(`${sheet} --etk-form certificate`)).stdout).toMatch(/Etk>MII.{900,1400}</);
    const { stdout } = await dryRun('sheets --mission 1 --first-offset 1');
    expect(attribute(parseXml({ name: 'out', text: stdout }), 'Offset')).toBe('1');
  });

  it.each(['sheets-last-week', 'sheets-changed', 'sheets-of-patient', 'sheet', 'sds-last-week'])(
    'the template %s validates, and so does the request that it builds',
    async (name) => {
      const input = (await emsctl(`template show emsr/${name}`)).stdout;
      expect((await emsctl('validate - --json', { input })).json).toMatchObject({
        kind: 'emsr',
        valid: true,
      });
      const built = await dryRun(`${name.split('-')[0]} --template ${name}`);
      expect((await emsctl('validate -', { input: built.stdout })).code).toBe(0);
    },
  );
});

describe('validate', () => {
  const period =
    field('StartDate', '2026-03-01T00:00:00') + field('EndDate', '2026-03-02T00:00:00');
  const byPeriod = field('SearchByPeriod', period);
  const sheet = (inami) =>
    `<e:SheetList>${field(
      'Sheet',
      ...[field('TeamIdentification', 'TESTAM101'), field('RecordNumber', '1')],
      ...[field('InamiNumber', inami), field('CreationDatePartA', '2026-03-01T00:00:00Z')],
      field('InterHospitalTransportFlag', 'false'),
    )}</e:SheetList>`;
  const findings = async (input) => (await emsctl('validate - --json', { input })).json.findings;

  it.each([
    ['a request', envelope(request('GetSheetList', byPeriod))],
    ['a reply', reply('GetSheetListResponse', ['Success'], sheet('79646007'))],
    ['a KMEHR message', MESSAGE],
  ])('passes %s', async (_, input) => expect(await findings(input)).toEqual([]));

  it.each([
    [request('GetSheetList', byPeriod, 'Offset="0"'), 'emsr/schema', 'MaxElements is missing'],
    [request('GetSheetList', byPeriod, 'Offset="0" MaxElements="0"'), 'emsr/paging', 'be 0'],
    [request('GetSheetList', ''), 'emsr/schema', 'no search'],
    [request('GetSheetList', byPeriod + field('SearchByUpdateDate', period)), 'emsr/schema', '2 s'],
    [
      request('GetSDS', byPeriod + field('TeamIdentification', 'TESTAM101')),
      'emsr/schema',
      'order',
    ],
    [request('GetSheetList', byPeriod.replace('T00:00:00', '')), 'emsr/schema', 'date and time'],
    [request('GetSheetList', byPeriod).replace('n:v2', 'n:v1'), 'emsr/schema', 'namespace'],
    [request('GetSheet', '', '', '<e:Etk>UjBsR09E</e:Etk>'), 'etk/structure', 'not an ETK'],
    [reply('GetSheetListResponse', ['Success'], sheet('79646008')), 'emsr/nihii', 'check digits'],
    [reply('GetSheet', ['Success', 'InvalidInput']), 'emsr/status', 'InvalidInput'],
    [MESSAGE.replace('00010199747', '00010199748'), 'kmehr/ssin', 'check digits'],
    [MESSAGE.replace('79999165', '7999916'), 'kmehr/nihii', '8 or 11'],
  ])('finds mistake %# at its line, and can explain it', async (input, code, text) => {
    expect(await findings(input)).toContainEqual(
      expect.objectContaining({
        code,
        message: expect.stringContaining(text),
        line: expect.any(Number),
      }),
    );
    expect((await emsctl(`explain ${code} --json`)).json.code).toBe(code);
  });
});

describe('inspect and explain', () => {
  it("spells out an SDS record's caller", async () => {
    const sds = field('SDS', field('OtherSDSData', field('CallerCode', 6)));
    const input = reply('GetSDSResponse', ['Success'], `<e:SDSList>${sds}</e:SDSList>`);
    expect((await emsctl('inspect -', { input })).stdout).toMatch(/callerCode +6 \(Police\)/);
  });

  it('calls Success with InvalidInput a refusal', async () => {
    const input = reply('GetSheet', ['Success', 'InvalidInput'], '', 'KMEHR rule 22.3');
    const { stdout } = await emsctl('inspect -', { input });
    expect(stdout).toMatch(/Outcome +refused[^]*KMEHR rule 22.3/);
  });

  it.each([
    ['emsr:DataNotFound', 'emsr:DataNotFound'],
    ['urn:be:fgov:ehealth:2.0:status:MissingInput', 'emsr:MissingInput'],
    ['No results for the request', 'emsr:DataNotFound'],
    ['The MaxElements attribute is too high', 'emsr:max-too-high'],
    ['The Offset attribute cannot be negative', 'emsr:offset-negative'],
    ['does not exist in SDS-database', 'emsr:no-such-sds'],
    ["The content of the Base64Encrypted Data can't be decrypted", 'emsr:undecryptable'],
  ])('explains %s', async (query, code) => {
    const { lines } = await emsctl(['explain', query, '--json']);
    expect(lines.map((entry) => entry.code)).toContain(code);
  });
});

describeWith([sharedData], 'the outside samples', () => {
  it.each([
    ['samples/getsheet-request-signed.xml', 'emsr'],
    ['samples/kmehr-clear.xml', 'kmehr'],
    ['samples/kmehr-encrypted.xml', 'kmehr'],
    ['samples/getetk-request.xml', 'etk'],
    ['samples/getetk-response.xml', 'etk'],
    ['etee/folder.xml', 'kmehr'],
    ['etee/hospital.etk', 'etk'],
    ['etee/sealed-official.cms', 'sealed'],
  ])('%s is a sound %s', async (path, kind) => {
    const { json } = await emsctl('validate - --json', {
      input: readFileSync(shared('ehealth', path)),
    });
    expect(json).toMatchObject({ kind, valid: true, findings: [] });
  });
});
