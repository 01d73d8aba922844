import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { isValidNihii, isValidSsin } from '../../src/services/ehealth/check-digits.js';
import { inventPatient } from '../../src/sandbox/emsr/invented.js';
import { useSandbox } from '../support/cli.js';
import { describeWith, shared, sharedData, tool } from '../support/needs.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { hospitalEtk, root } from './pki.js';

const sandbox = useSandbox('emsr,smureg');
const rows = async (line, options) => {
  const { code, lines, stderr } = await sandbox.run(`emsr ${line} --json`, options);
  expect(code, stderr).toBe(0);
  return lines;
};

const MONTH = '--from=-31d --to now --all';
const FIRST = 'emsr sheet --team TESTAM101 --record TEST0001';
const isAscending = (all, name) =>
  all.every((row, at) => at === 0 || Date.parse(row[name]) >= Date.parse(all[at - 1][name]));

/** A home of its own, and all that is stored in it afterwards. */
function freshHome() {
  const home = temporaryFolder();
  const stored = () =>
    readdirSync(home, { recursive: true, withFileTypes: true })
      .filter((each) => each.isFile())
      .map((each) => readFileSync(join(each.parentPath, each.name), 'utf8'))
      .join('');
  const log = async () => (await sandbox.run('log list --json', { env })).lines;
  const env = { EMSCTL_HOME: home };
  return { env, stored, log };
}

describe('searches', () => {
  it('lists every sheet once, in order, with valid numbers', async () => {
    const all = await rows(`sheets --by part-a ${MONTH}`);
    expect(all.length).toBe((await sandbox.state()).emsr.sheets);
    expect(new Set(all.map((row) => row.recordNumber)).size).toBe(all.length);
    expect(all.length).toBeGreaterThanOrEqual(250);
    expect(isAscending(all, 'creationDatePartA')).toBe(true);
    const numbers = all.flatMap((row) => [row.inamiNumber, row.hospitalArrivalIdentification]);
    expect(numbers.every(isValidNihii)).toBe(true);
    const patients = Array.from({ length: 400 }, (_, index) => inventPatient(index).ssin);
    expect(patients.every(isValidSsin)).toBe(true);
  });

  it('finds by call time only what has an alert, and by update also what is gone', async () => {
    const byCall = await rows(`sheets ${MONTH}`);
    expect(isAscending(byCall, 'callDateTime')).toBe(true);
    expect(byCall.length).toBeLessThan(300);
    expect(byCall.some((row) => row.deleted || row.anonymized)).toBe(false);
    const changed = await rows(`sheets --by update ${MONTH}`);
    expect(changed[0].anonymized).toBeDefined();
    expect(changed.some((row) => row.deleted)).toBe(true);
  });

  it('finds by patient and by mission', async () => {
    const found = await rows('sheets --ssin 00.01.01-997.47');
    expect(found.map((row) => row.recordNumber)).toEqual(['TEST0201', 'TEST0001']);
    expect(await rows('sheets --ssin 00010199747 --from=-2d')).toEqual([found[1]]);
    expect(await rows(`sheets --mission ${found[0].missionIdentification}`)).toEqual([found[0]]);
  });

  it('says when more remain, even when quiet, and goes on from there', async () => {
    const search = 'emsr sheets --by part-a --from=-31d --max 7 --json -q';
    const bounded = await sandbox.run(`${search} --all --max-pages 2`);
    expect([bounded.code, bounded.lines.length]).toEqual([0, 14]);
    expect(bounded.stderr).toMatch(/more results may remain[^]*--offset 14/);
    const second = await sandbox.run(`${search} --offset 7 --strict`);
    expect([second.code, second.lines]).toEqual([1, bounded.lines.slice(7)]);
  });

  it('exits 0 with no results', async () => {
    const { code, stdout, stderr } = await sandbox.run(
      'emsr sheets --from 2020-01-01 --to 2020-01-02',
    );
    expect([code, stdout]).toEqual([0, '']);
    expect(stderr).toContain('No sheets');
  });

  it('fits tables in 80 columns, and gives CSV the rows of JSON', async () => {
    for (const search of ['sheets --by update', 'sds --team TESTAM101']) {
      const { stdout } = await sandbox.run(`emsr ${search} --from=-9d`);
      expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(80);
    }
    const out = join(temporaryFolder(), 'sds.csv');
    await sandbox.run(`emsr sds --team TESTAM101 --from=-9d --out ${out}`);
    const streets = parse(readFileSync(out), { columns: true, bom: true }).map(
      (row) => row['siteAddress.street'],
    );
    const expected = await rows('sds --team TESTAM101 --from=-9d');
    expect(streets).toEqual(expected.map((row) => row.siteAddress.street));
    expect(streets.length).toBeGreaterThan(10);
  });

  it.each([
    ['--offset=-1', 'The Offset attribute cannot be negative'],
    ['--max 101', 'The MaxElements attribute is too high'],
    ['--max 0', 'The MaxElements attribute cannot be negative or zero'],
  ])('refuses %s as the cookbook does', async (flag, message) => {
    const { code, json } = await sandbox.run(
      `emsr sheets --from today ${flag} --no-validate --json`,
    );
    expect([code, json]).toMatchObject([3, { code: 'InvalidInput', message }]);
  });

  it.each([
    ['success-invalid-input', 3, 1],
    ['Responder', 3, 1],
    ['SOA-02001', 3, 1],
    ['SOA-02002', 0, 2],
  ])('after %s exits %i, having asked %i times', async (fault, exit, attempts) => {
    const { env, log } = freshHome();
    await sandbox.run(`sandbox fault ${fault} --service emsr`);
    expect((await sandbox.run('emsr sheets --mission 1 --all', { env })).code).toBe(exit);
    expect((await log()).filter(({ service }) => service === 'emsr')).toMatchObject([{ attempts }]);
  });
});

