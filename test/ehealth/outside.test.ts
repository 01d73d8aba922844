import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { emsctl, useSandbox } from '../support/cli.js';
import { describeWith, shared, sharedData, tool } from '../support/needs.js';
import { envelope, listen } from '../support/servers.js';
import { codesOf, HARD_TEXT, INTERVENTION_FILE } from '../support/smureg.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

const env = { EMSCTL_KEYSTORE_PASSWORD: 'test' };
const etee = (name) => shared('ehealth/etee', name);
const sample = (name) => shared('ehealth/samples', name);
const run = (command, ...args) => spawnSync(command, args, { encoding: 'utf8' });

const MESSAGE_SIGNATURE = "//*[local-name()='Security']/*[local-name()='Signature']";
const TOKEN_SIGNATURE = "//*[local-name()='Assertion']/*[local-name()='Signature']";

function xmlsecVerifies(xml, certificate, signature = MESSAGE_SIGNATURE) {
  const ids = ['Body', 'Timestamp', 'BinarySecurityToken'].flatMap((name) => [
    '--id-attr:Id',
    name,
  ]);
  const key = ['--enabled-key-data', 'rsa,ecdsa', '--pubkey-cert-pem', certificate];
  return (
    run(
      'xmlsec1',
      '--verify',
      ...ids,
      '--id-attr:AssertionID',
      'Assertion',
      ...key,
      '--node-xpath',
      signature,
      temporaryFile('m.xml', xml),
    ).status === 0
  );
}

describeWith([sharedData, tool('xmlsec1'), tool('xmllint')], 'our signatures, in xmlsec1', () => {
  const wire = async (keystore, ...flags) =>
    (
      await emsctl(
        [
          'smureg',
          'save',
          INTERVENTION_FILE,
          '--operator',
          HARD_TEXT,
          '--dry-run',
          '--wire',
          '--keystore',
          etee(`${keystore}.p12`),
          ...flags,
        ],
        { env },
      )
    ).stdout;

  it.each(['central', 'central-ec'])('hold for %s, with hard texts unchanged', async (name) => {
    const xml = await wire(name);
    expect(xmlsecVerifies(xml, etee(`${name}-auth.pem`))).toBe(true);
    expect(xmlsecVerifies(xml.replace('SMUR07', 'SMUR08'), etee(`${name}-auth.pem`))).toBe(false);
    expect(
      run('xmllint', '--xpath', 'string(//operator)', temporaryFile('m.xml', xml)).stdout,
    ).toBe(`${HARD_TEXT}\n`);
  });

  it.each([
    [[], 2],
    [['--sign-token'], 3],
  ])('leave a token from elsewhere intact, with %j', async (flags, references) => {
    const reply = readFileSync(sample('sts-saml11-response.xml'), 'utf8').replace(
      /(SignatureValue>.{20})/,
      '$1&#13;\n',
    );
    const xml = await wire('hospital', '--token', temporaryFile('reply.xml', reply), ...flags);
    expect(xml).toContain('&#13;\n');
    expect(xmlsecVerifies(xml, etee('hospital-auth.pem'))).toBe(true);
    expect(xmlsecVerifies(xml, etee('sts-auth.pem'), TOKEN_SIGNATURE)).toBe(true);
    expect(xml.split('</Assertion>')[1].match(/<ds:Reference /g)).toHaveLength(references);
  });

  it.each([
    ['saml11', 'external/XSD/oasis-sstc-saml-schema-protocol-1.1.xsd'],
    ['ws-trust', 'ws/ws-trust-1.3.xsd'],
  ])('hold on a %s request, which fits its schema', async (protocol, schema) => {
    const args = [
      'ehealth',
      'token',
      '--dry-run',
      '--sts-protocol',
      protocol,
      '--keystore',
      etee('hospital.p12'),
    ];
    const request = temporaryFile('r.xml', (await emsctl(args, { env })).stdout);
    expect(
      run('xmllint', '--nonet', '--noout', '--schema', shared('ehealth/xsd', schema), request)
        .stderr,
    ).toContain('validates');
    expect(
      xmlsecVerifies(
        (await emsctl([...args, '--wire'], { env })).stdout,
        etee('hospital-auth.pem'),
      ),
    ).toBe(true);
  });
});

