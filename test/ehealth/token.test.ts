import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { isValidEhp, isValidNihii, isValidSsin } from '../../src/services/ehealth/check-digits.js';
import { emsctl, useSandbox } from '../support/cli.js';
import { makeKeystore } from '../support/keystores.js';
import { envelope, recordingServer } from '../support/servers.js';
import { codesOf } from '../support/smureg.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

const sandbox = useSandbox('ehealth');
const token = (flags, env = {}) =>
  sandbox.run(['ehealth', 'token', '--json', ...flags], {
    env: { EMSCTL_HOME: temporaryFolder(), ...env },
  });

async function issuedToken() {
  const file = join(temporaryFolder(), 'token.xml');
  await token(['--out', file]);
  return readFileSync(file, 'utf8').trim();
}

describe('ehealth token', () => {
  const cases = [
    ['central', '1990999036'],
    ['hospital', '71999140'],
    ['ambulance', '79999165'],
  ];
  it.each(
    cases.flatMap((each) => [
      [...each, 'ws-trust'],
      [...each, 'saml11'],
    ]),
  )('reads the %s %s from its certificate, by %s', async (role, number, protocol) => {
    const keystore = (await sandbox.state()).ehealth.keystores[role];
    const { json } = await token(['--keystore', keystore, '--sts-protocol', protocol]);
    expect(json.data).toMatchObject({ role, number, certified: true, cached: false });
  });

  it('reports a certified attribute that is false, and does not keep the token', async () => {
    const home = temporaryFolder();
    const { code, json } = await token(['--role', 'hospital'], { EMSCTL_HOME: home });
    expect([code, json.code]).toEqual([4, 'token/not-certified']);
    expect(json.message).toContain('recognisedhospital:boolean is false');
    expect(readdirSync(home)).not.toContain('tokens');
  });

  it('keeps tokens private, and not beyond their end', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    await token(['--token-lifetime', '1s'], env);
    const folder = join(env.EMSCTL_HOME, 'tokens');
    expect(statSync(join(folder, readdirSync(folder)[0])).mode & 0o077).toBe(0);
    await sleep(1000);
    expect((await token([], env)).json.data.cached).toBe(false);
    expect((await token([], env)).json.data.cached).toBe(true);
    expect((await token(['--fresh'], env)).json.data.cached).toBe(false);
  });

  it('answers a challenge', async () => {
    const wst = 'xmlns="http://docs.oasis-open.org/ws-sx/ws-trust/200512"';
    const assertion = await issuedToken();
    const server = await recordingServer((response, _, count) => {
      const inner =
        count === 1
          ? '<SignChallenge><Challenge>abc</Challenge></SignChallenge>'
          : `<RequestedSecurityToken>${assertion}</RequestedSecurityToken>`;
      response.end(
        envelope(
          `<RequestSecurityTokenResponse ${wst} Context="c1">${inner}</RequestSecurityTokenResponse>`,
        ),
      );
    });
    expect((await token(['--endpoint', server.url])).code).toBe(0);
    expect(server.requests[1].headers.soapaction).toBe(
      '"urn:be:fgov:ehealth:sts:protocol:v1:Challenge"',
    );
    expect(server.requests[1].body).toMatch(
      /Context="c1"><wst:SignChallengeResponse><wst:Challenge>abc</,
    );
  });

  it('reads a refusal in a SAML status', async () => {
    const status =
      '<p:StatusCode Value="p:Requester"><p:StatusCode Value="p:RequestDenied"/></p:StatusCode><p:StatusMessage>no</p:StatusMessage>';
    const server = await recordingServer((response) =>
      response.end(
        envelope(
          `<p:Response xmlns:p="urn:oasis:names:tc:SAML:1.0:protocol"><p:Status>${status}</p:Status></p:Response>`,
        ),
      ),
    );
    const { code, json } = await token(['--endpoint', server.url, '--sts-protocol', 'saml11']);
    expect([code, json.code, server.requests[0].url]).toEqual([
      4,
      'RequestDenied',
      '/IAM/Saml11TokenService/v1',
    ]);
  });

  it.each([
    ['NotBefore', 1, []],
    ['NotBefore', 600, ['warning token/not-yet-valid']],
    ['NotOnOrAfter', -600, ['warning token/expired']],
  ])('notices a %s that is %i s from this clock', async (name, seconds, codes) => {
    const time = new Date(Date.now() + seconds * 1000).toISOString();
    const assertion = (await issuedToken()).replace(new RegExp(`(${name}=")[^"]*`), `$1${time}`);
    const server = await recordingServer((response) => response.end(envelope(assertion)));
    expect(codesOf((await token(['--endpoint', server.url])).json)).toEqual(codes);
    const wire = 'smureg alive --template alive --json --retries 0 --endpoint';
    const sent = await sandbox.run(`${wire} ${server.url} --sts-endpoint ${server.url}`);
    expect(codesOf(sent.json)).toEqual(codes);
  });

  it('leaves a message undelivered, not refused, when the STS is not found', async () => {
    const server = await recordingServer((response) => response.writeHead(404).end());
    const { code, json } = await sandbox.run(
      `smureg save --template intervention --json --sts-endpoint ${server.url}`,
    );
    expect([code, json.code, server.requests.length]).toEqual([5, 'http/404', 1]);
  });

  it('is undelivered, never unknown, when the STS drops the connection', async () => {
    await sandbox.run('sandbox fault --drop --service ehealth');
    expect((await token(['--retries', '0'])).code).toBe(5);
  });
});