describe('roles', () => {
  it('show a hospital its own patients, and no SDS data', async () => {
    const seen = await rows(`sheets --by part-a ${MONTH} -p sandbox-hospital`);
    const hospitals = (row) => [
      row.hospitalArrivalIdentification,
      row.hospitalDepartureIdentification,
    ];
    expect(seen.every((row) => hospitals(row).includes('71999140'))).toBe(true);
    expect((await sandbox.run(`${FIRST} -p sandbox-hospital`)).code).toBe(0);
    for (const line of [
      'sheet --team TESTAM201 --record TEST0003',
      'sds --team TESTAM101 --from today',
    ]) {
      const { json } = await sandbox.run(`emsr ${line} -p sandbox-hospital --json`);
      expect(json).toMatchObject({ outcome: 'refused', code: 'RequestDenied' });
    }
  });

  it('keep a 112 central out', async () => {
    const { central } = (await sandbox.state()).ehealth.keystores;
    expect((await sandbox.run(`emsr sheets --from today --keystore ${central}`)).code).toBe(4);
  });
});

describe('emsr sheet', () => {
  it('shows the sheet, asks the depot once, and stores nothing of the patient', async () => {
    const { env, stored, log } = freshHome();
    const shown = await sandbox.run(`${FIRST} -v`, { env });
    expect(shown.stdout).toMatch(/EMSR \(verified\)[^]*Fictief-001[^]*Transaction 3: SDS/);
    const { data } = (await sandbox.run(`${FIRST} --json`, { env })).json;
    expect(data.kmehr.folder[0].patient.id[0].value).toBe('00010199747');
    expect((await log()).filter(({ operation }) => operation === 'etk')).toHaveLength(1);
    expect(stored()).toContain('Base64EncryptedValue');
    expect(stored() + shown.stderr).not.toMatch(/Fictief|00010199747/);
  });

  it('writes a private file that validates, and nothing on stdout', async () => {
    const out = join(temporaryFolder(), 'sheet.xml');
    expect((await sandbox.run(`${FIRST} --out ${out}`)).stdout).toBe('');
    expect(statSync(out).mode & 0o777).toBe(0o600);
    expect((await sandbox.run(`validate --strict ${out}`)).code).toBe(0);
  });

  it('sends nothing with a token whose key it lacks', async () => {
    const { env, log } = freshHome();
    const etk = temporaryFile('other.etk', hospitalEtk);
    const { code, stderr } = await sandbox.run(`${FIRST} --etk ${etk}`, { env });
    expect([code, await log()]).toEqual([2, []]);
    expect(stderr).toContain('does not hold the key');
  });

  it('shows nothing of a sheet whose signer is not trusted', async () => {
    const trust = temporaryFile('root.pem', String(root.certificate));
    const { code, json } = await sandbox.run(`${FIRST} --trust ${trust} --json`);
    expect([code, json.code, json.data]).toEqual([1, 'cms/untrusted', undefined]);
  });

  it('exits 3 for a sheet that is not there, and suggests version 2 on a 404', async () => {
    expect((await sandbox.run('emsr sheet --team TESTAM101 --record X')).code).toBe(3);
    const moved = await sandbox.run(`${FIRST} --endpoint ${sandbox.info.url}/Other/v1`);
    expect(moved.stderr).toContain('/Other/v2');
  });
});

describe('a production profile', () => {
  it('masks a searched SSIN, and wants a trust anchor for a sheet', async () => {
    const { env: home, stored } = freshHome();
    const env = { ...home, EMSCTL_KEYSTORE_PASSWORD: 'test', EMSCTL_PROFILE: 'live' };
    const { ambulance } = (await sandbox.state()).ehealth.keystores;
    await sandbox.run('profile add live --preset ehealth-production', { env });
    await sandbox.run(`profile set live ehealth.endpoint ${sandbox.info.url}`, { env });
    const flags = `--endpoint ${sandbox.info.url} --ca ${sandbox.info.caFile} --keystore ${ambulance} --keep-bodies --live`;
    const search = await sandbox.run(`emsr sheets --ssin 00.01.01-997.47 ${flags} -v`, { env });
    expect(search.stdout).toContain('TEST0001');
    expect(stored()).toContain('PatientSsin>***<');
    expect(stored() + search.stderr).not.toContain('00010199747');
    const sheet = await sandbox.run(`${FIRST} ${flags}`, { env });
    expect([sheet.code, sheet.stderr]).toEqual([2, expect.stringContaining('trust anchor')]);
  });
});

