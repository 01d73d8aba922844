import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { AlertView } from '../../src/services/ecall/alert/read.js';
import { spawnEmsctl, useSandbox } from '../support/cli.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { envelope, recordingServer } from '../support/servers.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { alertText, brief, hexOf, xml } from './fixtures.js';

const sandbox = useSandbox('ecall');
const json = async (line, options) => {
  const result = await sandbox.run(`${line} --json`, options);
  return { exit: result.code, ...result.json };
};
const insert = (more = '', options) =>
  json(`ecall insert --template crash ${more}`.trim(), options);
const caseOf = async ({ incident }) =>
  (await sandbox.state()).ecall.cases.find((each) => each.incident === incident);
const draft = async (line) => new AlertView(xml((await sandbox.run(`${line} --dry-run`)).stdout));
const resultOf = (call, text) =>
  envelope(`<${call}Response><${call}Result>${text}</${call}Result></${call}Response>`);
const endpoint = () => `${sandbox.info.url}/eCallProxy.TPSP112/TPSP112.svc`;

it('inserts an MSD and updates it under sandbox run', async () => {
  const script = `emsctl ecall insert --msd ${hexOf()} && emsctl ecall update`;
  const args = ['sandbox', 'run', '--only', 'ecall', '--', 'sh', '-c', script];
  const { code, stdout, stderr } = await spawnEmsctl(args).done;
  expect(code).toBe(0);
  expect(stdout).toMatch(/insert (\d{9})-1[^]*SID +SBX\d{4}[^]*update \1-2/);
  expect(stderr).toMatch(/The voice call comes next/);
});