describe('a keystore that cannot be used', () => {
  const expired = { validFrom: new Date('2020-01-01Z'), validTo: new Date('2021-01-01Z') };
  it.each([
    [
      'a wrong password',
      async () => [[], { EMSCTL_KEYSTORE_PASSWORD: 'wrong' }],
      2,
      'does not open',
    ],
    ['a missing file', async () => [['--keystore', 'none.p12']], 2, 'no such file'],
    [
      'another kind of file',
      async () => [['--keystore', temporaryFile('a.pem', 'text')]],
      2,
      'not a PKCS#12',
    ],
    [
      'an expired certificate',
      async () => [['--keystore', await makeKeystore(undefined, expired)]],
      4,
      'expired on 2021-01-01',
    ],
    [
      "a person's certificate",
      async () => [['--keystore', await makeKeystore('SSIN=00010199747')]],
      2,
      '--role',
    ],
  ])('%s is explained in a few lines', async (_, make, exit, text) => {
    const [flags, env] = await make();
    const { code, stderr } = await sandbox.run(['ehealth', 'token', ...flags], { env });
    expect([code, stderr]).toEqual([exit, expect.stringContaining(text)]);
    expect(stderr).toContain('= hint:');
    expect(stderr.split('\n').length).toBeLessThan(8);
  });

  it('is noticed by inspect a month ahead', async () => {
    const keystore = await makeKeystore(undefined, { validTo: new Date(Date.now() + 86_400_000) });
    const { json } = await emsctl(['inspect', keystore, '--json'], {
      env: { EMSCTL_KEYSTORE_PASSWORD: 'test' },
    });
    expect(json.data.entries).toMatchObject([
      { alias: 'authentication', role: 'central', name: 'EXAMPLE' },
    ]);
    expect(codesOf(json)).toEqual(['warning ehealth/certificate']);
  });
});

describe('ehealth verify of a token', () => {
  it('needs a trusted signer, an intact text and a time within its life', async () => {
    const input = await issuedToken();
    const verify = async (text, ...flags) =>
      codesOf(
        (await sandbox.run(['ehealth', 'verify', '-', '--json', ...flags], { input: text })).json,
      );
    expect(await verify(input)).toEqual([]);
    expect(await verify(input.replace('>1990999036<', '>1<'))).toEqual(['error signature/digest']);
    expect(await verify(input, '--now', '+2d')).toEqual(['error token/expired']);
    expect(await verify(input, '--now=-1h')).toEqual(['error token/not-yet-valid']);
    expect(codesOf((await emsctl('ehealth verify - --json', { input })).json)).toEqual([
      'warning signature/unverified',
    ]);
  });
});

describe('ehealth verify of an altered message', () => {
  const reply = (token) =>
    `<p:Response xmlns:p="urn:oasis:names:tc:SAML:1.0:protocol">${token}</p:Response>`;
  const withPayload = (xml, payload) =>
    xml.replace(/<sds:IsAliveRequest[^]*<\/sds:IsAliveRequest>/, () => payload);

  it.each([
    ['in another SOAP namespace', (xml) => xml.replaceAll('soap/envelope/', 'soap/other/')],
    ['inside another element', (xml) => `<log>${xml.replace(/<\?xml.*?\?>/, '')}</log>`],
    [
      'made to look like a reply',
      (xml, token) => withPayload(xml, `<AResponse>${token}</AResponse>`),
    ],
    ['made to look like a reply of the STS', (xml, token) => withPayload(xml, reply(token))],
  ])('does not pass on the strength of a sound token %s', async (_, alter) => {
    const { stdout } = await sandbox.run('smureg alive --template alive --dry-run --wire');
    const verify = async (input) => (await sandbox.run('ehealth verify -', { input })).code;
    const altered = alter(stdout.replace('>OVL<', '>NAM<'), await issuedToken());
    expect([await verify(stdout), await verify(altered)]).toEqual([0, 1]);
  });
});

it('knows the check digits', () => {
  expect(['00010199747', '00010199776', '00410199736', '00010199748'].map(isValidSsin)).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(['71999140', '71999119', '71999140001', '71999141'].map(isValidNihii)).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(['1990999036', '1990999037'].map(isValidEhp)).toEqual([true, false]);
});
