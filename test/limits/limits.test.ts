import { existsSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { issueCertificate } from '../../src/security/issue-certificate.js';
import { quickRsaKey } from '../../src/sandbox/quick-key.js';
import { filesIn } from '../faults/services.js';
import { packFiles } from '../hub/fixtures.js';
import { emsctl } from '../support/cli.js';
import { makeKeystore } from '../support/keystores.js';
import { deadPort, recordingServer } from '../support/servers.js';
import { INTERVENTION } from '../support/smureg.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { MEMORY_CAP_MB, runCapped } from './capped.js';
import {
  cmsWith,
  encryptedKey,
  keystoreOf,
  laughs,
  MIB,
  pem,
  signedDataWith,
  tarBomb,
  tarHeader,
  times,
  zipBomb,
} from './hostile.js';

const VALIDATE = 'validate';
const KEYSTORE = 'inspect --as keystore';
const ETK = 'validate --as etk';
const PACK = 'hub schemas add';
const HUB_SEND = 'hub send --to fr.health.b --client-id fr.health.a --dry-run';
const CAP = '<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">';
const CSV = 'vehicle_id,status\n';
const BILLIONS = 2 ** 31 - 1;

const filled = (start, piece, size = 30 * MIB) =>
  Buffer.concat([Buffer.from(start, 'latin1'), Buffer.alloc(size, piece, 'latin1')]);

async function envelopeWith(references) {
  const args = ['ehealth', 'token', '--dry-run', '--wire', '--keystore', await makeKeystore()];
  const { stdout } = await emsctl(args, { env: { EMSCTL_KEYSTORE_PASSWORD: 'test' } });
  return stdout.replace(/<ds:Reference .*?<\/ds:Reference>/s, (one) => one.repeat(references));
}

// prettier-ignore
const REFUSED = [
  ['a message of 33 MiB', 'a.xml', () => filled('<a>', 'x', 33 * MIB), VALIDATE, 1, 'input/too-large'],
  ['an XML entity bomb', 'a.xml', () => '<!DOCTYPE a [<!ENTITY b "&b;&b;">]><a>&b;</a>', VALIDATE, 1, 'xml/doctype'],
  ['deep XML', 'a.xml', () => filled('', '<a>'), VALIDATE, 1, 'xml/too-deep'],
  ['millions of elements', 'a.xml', () => filled('<a>', '<b/>'), VALIDATE, 1, '250000 nodes'],
  ['attributes without end', 'a.xml', () => `<a ${times(100_000, (n) => `a${n}="" `)}/>`, VALIDATE, 1, '1000 attributes'],
  ['millions of line breaks', 'a.xml', () => filled('<a>', '\r'), VALIDATE, 1, 'xml/too-large'],
  ['comments that never end', 'a.xml', () => `<a><![CDATA[${'<!--'.repeat(240_000)}\0`, VALIDATE, 1, 'xml/syntax'],
  ['30 MiB of Windows-1252', 'a.xml', () => filled('<a></b>', '\x80'), VALIDATE, 1, 'xml/syntax'],
  ['deep JSON', 'a.json', () => filled('', '['), VALIDATE, 1, 'json/too-deep'],
  ['millions of JSON values', 'a.json', () => filled('[', '{},'), VALIDATE, 1, '1000000 values'],
  ['millions of JSON escapes', 'a.json', () => filled('["', '\\n'), VALIDATE, 1, '2000000 escapes'],
  ['unknown fields without end', 'a.json', () => `{${times(100_000, (n) => `"k${n}":0,`)}"a":0}`, 'smureg save --dry-run', 1, '1000 fields are unknown'],
  ['unknown elements without end', 'a.xml', () => INTERVENTION.replace('<eventNumber>', `${times(100_000, (n) => `<k${n}/>`)}$&`), VALIDATE, 1, 'unexpected element k0'],
  ['a CAP alert with 100,000 findings', 'a.xml', () => `${CAP}${times(100_000, (n) => `<k${n}/>`)}</alert>`, VALIDATE, 1, 'cap/schema'],
  ['YAML of 2 MiB', 'a.yaml', () => filled('a: ', 'x', 2 * MIB), VALIDATE, 1, 'up to 1 MiB'],
  ['deep YAML', 'a.yaml', () => `a: ${'['.repeat(100_000)}`, VALIDATE, 1, 'yaml/too-deep'],
  ['YAML of nothing but marks', 'a.yaml', () => `a: [${','.repeat(1_000_000)}]`, VALIDATE, 1, 'more than 300000'],
  ['YAML aliases of aliases', 'a.yaml', laughs, VALIDATE, 1, 'aliases expand'],
  ['YAML aliases of a long text', 'a.yaml', () => `customContent:\n  a: &a ${'x'.repeat(900_000)}\n  b: [${'*a,'.repeat(9000)}]`, HUB_SEND, 1, 'aliases expand'],
  ['a row of 33 MiB', 'a.jsonl', () => filled('{"a":"', 'x', 33 * MIB), VALIDATE, 1, 'larger than 32 MiB'],
  ['a CSV quote that never ends', 'a.csv', () => filled(`${CSV}"`, 'x\n'), VALIDATE, 1, '250000 lines'],
  ['millions of CSV cells', 'a.csv', () => filled(`${CSV}1`, ','), VALIDATE, 1, '1000000 cells'],
  ['deep BER', 'a.etk', () => cmsWith(filled('', '\x30\x80', MIB)), ETK, 1, 'nested too deep'],
  ['millions of BER values', 'a.etk', () => cmsWith(Buffer.concat([filled('\x30\x80', '\x04\x00'), Buffer.alloc(6)])), ETK, 1, 'too many parts'],
  ['CMS with many certificates', 'a.etk', () => signedDataWith(10_000), ETK, 1, 'too many certificates'],
  ['a signature with many references', 'a.xml', () => envelopeWith(10_000), 'ehealth verify', 1, '1 to 16 references'],
  ['billions of rounds for a MAC', 'a.p12', () => keystoreOf({ macRounds: BILLIONS }), KEYSTORE, 2, 'the limit is 1000000'],
  ['billions of rounds for a key', 'a.p12', () => keystoreOf({ keys: [encryptedKey(BILLIONS)] }), KEYSTORE, 2, 'the limit is 1000000'],
  ['a million rounds for many keys', 'a.p12', () => keystoreOf({ keys: Array(200).fill(encryptedKey(1e6)) }), KEYSTORE, 2, 'rounds in all'],
  ['a keystore of many keys', 'a.p12', () => keystoreOf({ keys: Array(10_000).fill(encryptedKey(1)) }), KEYSTORE, 2, 'more than 256'],
  ['a keystore of many parts', 'a.p12', () => keystoreOf({ safes: 1000 }), KEYSTORE, 2, 'more than 8 parts'],
  ['a tar with 500 MiB of schema', 'a.tgz', () => tarBomb('a.xsd', 500), PACK, 2, 'larger than 64 MiB'],
  ['a tar with 4 GiB of other files', 'a.tgz', () => tarBomb('a.bin', 4096), PACK, 2, 'more than 1 GiB'],
  ['a tar of very many files', 'a.tar', () => Buffer.alloc(512 * 50_001, tarHeader('a', 0)), PACK, 2, '50000 files'],
  ['a zip with 16 GiB of schemas', 'a.zip', () => zipBomb(1000), PACK, 2, 'larger than 64 MiB'],
  ['a zip that lies about its sizes', 'a.zip', () => zipBomb(1000, 20_000), PACK, 2, 'not a whole'],
];

/** A crash for want of memory has no exit code, and so fails too. */
async function expectCapped(args, exit, text) {
  const { code, said, usage } = await runCapped(args, {
    EMSCTL_KEYSTORE_PASSWORD: 'test',
    EMSCTL_PASSWORD: 'secret',
  });
  expect([code, said.slice(0, 2000)]).toEqual([exit, expect.stringContaining(text)]);
  expect(usage.peakMb).toBeLessThan(MEMORY_CAP_MB);
  if (process.env.EMSCTL_TEST_USAGE) {
    const figures = `${Math.round(usage.cpuMs)} ms ${Math.round(usage.peakMb)} MB`;
    process.stderr.write(`${figures}  ${expect.getState().currentTestName}\n`);
  }
}

describe('within a memory cap', () => {
  it.each(REFUSED)('refuses %s', async (_, name, make, command, exit, text) => {
    const path = temporaryFile(name, await make());
    await expectCapped([...command.split(' '), path], exit, text);
    rmSync(path);
  });

  it.runIf(existsSync('/dev/zero'))('refuses input that never ends', async () => {
    await expectCapped([VALIDATE, '/dev/zero'], 1, 'input/too-large');
  });

  it('refuses an archive of 513 MiB unread', async () => {
    const path = temporaryFile('a.zip', 'PK');
    truncateSync(path, 513 * MIB);
    await expectCapped([...PACK.split(' '), path], 1, 'larger than 512 MiB');
  });

  it('refuses billions of rounds for a PEM key', async () => {
    const request = { subject: [['CN', 'fr.health.a']], usages: [], key: await quickRsaKey() };
    const { certificate } = await issueCertificate(request);
    const file = temporaryFile(
      'a.pem',
      pem('ENCRYPTED PRIVATE KEY', encryptedKey(BILLIONS)) + certificate,
    );
    const endpoint = `amqps://127.0.0.1:${await deadPort()}/v`;
    await expectCapped(
      ['hub', 'status', '--endpoint', endpoint, '--cert', file],
      2,
      'the limit is 1000000',
    );
  });

  it.each([
    ['JSON values', () => `[${'{},'.repeat(10_000_000)}{}]`],
    ['elements', () => filled('<a>', '<b/>')],
    ['DOCTYPEs', () => '<!DOCTYPE ['.repeat(90_000)],
  ])('calls a reply that is all %s unknown', async (_, make) => {
    const { url } = await recordingServer((response) => response.end(make()));
    const send = 'emresource ambulance --template ambulance --user u --division d --retries 0';
    await expectCapped([...send.split(' '), '--endpoint', url], 6, 'unknown[http/200]');
  });
});

it('prints a hundred findings, and lists them all under --json', async () => {
  const input = `${CAP}${'<b/>'.repeat(1000)}</alert>`;
  const { findings } = (await emsctl('validate - --json', { input })).json;
  const { stdout } = await emsctl('validate -', { input });
  expect(findings.length).toBeGreaterThan(1000);
  expect(stdout.match(/^error\[/gm)).toHaveLength(100);
  expect(stdout).toContain(`and ${findings.length - 100} more findings`);
});

it('follows five redirects for a schema pack, and no more', async () => {
  const { url, requests } = await recordingServer((response) =>
    response.writeHead(302, { location: '/again.zip' }).end(),
  );
  const { code } = await emsctl(`${PACK} ${url}/models.zip`);
  expect([code, requests.length]).toEqual([2, 6]);
});

describe('the paths in an archive', () => {
  const asTar = (files) =>
    Buffer.concat([
      tarHeader('link', 0, { type: 'SymbolicLink', linkpath: '..' }),
      ...files.flatMap(([path, bytes]) => [
        tarHeader(path, bytes.length),
        bytes,
        Buffer.alloc(-bytes.length & 511),
      ]),
      Buffer.alloc(1024),
    ]);
  const asZip = (files) => zipSync(Object.fromEntries(files));

  it.each([
    ['tar', asTar],
    ['zip', asZip],
  ])('never reach the disk (%s)', async (extension, pack) => {
    const around = temporaryFolder();
    const strays = ['../stray', '../../../stray', '..\\stray', 'link/stray', join(around, 'stray')];
    const files = [
      ...Object.entries(packFiles()).map(([path, text]) => [`Models-1.0/${path}`, strToU8(text)]),
      ...strays.map((path) => [`${path}.schema.json`, strToU8('{}')]),
    ];
    const env = { EMSCTL_HOME: join(around, 'a', 'home') };
    const archive = temporaryFile(`models.${extension}`, pack(files));
    expect((await emsctl([...PACK.split(' '), archive], { env })).code).toBe(0);
    const written = filesIn(around).map(([path]) => path);
    expect(written.length).toBeGreaterThan(0);
    const inPack = (path) => path.startsWith(join('a', 'home', 'schemas', '1.0'));
    expect(written.filter((path) => !inPack(path) || path.includes('stray'))).toEqual([]);
  });
});
