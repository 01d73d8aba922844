import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { rabbitmq } from '../hub/test-hub.js';
import { emsctl, spawnEmsctl, useSandbox } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { filesIn, scenario, statuses } from './support.js';

const allPassed = (result) => {
  expect(result.lines.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect([result.code, result.lines.length > 5]).toEqual([0, true]);
};

/** Runs a suite into a fault, and checks that the terminal and the evidence both name it. */
async function expectFailure(sandbox, suite, fault, said) {
  const folder = temporaryFolder();
  await sandbox.run(`sandbox fault ${fault}`);
  const { code, stdout } = await sandbox.run(['run', suite, '--evidence', folder]);
  await sandbox.run('sandbox fault --clear');
  expect(code).toBe(1);
  expect(stdout).toContain(`outcome: expected accepted, got ${said}`);
  expect(stdout).toMatch(new RegExp(`--> ${suite}.yaml:\\d+\\n.*= said: [^]*emsctl log show `));
  const files = filesIn(folder);
  expect(files['report.html']).toMatch(new RegExp(`<title>Failed[^]*${said}[^]*<details open>`));
  expect(files['junit.xml']).toContain('<failure');
}

it('lists the suites, and prints one that runs as a file', async () => {
  const names = (await emsctl('run --json')).lines.map(({ name }) => name);
  expect(names).toEqual(['crash', 'ecall', 'emresource', 'emsr', 'hub', 'smureg']);
  const copy = temporaryFile('ours.yaml', (await emsctl('run smureg --show')).stdout);
  const { code, stdout } = await emsctl(['run', copy, '--dry-run']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/unitId +\(none\)[^]*7 +Delete it/)]);
});

it.each(['smureg', 'emsr', 'ecall', 'hub', 'emresource', 'crash'])(
  'checks %s without a profile',
  async (suite) => {
    expect((await emsctl(['run', suite, '--dry-run'])).stderr).toContain('No mistakes');
  },
);

it('passes a suite under sandbox run', async () => {
  const words = 'sandbox run --only smureg -- emsctl run smureg --json';
  const result = await spawnEmsctl(words).done;
  allPassed(result);
  const codes = result.lines.map(({ code }) => code);
  expect(codes).toEqual([undefined, '300', '200', 'SOA-03006', '200', undefined, '100']);
});