describeWith([sharedData], 'what others signed', () => {
  const verify = async (input) =>
    (await emsctl('ehealth verify - --json --now 2026-12-21T10:13:00Z', { input })).json;

  it.each([
    ['sts-saml11-request.xml', '>71999140<', 'Body'],
    ['sts-wstrust-request.xml', '>71999140<', 'Body'],
    ['sts-saml11-response.xml', '>71999140<', 'Assertion'],
    ['getsheet-request-signed.xml', '>71999140<', 'Assertion'],
  ])('%s verifies, also with CRLF, and not once altered', async (name, text, element) => {
    const xml = readFileSync(sample(name), 'utf8');
    expect((await verify(xml)).valid).toBe(true);
    expect((await verify(xml.replace(/\r?\n/g, '\r\n'))).valid).toBe(true);
    const altered = await verify(xml.replace(text, '>71999119<'));
    expect(altered.valid).toBe(false);
    expect(
      altered.signatures.flatMap(({ references }) => references).filter(({ valid }) => !valid),
    ).toMatchObject([{ element }]);
  });

  it('is out of date a minute later', async () => {
    const { json } = await emsctl([
      'ehealth',
      'verify',
      sample('sts-saml11-request.xml'),
      '--json',
      '--now',
      '2026-12-21T10:14:00Z',
    ]);
    expect(codesOf(json)).toContain('error signature/timestamp');
  });

  it.each([
    ['hospital', 'hospital', 2],
    ['hospital-pbes2', 'hospital', 2],
    ['ambulance', 'ambulance', 2],
    ['central', 'central', 2],
    ['central-ec', 'central', 1],
    ['sender', 'central', 2],
    ['sts', 'central', 1],
  ])('the keystore %s opens', async (name, role, keys) => {
    const { entries } = (await emsctl(['inspect', etee(`${name}.p12`), '--json'], { env })).json
      .data;
    expect(entries).toHaveLength(keys);
    expect(entries.find(({ purpose }) => purpose === 'authentication')).toMatchObject({
      alias: 'authentication',
      role,
    });
  });
});

describeWith([tool('openssl')], "OpenSSL's keystores, with an accented password", () => {
  const sandbox = useSandbox('smureg');

  function makeIdentity(algorithm, ...exporting) {
    const [key, cert, keystore] = ['k.pem', 'c.pem', 'k.p12'].map((name) =>
      join(temporaryFolder(), name),
    );
    run(
      'openssl',
      'req',
      '-x509',
      '-nodes',
      '-newkey',
      ...algorithm,
      '-subj',
      '/CN=EHP\\=1990999036',
      '-addext',
      'subjectAltName=IP:127.0.0.1',
      '-keyout',
      key,
      '-out',
      cert,
    );
    run(
      'openssl',
      'pkcs12',
      '-export',
      ...exporting,
      '-inkey',
      key,
      '-in',
      cert,
      '-passout',
      'pass:clé€',
      '-out',
      keystore,
    );
    return { key, cert, keystore };
  }

  it.each([
    ['RSA under RC2-40', ['rsa:2048'], ['-legacy']],
    ['EC under PBES2', ['ec', '-pkeyopt', 'ec_paramgen_curve:P-256'], []],
  ])('%s serves for signing and for client TLS', async (_, algorithm, exporting) => {
    const { key, cert, keystore } = makeIdentity(algorithm, ...exporting);
    const password = temporaryFile('password', 'clé€\r\n');
    const signed = await emsctl([
      'ehealth',
      'token',
      '--dry-run',
      '--wire',
      '--keystore',
      keystore,
      '--keystore-password-file',
      password,
    ]);
    expect(
      (await emsctl(['ehealth', 'verify', '-', '--trust', cert], { input: signed.stdout })).code,
    ).toBe(0);

    const tls = {
      key: readFileSync(key),
      cert: readFileSync(cert),
      ca: readFileSync(cert),
      requestCert: true,
    };
    const server = createServer(tls, (_, response) =>
      response.end(
        envelope('<IsAliveResponse><acknowledged>true</acknowledged></IsAliveResponse>'),
      ),
    );
    await sandbox.run('ehealth token');
    const alive = [
      'smureg',
      'alive',
      '--retries',
      '0',
      '--endpoint',
      `https://127.0.0.1:${await listen(server)}`,
      '--ca',
      cert,
    ];
    expect(
      (
        await sandbox.run([
          ...alive,
          '--tls-keystore',
          keystore,
          '--tls-keystore-password-file',
          password,
        ])
      ).code,
    ).toBe(0);
    expect((await sandbox.run(alive)).code).not.toBe(0);
  });
});