describe('updates', () => {
  it('take the next number, and keep the UID, the SID and all that is not given', async () => {
    const { data } = await insert('--operator RO7');
    const second = await json(`ecall update --incident ${data.incident} --occupants 3`);
    expect(second).toMatchObject({ exit: 0, data: { ...data, messageNumber: 2 } });
    const third = await draft(`ecall update --incident ${data.sid.toLowerCase()} --set area=`);
    expect([third.identifier, third.text('source')]).toEqual([`${data.incident}-3`, 'RO7']);
    expect([third.value('VEH_PASS_NUM'), third.embeddedMsd().msd.occupants]).toEqual(['3', 3]);
    expect([third.text('info', 'severity'), third.text('info', 'area', 'areaDesc')]).toEqual([
      'Severe',
      '',
    ]);
    expect(await caseOf(data)).toMatchObject({
      occupants: '3',
      messages: [`${data.incident}-1`, `${data.incident}-2`],
    });
  });

  it('get different numbers when processes race', async () => {
    const { data } = await insert();
    const line = `ecall update --incident ${data.incident} --json`;
    const results = await Promise.all([1, 2, 3, 4].map(() => sandbox.spawn(line).done));
    expect(results.map(({ json }) => json.data.messageNumber).sort()).toEqual([2, 3, 4, 5]);
  });

  it('use up no number when nothing is sent', async () => {
    const { data } = await insert();
    const line = `ecall update --incident ${data.incident}`;
    expect((await json(`${line} --severity awful`)).exit).toBe(1);
    expect((await sandbox.spawn(`${line} --password-file missing.txt`).done).code).toBe(2);
    await sandbox.run(`${line} --dry-run`);
    expect((await json(line)).data.messageNumber).toBe(2);
  });

  it('find the incident of a resent MSD by its VIN and time', async () => {
    const call = { vin: 'TESTCALL000000001' };
    const { data } = await json(`ecall insert --msd ${hexOf(call)}`);
    await insert();
    const resent = hexOf({ ...call, messageIdentifier: 2, positionLatitude: 160200000 });
    expect((await json(`ecall update --msd ${resent}`)).id).toBe(`${data.incident}-2`);
    expect((await caseOf(data)).position).toBe('44.50000000,26.98476000');
    expect(brief((await json(`ecall insert --msd ${hexOf(call)}`)).findings)).toEqual([
      'warning ecall/incident',
    ]);
  });

  it('find their incident by --sid or --uid, and never put that on another', async () => {
    const [{ data }, other] = [await insert(), await insert()];
    for (const flag of [`--sid ${data.sid}`, `--uid ${data.uid}`]) {
      expect((await draft(`ecall update ${flag}`)).identifier).toBe(`${data.incident}-2`);
    }
    expect((await json('ecall update --sid ZZZ0000')).exit).toBe(2);
    const mixed = await json(`ecall update --incident ${other.data.incident} --sid ${data.sid}`);
    expect(brief(mixed.findings)).toEqual(['warning ecall/other-call']);
  });

  it('notice a real call that turns into a test, also after an MSD they cannot read', async () => {
    const text = alertText({ incident: '556', msd: { testCall: false } });
    const file = temporaryFile('alert.xml', text.replace(/(?<=<derefUri>)[^<]+/, 'PGEvPg=='));
    expect((await json(`ecall insert ${file}`)).exit).toBe(0);
    const { findings } = await json(`ecall update --incident 556 --msd ${hexOf()}`);
    expect(findings).toMatchObject([{ message: expect.stringMatching(/status Actual/) }]);
  });

  it('make unknown what an empty value takes back', async () => {
    const { data } = await insert();
    const line = `ecall update --incident ${data.incident} --set occupants= --set lat=`;
    const alert = await draft(line);
    const values = ['VEH_PASS_NUM', 'REC_LOC_N1', 'VEH_DIRECTION'].map((name) => alert.value(name));
    expect([...values, alert.text('info', 'area', 'circle')]).toEqual(['255', '', '46', '']);
  });

  it('work from flags for an incident that is not stored', async () => {
    expect(await json('ecall update --incident 77')).toMatchObject({
      exit: 1,
      code: 'ecall/incident',
    });
    const given = `--msd ${hexOf()} --sid ABC0077 --message-number 5`;
    expect(await json(`ecall update --incident 77 ${given}`)).toMatchObject({
      exit: 0,
      data: { messageNumber: 5, sid: 'ABC0077', uid: 'TESTCALL0000001121772366700' },
    });
    expect((await sandbox.state()).ecall.unattached).toContain('77-5');
    expect((await json('ecall update --incident 77')).id).toBe('77-6');
  });

  it('refer to the earlier messages in the OASIS form', async () => {
    const { data } = await insert('--cap-form oasis --now 2026-07-01T10:00:00Z');
    const update = await draft(`ecall update --incident ${data.incident} --cap-form oasis`);
    expect(update.text('references')).toBe(
      `TPSP_SANDBOX,${data.incident}-1,2026-07-01T13:00:00+03:00`,
    );
  });
});

describe('inserts', () => {
  it('go as a batch, each with its own numbers, under one login', async () => {
    const input = JSON.stringify([1, 2, 3].map((km) => ({ msd: hexOf(), area: `km ${km}` })));
    const { code, lines, stderr } = await sandbox.run('ecall insert - --json -v', { input });
    expect([code, new Set(lines.map(({ data }) => data.sid)).size]).toEqual([0, 3]);
    expect(stderr.match(/<GetAcces /g)).toHaveLength(1);
  });

  it('refuse an incident number that was used, and give its neighbour another SID', async () => {
    expect((await insert('--incident 10029')).data.sid).toBe('SBX0029');
    expect(await insert('--incident 10029')).toMatchObject({ exit: 1, code: 'ecall/incident' });
    expect((await insert('--incident 20029')).data.sid).not.toBe('SBX0029');
  });

  it('start an incident afresh on another test server, as in a second sandbox run', async () => {
    const { url } = await recordingServer((response, { body }) =>
      response.end(
        body.includes('<GetAcces') ? resultOf('GetAcces', 'abc') : resultOf('SendData', 'true'),
      ),
    );
    const msd = hexOf({ vin: 'TESTCALL000000303' });
    await json(`ecall insert --incident 303 --msd ${msd} --endpoint ${url}`);
    expect((await json(`ecall update --incident 303 --area old --endpoint ${url}`)).id).toBe(
      '303-2',
    );
    expect(await json(`ecall insert --incident 303 --msd ${msd}`)).toMatchObject({
      exit: 0,
      findings: [],
    });
    const update = await draft('ecall update --incident 303');
    expect([update.identifier, update.text('info', 'area', 'areaDesc')]).toEqual(['303-2', '']);
  });

  it('send a ready file in any encoding, which an update can then follow', async () => {
    const text = alertText({ incident: '555', area: 'Brașov' }).replace('UTF-8', 'UTF-16');
    const file = temporaryFile('alert.xml', Buffer.from(`\uFEFF${text}`, 'utf16le'));
    expect(await json(`ecall update ${file}`)).toMatchObject({ exit: 1, code: 'ecall/operation' });
    expect(await json(`ecall insert ${file}`)).toMatchObject({ exit: 0, id: '555-1' });
    expect((await sandbox.run(`ecall insert ${file} --dry-run`)).stderr).toMatch(/sent already/);
    expect((await draft('ecall update --incident 555')).text('info', 'area', 'areaDesc')).toBe(
      'Brașov',
    );
  });
});