describe('over HTTPS', () => {
  const sandbox = useSandbox('smureg,emsr,ecall,emresource');

  it.each(['emsr', 'ecall', 'emresource'])('%s passes', async (suite) => {
    allPassed(await sandbox.run(['run', suite, '--json']));
  });

  it.each([
    ['smureg', 'SOA-02002', 'undelivered SOA-02002'],
    ['emsr', 'RequestDenied --service emsr', 'refused RequestDenied'],
    ['ecall', '--drop --service ecall', 'unknown'],
    ['emresource', 'emresource:may-not-update', 'refused may-not-update'],
  ])('%s fails on %s', (suite, fault, said) => expectFailure(sandbox, suite, fault, said));

  it("takes the user's own test data, and deletes no event that it did not save", async () => {
    const event = ['--event-number', '40260600001', '--unit-id', 'MUG7'];
    await sandbox.run(['smureg', 'save', '--template', 'smureg/intervention', ...event]);
    const result = await sandbox.run(
      'run smureg --json --var eventNumber=40260600001 --var unitId=MUG7',
    );
    expect(result.json).toMatchObject({ status: 'failed', code: '300' });
    expect(statuses(result).slice(-2)).toEqual(['skipped', 'skipped']);
    expect((await sandbox.state()).smureg.interventions).toMatchObject([{ unitId: 'MUG7' }]);
  });

  it('sends no MSD that is not a test call', async () => {
    const real = await emsctl(
      'ecall msd encode --call-type emergency --activation manual --vehicle-type car --vin TESTCALL000000001 --fuels petrol',
    );
    expect(real.code).toBe(0);
    const result = await sandbox.run([
      'run',
      'ecall',
      '--json',
      '--var',
      `msd=${real.stdout.trim()}`,
    ]);
    expect(statuses(result).slice(5, 7)).toEqual(['failed', 'skipped']);
    expect((await sandbox.state()).ecall.cases.filter(({ status }) => status !== 'Test')).toEqual(
      [],
    );
  });

  it('injects faults, checks their codes ahead, and leaves none behind', async () => {
    const text = `
steps:
  - fault: SOA-02002 --count 5
  - run: smureg alive --retries 0
    expect: { outcome: undelivered, code: SOA-02002 }`;
    const misspelt = await sandbox.run(['run', scenario(text.replace('02002', '0202')), '--json']);
    expect(misspelt.json.findings).toMatchObject([
      { line: 3, hint: expect.stringContaining('SOA-') },
    ]);
    await sandbox.run(['run', scenario(text), '--dry-run']);
    expect((await sandbox.run('sandbox status --json')).json.faults).toEqual([]);
    expect(statuses(await sandbox.run(['run', scenario(text), '--json']))).toEqual([
      'passed',
      'passed',
    ]);
    expect((await sandbox.run('sandbox status --json')).json.faults).toEqual([]);
  });

  it('keeps passwords, tokens and decrypted data out of every report', async () => {
    const path = scenario(`
keepGoing: true
variables:
  ssin: { default: 00.01.01-997.47, secret: true }
steps:
  - run: ehealth token --fresh
  - run: ecall insert --template ecall/crash
  - run: emresource ambulance --template emresource/ambulance
  - run: emsr sheets --ssin \${ssin}
  - run: emsr sheet --team TESTAM101 --record TEST0001
    capture: { family: 'data.kmehr.folder[0].patient.familyname' }
    expect:
      values:
        data.kmehr.folder[0].patient.familyname: Fictief-001
        data.kmehr.folder[0].patient.birthdate.date: 2000-01-01
  - run: smureg alive --operator \${family}`);
    const folder = temporaryFolder();
    const { stdout, stderr } = await sandbox.run(['run', path, '-v', '--evidence', folder]);
    const files = filesIn(folder);
    const everything = [stdout, stderr, ...Object.values(files)].join('\n');
    const profile = sandbox.info.profiles.sandbox;
    const password = readFileSync(profile['ecall.passwordFile'], 'utf8').trim();
    const basic = Buffer.from('sandbox:sandbox').toString('base64');
    const secrets = [`>${password}<`, basic, '00010199747', '997.47', 'Fictief', '1900-01-01'];
    expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
    expect(files['exchanges/01-ehealth-token/1-answer.xml']).toMatch(/>\*\*\*<\/(\w+:)?Assertion>/);
    expect(files['exchanges/06-smureg-alive/1-request.xml']).toContain('<operator>***<');
    expect(stdout).toContain('5 passed, 1 failed');
  });
});

describeWith([rabbitmq], 'with the hub', () => {
  const sandbox = useSandbox('smureg,emsr,ecall,emresource,hub');
  const waitingForB = async () =>
    (await sandbox.run('hub listen message --peek --json -p sandbox-b')).lines.map(({ id }) => id);

  it.each(['hub', 'crash'])(
    '%s passes, and leaves a message that is not its own',
    async (suite) => {
      const other = await sandbox.run('hub send --template hub/ping --to fr.health.samuB --json');
      const folder = temporaryFolder();
      allPassed(await sandbox.run(['run', suite, '--json', '--evidence', folder]));
      expect(await waitingForB()).toEqual([other.json.id]);
      expect(Object.values(filesIn(folder)).join()).not.toContain(other.json.id);
      await sandbox.run('hub listen message --count 1 -p sandbox-b');
    },
  );

  it('hub fails on hub:501', () => expectFailure(sandbox, 'hub', 'hub:501', 'refused 501'));

  it('says which message did not come', async () => {
    const text =
      '\nsteps:\n  - wait: ack\n    where: { reference.id: x }\n    expect: { within: 50ms }';
    const { code, stdout } = await sandbox.run(['run', scenario(text)]);
    expect(stdout).toContain(
      'message where reference.id is x: expected one within 50 ms, got none',
    );
    expect(code).toBe(1);
  });
});
