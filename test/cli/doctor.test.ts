import dns from 'node:dns/promises';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { issueCertificate } from '../../src/security/issue-certificate.js';
import { toPem } from '../../src/security/keystore.js';
import { emsctl, useSandbox } from '../support/cli.js';
import { makeKeystore } from '../support/keystores.js';
import { describeWith, tool } from '../support/needs.js';
import { deadPort, listen, recordingServer } from '../support/servers.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

/** No resolver is asked: a name that does not exist is played here. */
function failLookUps() {
  const lookUp = vi
    .spyOn(dns, 'lookup')
    .mockRejectedValue(Object.assign(new Error('not found'), { code: 'ENOTFOUND' }));
  syncBuiltinESMExports();
  onTestFinished(() => {
    lookUp.mockRestore();
    syncBuiltinESMExports();
  });
}

const inDays = (days) => new Date(Date.now() + days * 86_400_000);

async function expectFailure(sandbox, service, [flags, env], check, exit, text) {
  const { code, lines } = await sandbox.run(['doctor', service, '--json', ...flags], { env });
  expect(lines.at(-1)).toMatchObject({
    check,
    status: 'failed',
    message: expect.stringContaining(text),
    hint: expect.any(String),
  });
  expect(lines.filter(({ status }) => status === 'failed')).toHaveLength(1);
  expect(code).toBe(exit);
}

