import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { INTERVENTION } from '../support/smureg.js';
import { temporaryFile } from '../support/temporary.js';
import { available, dryRun, FIXED, HOSPITAL, SENDER } from './fixtures.js';

const VEHICLES = [
  {
    vehicle_id: '007',
    facility_id: HOSPITAL,
    facility_name: 'Hôpital “Saint-Éloi”, 2nd floor',
    status: 'en_route',
    arrival_time: '2026-03-01T14:05:00Z',
    lat: '40.7128',
    long: '-74.006',
  },
  { vehicle_id: '12E3', status: 'available', arrival_time: '2026-03-13T09:30:00Z' },
];
const COLUMNS = Object.keys(VEHICLES[0]);

function table({ delimiter = ',', header = COLUMNS, cell = (text) => text } = {}) {
  const quoted = (text) => (text.includes(delimiter) ? `"${text}"` : text);
  const rows = VEHICLES.map((vehicle) => COLUMNS.map((name) => cell(vehicle[name] ?? '', name)));
  return [header, ...rows].map((row) => `${row.map(quoted).join(delimiter)}\n`).join('');
}

const dates = (first, second) =>
  table({
    cell: (text, name) => (name !== 'arrival_time' ? text : text.includes('-01T') ? first : second),
  });

const CSV = table();
const SAVED_AS = {
  'it is': (text) => text,
  'UTF-8 with a mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
  'CR LF': (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line break': (text) => text.trimEnd(),
  'empty lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
};

describe.each([
  ['fleet.csv', CSV],
  ['fleet.jsonl', VEHICLES.map((vehicle) => `${JSON.stringify(vehicle)}\n`).join('')],
  ['fleet.json', `${JSON.stringify(VEHICLES, null, 2)}\n`],
  [
    'fleet.yaml',
    VEHICLES.map((vehicle) => Object.entries(vehicle).map(([key, text]) => `${key}: ${text}\n`))
      .map((lines) => `- ${lines.join('  ')}`)
      .join(''),
  ],
])('%s', (name, text) => {
  it.each(Object.entries(SAVED_AS))('saved as %s, named or piped', async (form, save) => {
    for (const each of [name, '-']) {
      const { code, vehicles, findings, stderr } = await dryRun(save(text), { name: each });
      expect(stderr.includes('read as Windows-1252')).toBe(form === 'Windows-1252');
      expect({ code, vehicles, findings }).toEqual({ code: 0, vehicles: VEHICLES, findings: [] });
    }
  });
});

it.each(Object.entries(SAVED_AS))('XML saved as %s', async (_, save) => {
  const xml = INTERVENTION.replace(/<\?xml.*\n/, '').replace(/<operator>.*?</, '<operator>“Zoé”<');
  const build = (input) => emsctl(['smureg', 'save', '-', '--dry-run', ...FIXED], { input });
  const [clean, saved] = [await build(xml), await build(save(xml))];
  expect(clean.stdout).toContain('“Zoé”');
  expect(saved.stdout).toBe(clean.stdout);
});

describe('a spreadsheet', () => {
  const withComma = (text, name) => (/^(lat|long)$/.test(name) ? text.replace('.', ',') : text);
  const spaced = ['Vehicle ID', 'FACILITY_ID', 'Facility-Name', ' Status', 'ArrivalTime'];
  it.each(
    Object.entries({
      semicolons: table({ delimiter: ';', cell: withComma }),
      tabs: table({ delimiter: '\t' }),
      bars: table({ delimiter: '|' }),
      'quoted decimal commas': table({ cell: withComma }),
      'a sep= line': `sep=;\n${table({ delimiter: ';' })}`,
      'a title': `Fleet status: "morning, north\nExported by,Dispatch\n,,,\n${CSV}`,
      'a title that is a field name': `Status\n${CSV}`,
      'empty rows': CSV.replaceAll('\n', '\n,,,,,,\n \n'),
      comments: `# north\n${CSV}# end\n`,
      'other headers': table({ header: [...spaced, 'latitude', 'lng'] }),
      'a line break in a header': CSV.replace('vehicle_id', '"Vehicle\nID"'),
      'padded cells': table({ delimiter: ';', cell: (text) => `  ${text}\xA0` }),
      'padding around quotes': CSV.replace(/".*"/, ' $& '),
      'a delimiter after each line': CSV.replaceAll('\n', ',\n'),
      'a delimiter after each row': CSV.replaceAll('\n', ',\n').replace(',\n', '\n'),
      'an empty first column': CSV.replace(/^(?=.)/gm, ','),
      'ids kept as formulas': CSV.replace('007', '="007"'),
      exponents: CSV.replace('40.7128', '4.07128E+01'),
      'two files joined': CSV.replace('12E3', `\uFEFF${COLUMNS}\n12E3`),
      'Ctrl-Z at the end': `${CSV}\x1A`,
      'day first': dates('01/03/2026 14:05', '13/03/2026 09:30'),
      'month first': dates('3/1/26 2:05 PM', '3/13/26 9:30 AM'),
      'months by name': dates('1 mars 2026 à 14h05', 'Fri, 13 Mar 2026 09:30:00 GMT'),
    }),
  )('with %s gives what the clean file gives', async (_, text) => {
    for (const name of ['fleet.csv', '-']) {
      const { code, vehicles, findings } = await dryRun(text, { name });
      expect({ code, vehicles, findings }).toEqual({ code: 0, vehicles: VEHICLES, findings: [] });
    }
  });

  it('keeps quotes and line breaks in a cell, and counts rows and lines apart', async () => {
    const text = 'unit,status,facility\n1,available,"a ""b""\r\nc"\n\n2,asleep,\n';
    const { vehicles, findings } = await dryRun(text, { flags: ['--keep-going'] });
    expect(vehicles[0].facility_name).toBe('a "b"\r\nc');
    expect(findings.at(-1)).toMatchObject({ line: 5, column: 3, path: 'status' });
    expect(findings.at(-1).message).toMatch(/^row 4, column "status": "asleep"/);
  });

  it('decides on Windows-1252 by an accent far into the file', async () => {
    const text = `unit,status\n${'\n'.repeat(200_000)}Zoé,available\n`;
    const { vehicles, stderr } = await dryRun(Buffer.from(text, 'latin1'));
    expect([vehicles[0].vehicle_id, stderr]).toEqual(['Zoé', expect.stringContaining('1252')]);
  });

  it('leaves an empty cell to the template', async () => {
    const template = temporaryFile('usual.yaml', 'status: retired\n');
    const text = 'unit,status\n1,\n2,available\n';
    const { vehicles } = await dryRun(text, { flags: ['--template', template] });
    expect(vehicles.map(({ status }) => status)).toEqual(['retired', 'available']);
  });

  it('warns once of a column of its own, which --strict refuses', async () => {
    const text = 'unit,status,Crew\n1,available,A\n2,available,B\n';
    const { code, findings } = await dryRun(text);
    expect([code, findings]).toMatchObject([0, [{ code: 'csv/unknown-column', line: 1 }]]);
    const strict = await dryRun(text, { flags: ['--strict', '--keep-going'] });
    expect([strict.code, strict.vehicles]).toEqual([1, []]);
  });

  it('warns of an id that became a decimal number', async () => {
    const { vehicles, findings } = await dryRun(available('123.0', '1.50'));
    expect(vehicles.map(({ vehicle_id }) => vehicle_id)).toEqual(['123.0', '1.50']);
    expect(findings).toMatchObject([{ code: 'csv/decimal-id', line: 2 }]);
  });

  it('warns of a short row', async () => {
    const { code, findings } = await dryRun('unit,status,lat,long\n1,available\n');
    expect([code, findings]).toMatchObject([0, [{ code: 'csv/short-row' }]]);
  });

  it.each([
    ['csv/unknown-column', CSV.replace('lat,', 'lattitude,'), /did you mean latitude/],
    ['csv/duplicate-column', CSV.replace('long\n', 'Latitude\n'), /"lat" and "Latitude"/],
    ['input/mangled-id', available('4.01E+10'), /"4.01E\+10" is an id that a spreadsheet/],
    ['input/mangled-id', 'unit;status\n4,01E+10;available\n', /column "unit"/],
    ['csv/columns', CSV.replace('40.7128', '40,7128'), /8 cells, and the header has 7/],
    ['csv/columns', 'unit,status,lat,long\n1,available,40,7,\n2,available,,\n', /row 2/],
    ['csv/columns', 'unit,,status\n1,x,available\n', /column without a name/],
    ['csv/short-row', CSV.slice(0, CSV.indexOf('40.7') + 4), /the file ends/],
    ['csv/syntax', available('"1', 2), /never closed/],
    ['csv/syntax', available('"1"a'), /after its closing quote/],
    ['csv/cell-error', available('#REF!'), /#REF!/],
    ['csv/header', '1,available\n', /vehicle_id/],
    ['input/empty', 'unit,status\n,\n', /no rows/],
    ['input/encoding', Buffer.concat([Buffer.from(CSV), Buffer.from([0xe9, 10])]), /mixes/],
    ['input/time', dates('46082.5868', ''), /format the column as a date/],
    ['input/date-order', dates('01/03/2026 14:05', '02/03/2026 09:30'), /--date-order/],
    ['csv/workbook', zipSync({ 'xl/workbook.xml': new Uint8Array(9) }), /save it as CSV/],
    ['csv/workbook', Buffer.from('d0cf11e0a1b11ae10000000000000000', 'hex'), /save it as CSV/],
  ])('is refused with %s, which explain knows (%#)', async (code, content, said) => {
    const result = await dryRun(content);
    expect([result.code, result.vehicles, result.findings[0].code]).toEqual([1, [], code]);
    expect(`${result.findings[0].message} ${result.findings[0].hint}`).toMatch(said);
    expect((await emsctl(['explain', code])).code).toBe(0);
  });
});

describe('dates', () => {
  const times = ({ vehicles }) => vehicles.map(({ arrival_time }) => arrival_time);
  const timed = (...given) =>
    given.map((time, unit) => ({ vehicle_id: `${unit}`, status: 'available', time }));

  it('follow --date-order and --timezone', async () => {
    const text = dates('01/03/2026 14:05', '2026-03-13T09:30:00Z');
    const flags = ['--date-order', 'mdy', '--timezone', 'America/New_York'];
    expect(times(await dryRun(text, { flags }))).toEqual([
      '2026-01-03T19:05:00Z',
      '2026-03-13T09:30:00Z',
    ]);
  });

  it('are settled by another row of JSON Lines, or another vehicle of a fleet', async () => {
    const fleet = timed('01/03/2026 14:05', '13/03/2026 09:30');
    const lines = fleet.map((each) => JSON.stringify(each)).join('\n');
    const expected = VEHICLES.map(({ arrival_time }) => arrival_time);
    expect(times(await dryRun(lines, { name: '-' }))).toEqual(expected);
    expect(times(await dryRun(JSON.stringify(fleet), { name: '-' }))).toEqual(expected);
    expect((await emsctl('validate -', { input: lines })).code).toBe(0);
  });

  it('are settled by another time of the same message', async () => {
    const fields = '--event-number 40260710001 --unit-id U1 --identifier 1 --dry-run'.split(' ');
    const given = ['--time-call', '12/03/2026 23:50', '--time-available', '13/03/2026 00:40'];
    const { stdout } = await emsctl(['smureg', 'save', ...SENDER, ...fields, ...given]);
    expect(stdout).toContain('<timeCall>2026-03-12T23:50:00<');
  });

  it('are not settled by free text, nor by rows that disagree', async () => {
    const text = 'unit,status,time,facility\n1,available,01/03/2026 10:00,13/03/2026 10:00\n';
    expect((await dryRun(text)).findings[0].code).toBe('input/date-order');
    const more = '2,available,13/03/2026 10:00,\n3,available,03/14/2026 10:00,\n';
    expect((await dryRun(text + more)).findings[0].hint).toMatch(/row 3 has the day.* row 4 the/);
  });
});