describeWith([sharedData], "the operator's examples", () => {
  it('are taken as they are', async () => {
    const options = { env: { EMSCTL_HOME: temporaryFolder() } };
    for (const name of ['insert', 'update']) {
      const file = shared('ecall', `ro-cap-${name}.xml`);
      expect((await json(`ecall ${name} ${file}`, options)).exit).toBe(0);
    }
  });
});

describe('the proxy', () => {
  const fault = async (line) => expect((await sandbox.run(`sandbox fault ${line}`)).code).toBe(0);

  it('tests a login alone', async () => {
    expect(await json('ecall login')).toMatchObject({ exit: 0, operation: 'login' });
    const options = { env: { EMSCTL_PASSWORD: 'wrong' } };
    expect(await json('ecall login', options)).toMatchObject({ exit: 4, code: 'empty-token' });
    expect((await insert('', options)).exit).toBe(4);
  });

  it('takes a fault at login for wrong credentials, and hides the password that it quotes', async () => {
    const reason = '<faultstring>bad p&amp;ss&lt;&#233;, or p&amp;amp;ss&amp;lt;é</faultstring>';
    const { url } = await recordingServer((response) =>
      response
        .writeHead(500)
        .end(envelope(`<e:Fault><faultcode>e:Client</faultcode>${reason}</e:Fault>`)),
    );
    const env = { EMSCTL_PASSWORD: 'p&ss<é' };
    const { code, stderr } = await sandbox.run(`ecall login --endpoint ${url} -v`, { env });
    expect([code, stderr.match(/bad \*\*\*, or \*\*\*/g)?.length]).toEqual([4, 2]);
  });

  it('says to phone when a real emergency does not get through', async () => {
    await fault('ecall:empty-token');
    const { code, stderr } = await sandbox.run(`ecall insert --msd ${hexOf({ testCall: false })}`);
    expect([code, stderr]).toEqual([4, expect.stringMatching(/pass it on by phone/)]);
  });

  it('logs in again and repeats once on false, and only once', async () => {
    await fault('ecall:false');
    expect(await insert()).toMatchObject({ exit: 0, attempts: 2 });
    await fault('ecall:false --count 2');
    expect(await insert()).toMatchObject({ exit: 3, code: 'false', attempts: 2 });
  });

  it.each(['--drop', '--http 502', 'ecall:no-result'])('never resends after %s', async (how) => {
    await fault(`${how} --service ecall`);
    const result = await insert('--retries 3');
    expect(result).toMatchObject({ exit: 6, attempts: 1, data: { messageNumber: 1 } });
    expect((await json(`ecall update --incident ${result.data.incident}`)).findings).toEqual([]);
  });

  it('lets an insert that did not arrive be sent again under its number', async () => {
    await fault('--http 503 --service ecall');
    expect((await insert('--incident 900 --retries 0')).exit).toBe(5);
    expect((await sandbox.run('ecall update --incident 900 --dry-run')).stderr).toMatch(
      /was undelivered/,
    );
    expect((await insert('--incident 900')).exit).toBe(0);
  });

  it.each([
    ['--contract IOther', 'ActionNotSupported', /--wsdl/],
    ['--soap-version 1.2', 'http/415', /--soap-version/],
  ])('explains %s', async (flags, code, hint) => {
    expect(await insert(flags)).toMatchObject({ exit: 3, code, hint: expect.stringMatching(hint) });
  });

  it('warns of a large TSD, and explains the 413', async () => {
    const result = await insert(
      `--tsd ${temporaryFile('tsd.xml', `<a>${'x'.repeat(60_000)}</a>`)}`,
    );
    expect(result).toMatchObject({ exit: 3, code: 'http/413', findings: [{ code: 'ecall/size' }] });
  });

  it('refuses an invalid alert that is sent on purpose', async () => {
    const { code, stderr } = await sandbox.run(
      'ecall insert --template crash --sid X --no-validate -v',
    );
    expect(code).toBe(3);
    expect(stderr).toMatch(/x-sandbox-note: ecall\/parameter-value/);
  });

  it('speaks SOAP 1.2 under other names, from settings or from a WSDL', async () => {
    const ws = `--endpoint ${endpoint()}/ws`;
    const names = '--soap-version 1.2 --contract IProxy --namespace http://psap.example/ecall/';
    expect((await insert(ws)).code).toBe('http/415');
    for (const flags of [
      names,
      `--wsdl ${endpoint()}/ws?wsdl`,
      `--wsdl ${endpoint()}/ws?singleWsdl`,
    ]) {
      expect((await insert(`${ws} ${flags}`)).exit).toBe(0);
    }
  });

  it('keeps the password and the token out of the trace and the store', async () => {
    const home = temporaryFolder();
    const password = readFileSync(
      join(sandbox.env.EMSCTL_SANDBOX, 'ecall-password.txt'),
      'utf8',
    ).trim();
    const { stderr } = await sandbox.run('ecall insert --template crash -v', {
      env: { EMSCTL_HOME: home },
    });
    const stored = readdirSync(home, { recursive: true })
      .filter((name) => /\.jsonl?$/.test(name))
      .map((name) => readFileSync(join(home, name), 'utf8'));
    for (const text of [stderr, stored.join()]) {
      expect(text).toMatch(/<Password>\*\*\*<[^]*<GetAccesResult>\*\*\*<[^]*<Token>\*\*\*</);
      expect(text).not.toContain(password);
    }
  });
});