describe('doctor', () => {
  const sandbox = useSandbox('smureg,emsr,ecall,emresource');
  const keystoreOf = async (role) => (await sandbox.state()).ehealth.keystores[role];
  const otherAuthority = () =>
    issueCertificate({
      subject: [['CN', 'other']],
      usages: ['digitalSignature', 'keyCertSign'],
      authority: true,
      hosts: ['other.example'],
    });

  it('passes every service of the sandbox, and sends no business message', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    const { code, lines } = await sandbox.run('doctor --json', { env });
    expect(code).toBe(0);
    expect(new Set(lines.map(({ service }) => service))).toEqual(
      new Set(['smureg', 'emsr', 'ecall', 'emresource']),
    );
    expect(
      lines
        .filter(({ service }) => service === 'emsr')
        .map(({ check, status }) => `${check} ${status}`),
    ).toEqual(
      [
        'settings',
        'files',
        'keystore',
        'certificate',
        'role',
        'dns',
        'proxy',
        'connection',
        'tls',
        'clock',
        'token',
        'etk',
      ].map((check) => `${check} ok`),
    );
    const journalled = (await sandbox.run('log list --json', { env })).lines.map(
      ({ operation }) => operation,
    );
    expect(new Set(journalled)).toEqual(new Set(['token', 'etk', 'login']));
  });

  it.each([
    ['settings', 'smureg', 2, 'cannot be "soon"', async () => [['--timeout', 'soon']]],
    ['files', 'smureg', 2, 'no such file', async () => [['--keystore', 'none.p12']]],
    [
      'keystore',
      'smureg',
      2,
      'does not open',
      async () => [[], { EMSCTL_KEYSTORE_PASSWORD: 'wrong' }],
    ],
    [
      'certificate',
      'smureg',
      4,
      'expired on',
      async () => [
        [
          '--keystore',
          await makeKeystore(undefined, { validFrom: inDays(-9), validTo: inDays(-1) }),
        ],
      ],
    ],
    [
      'role',
      'smureg',
      4,
      'hospital 71999140',
      async () => [['--keystore', await keystoreOf('hospital')]],
    ],
    [
      'dns',
      'smureg',
      5,
      'cannot be resolved',
      async () => {
        failLookUps();
        return [['--endpoint', 'https://localhost:1']];
      },
    ],
    [
      'proxy',
      'smureg',
      4,
      'wants credentials',
      async () => {
        const proxy = createServer().on('connect', (_, socket) =>
          socket.end('HTTP/1.1 407 No\r\n\r\n'),
        );
        return [['--proxy', `http://127.0.0.1:${await listen(proxy)}`]];
      },
    ],
    [
      'connection',
      'smureg',
      5,
      'refused the connection',
      async () => [['--endpoint', `https://127.0.0.1:${await deadPort()}`]],
    ],
    [
      'tls',
      'smureg',
      5,
      'not signed by a trusted CA',
      async () => [['--ca', temporaryFile('ca.pem', String((await otherAuthority()).certificate))]],
    ],
    [
      'tls',
      'smureg',
      5,
      'for another name',
      async () => {
        const pem = toPem(await otherAuthority());
        return [
          [
            '--endpoint',
            `https://127.0.0.1:${await listen(createTlsServer(pem))}`,
            '--ca',
            temporaryFile('ca.pem', pem.cert),
          ],
        ];
      },
    ],
    [
      'clock',
      'smureg',
      4,
      'apart',
      async () => {
        const server = await recordingServer((response) =>
          response.writeHead(200, { Date: inDays(0.01).toUTCString() }).end(),
        );
        return [['--endpoint', server.url]];
      },
    ],
    ['token', 'smureg', 4, 'does not certify', async () => [['--caller-number', '1990999135']]],
    [
      'etk',
      'emsr',
      2,
      'does not hold the key',
      async () => {
        const etk = join(temporaryFolder(), 'hospital.etk');
        await sandbox.run(['ehealth', 'etk', '-p', 'sandbox-hospital', '--out', etk]);
        return [['--etk', etk]];
      },
    ],
    ['login', 'ecall', 4, 'no token', async () => [[], { EMSCTL_PASSWORD: 'wrong' }]],
  ])('stops at %s for %s (exit %i): %s', async (check, service, exit, text, breakIt) => {
    await expectFailure(sandbox, service, await breakIt(), check, exit, text);
  });

  it('warns of a readable keystore, and of an expiry to come', async () => {
    const keystore = await makeKeystore(undefined, { validTo: inDays(10) });
    chmodSync(keystore, 0o644);
    const { stdout } = await sandbox.run(['doctor', 'smureg', '--keystore', keystore]);
    expect(stdout).toMatch(/warning +files +other users can read[^]*chmod 600/);
    expect(stdout).toMatch(/warning +certificate +EHP=1990999036 expires in/);
  });

  it("passes over the service that an eHealth profile's keystore is not for", async () => {
    const { code, lines } = await sandbox.run('doctor -p sandbox-hospital --json');
    expect(code).toBe(0);
    expect(lines.filter(({ status }) => status !== 'ok')).toMatchObject([
      { service: 'smureg', check: 'role', status: 'skipped' },
    ]);
  });

  it('needs --live before it contacts production', async () => {
    const env = { EMSCTL_HOME: temporaryFolder(), EMSCTL_KEYSTORE_PASSWORD: 'test' };
    const server = await recordingServer((response) => response.end());
    await emsctl(
      [
        'profile',
        'add',
        'p',
        '--use',
        '--environment',
        'production',
        '--endpoint',
        server.url,
        '--keystore',
        await keystoreOf('central'),
      ],
      { env },
    );
    expect(await emsctl('doctor', { env })).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('--live'),
    });
    expect(server.requests).toEqual([]);
  });
});

describeWith([tool('rabbitmq-server')], 'doctor for the hub', () => {
  const sandbox = useSandbox('hub');

  it('logs in and counts the queues', async () => {
    const { code, lines } = await sandbox.run('doctor --json');
    expect([code, lines.at(-1)]).toEqual([
      0,
      expect.objectContaining({ check: 'queues', status: 'ok' }),
    ]);
  });

  it.each([
    [
      'tls',
      4,
      'our certificate',
      async () => {
        const { key, cert } = toPem(
          await issueCertificate({
            subject: [['CN', 'fr.health.samuA']],
            usages: ['digitalSignature'],
            tls: 'client',
          }),
        );
        return [['--cert', temporaryFile('c.pem', cert), '--key', temporaryFile('k.pem', key)]];
      },
    ],
    [
      'login',
      4,
      'takes no passwords',
      async () => [['--broker-user', 'nobody'], { EMSCTL_AMQP_PASSWORD: 'x' }],
    ],
    ['vhost', 4, '"15-16"', async () => [['--vhost', '15-16']]],
    ['queues', 4, 'fr.health.other', async () => [['--client-id', 'fr.health.other']]],
  ])('stops at %s', async (check, exit, text, breakIt) => {
    await expectFailure(sandbox, 'hub', await breakIt(), check, exit, text);
  });
});