describe('an intervention saved through SMUREG', () => {
  it('is an SDS and a third transaction, until it is deleted', async () => {
    const { eventNumber } = (await sandbox.run('template show smureg/intervention --json')).json;
    const ids = ['--event-number', eventNumber, '--unit-id', 'MLTEST101'];
    const street = "=Rue d'AT&T; x";
    const save = ['smureg', 'save', '--template', 'intervention', ...ids, '--street', street];
    expect((await sandbox.run(save)).code).toBe(0);

    const search = `--team MLTEST101 --mission ${eventNumber}`;
    expect(await rows(`sds ${search}`)).toMatchObject([
      { missionIdentification: eventNumber, siteAddress: { street } },
    ]);
    expect((await sandbox.run(`emsr sds ${search} --csv`)).stdout).toContain(`"'${street}"`);
    const [{ recordNumber }] = await rows(`sheets ${search}`);
    const [{ data }] = await rows(`sheet --team MLTEST101 --record ${recordNumber}`);
    expect(JSON.stringify(data.kmehr.folder[0].transaction[2])).toContain(street);

    await sandbox.run(['smureg', 'delete', ...ids]);
    const gone = await sandbox.run(`emsr sds ${search}`);
    expect([gone.code, gone.stderr]).toEqual([3, expect.stringContaining('not found')]);
    for (const listing of ['sds', 'sheets']) {
      expect(await rows(`${listing} --team MLTEST101 --by update --from=-1h`)).toMatchObject([
        { missionIdentification: eventNumber, deleted: expect.any(String) },
      ]);
    }
  });
});

describe('ehealth commands', () => {
  it('seal for a token from the depot', async () => {
    const sealing = 'ehealth seal - --to NIHII-HOSPITAL=71999140 --to NIHII-AMBU_SERVICE=79999165';
    const input = (await sandbox.run(sealing, { input: 'hello' })).bytes;
    for (const profile of ['sandbox', 'sandbox-hospital']) {
      expect((await sandbox.run(`ehealth unseal - -p ${profile}`, { input })).stdout).toBe('hello');
    }
    const none = await sandbox.run('ehealth etk EHP=1990999036 --json');
    expect([none.code, none.json.code]).toEqual([3, 'etk/404']);
  });

  it('call any operation with the given action', async () => {
    const call =
      'ehealth call - -p sandbox-ambulance --path /EMSR/Consultation/v1 --soap-action urn:a';
    const request = async (flags) =>
      (await sandbox.run(`emsr sheets --ssin 00010199747 --dry-run ${flags}`)).stdout;
    const answered = await sandbox.run(`${call} -v`, { input: await request('--max 1') });
    expect(answered.stdout).toMatch(/^<ns2:GetSheetListResponse[^]*TEST0201/);
    expect(answered.stderr).toContain('SOAPAction: "urn:a"');
    const refused = await sandbox.run(call, { input: await request('--max 0 --no-validate') });
    expect(refused.code).toBe(3);
    const unknown = await sandbox.run(`${call} --json`, { input: '<RegisterPartARequest/>' });
    expect(unknown.json.code).toBe('SOA-03005');
  });
});

describeWith([sharedData, tool('xmllint')], 'the official schemas', () => {
  const lint = (schema, input) =>
    execFileSync(
      'xmllint',
      ['--nonet', '--noout', '--schema', shared('ehealth/xsd', schema), '-'],
      {
        input,
        stdio: 'pipe',
      },
    );

  it.each(['TESTAM101 --record TEST0001', 'TESTPI301 --record TEST0060'])(
    'take the sheet of %s',
    async (which) => {
      const { stdout } = await sandbox.run(`emsr sheet --xml --team ${which}`);
      expect(() => lint('ehealth-kmehr/XSD/kmehr_elements-1_32.xsd', stdout)).not.toThrow();
    },
  );

  it("take our request to the depot, and the stand-in's reply", async () => {
    const { stderr } = await sandbox.run('ehealth etk --refresh -v');
    const payloads = [...stderr.matchAll(/<soap:Body>(.*)<\/soap:Body>/g)].map(([, xml]) => xml);
    expect(payloads).toHaveLength(2);
    for (const payload of payloads) {
      lint('ehealth-etee/XSD/ehealth-etkdepot-schema-protocol-1_0.xsd', payload);
    }
  });
});