describe('a production profile', () => {
  const env = () => ({ EMSCTL_HOME: home, EMSCTL_PROFILE: 'live' });
  const home = temporaryFolder();
  const run = (line) => sandbox.run(line, { env: env() });

  it('must state the call type and its own name, and guards its incidents', async () => {
    const passwordFile = join(sandbox.env.EMSCTL_SANDBOX, 'ecall-password.txt');
    const settings = `--ca ${sandbox.info.caFile} --user tpsp-sandbox --password-file ${passwordFile}`;
    await run(`profile add live --environment production --endpoint ${endpoint()} ${settings}`);
    const line = `ecall insert --msd ${hexOf({ testCall: false })} --incident 1 --live`;
    expect(await run(line)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/callTypeTrue/),
    });
    await run('profile set live ecall.callTypeTrue emergency');
    expect((await run(line)).stderr).toMatch(/production needs your own/);
    await run('profile set live ecall.sender TPSP_A');
    await run('profile set live ecall.tpspCode AAA');
    expect((await run(line)).stdout).toMatch(/SID AAA0001, REAL emergency/);

    expect((await run('ecall update --live')).stderr).toMatch(/which incident/);
    for (const change of [{ testCall: true }, { testCall: false, vin: 'TESTCALL000000002' }]) {
      const { json } = await run(`ecall update --incident 1 --msd ${hexOf(change)} --live --json`);
      expect(json).toMatchObject({ outcome: 'invalid', code: 'ecall/other-call' });
    }
  });
});
