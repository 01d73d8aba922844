import { once } from 'node:events';
import { createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { describe, expect, it } from 'vitest';
import { issueCertificate } from '../../../src/security/issue-certificate.js';
import { toPem } from '../../../src/security/keystore.js';
import { writePkcs12 } from '../../../src/security/pkcs12-write.js';
import { A, B } from '../fixtures.js';
import { ECHO, newAuthority } from '../test-hub.js';
import { ping } from './common.js';

export function connectionCases(hub) {
  const issue = (more = {}) =>
    issueCertificate({
      subject: [['CN', A]],
      usages: ['digitalSignature'],
      tls: 'client',
      issuer: hub.authority,
      key: hub.authority.key,
      ...more,
    });
  const pemFlags = async (more) => {
    const { key, cert } = toPem(await issue(more));
    const file = hub.user.file('client.pem', key + cert);
    return ['--cert', file, '--key', file];
  };
  const send = (flags, env = {}) =>
    hub.user.run(ping(ECHO, '-p', 'a', '--retries', '0', ...flags), {
      env: { EMSCTL_AMQP_PASSWORD: 'x', ...env },
    });
  const withServer = async (server, use) => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return use(['--endpoint', `amqps://127.0.0.1:${server.address().port}`]).finally(() =>
      server.close(),
    );
  };

  describe('connecting', () => {
    it('works from PKCS#12, from an encrypted key, and on TLS 1.2 alone', async () => {
      const credential = await issue();
      const env = { EMSCTL_KEYSTORE_PASSWORD: 'mot de passé' };
      const keystore = hub.user.file('a.p12', writePkcs12({ hub: credential }, 'mot de passé'));
      const locked = credential.key.export({
        type: 'pkcs8',
        format: 'pem',
        cipher: 'aes-256-cbc',
        passphrase: 'mot de passé',
      });
      const pem = [...(await pemFlags()).slice(0, 3), hub.user.file('locked.key', locked)];
      for (const flags of [['--keystore', keystore], pem]) {
        expect((await send([...flags, '--tls-version', '1.2', '--wait-ack'], env)).code).toBe(0);
        const wrong = await send(flags, { EMSCTL_KEYSTORE_PASSWORD: 'other' });
        expect([wrong.code, wrong.stderr]).toEqual([
          2,
          expect.stringContaining('password does not open'),
        ]);
      }
    });

    const old = { validFrom: new Date('2020-01-01'), validTo: new Date('2021-01-01') };
    const otherCa = async () =>
      hub.user.file('other.crt', String((await newAuthority('Other')).certificate));
    const plain = () => hub.broker.settingsFor(A)['hub.endpoint'].replace('amqps', 'amqp');
    it.each([
      [
        'a foreign client id',
        () => ['--client-id', B],
        4,
        'amqp/client-id',
        `may not publish as ${B}`,
      ],
      [
        'a foreign queue',
        () => ['--client-id', B, '--wait-ack'],
        4,
        'amqp/queue',
        `may not read the queue ${B}.ack`,
      ],
      [
        'a missing queue',
        () => ['--client-id', 'fr.health.x', '--wait-ack'],
        4,
        'amqp/queue',
        'has no queue',
      ],
      [
        'another exchange',
        () => ['--exchange', 'distribution'],
        4,
        'amqp/exchange',
        'exchange distribution',
      ],
      ['a misspelt vhost', () => ['--vhost', '15-15_v21'], 4, 'amqp/vhost', '"15-15_v21"'],
      [
        'an unknown CN',
        () => pemFlags({ subject: [['CN', 'fr.health.new']] }),
        4,
        'amqp/login',
        'no client fr.health.new',
      ],
      ['a password', () => ['--broker-user', 'guest'], 4, 'amqp/login', 'takes no passwords'],
      [
        'a server certificate',
        () => pemFlags({ tls: 'server' }),
        4,
        'amqp/certificate',
        'clientAuth',
      ],
      [
        'another authority',
        () => pemFlags({ issuer: newAuthority('Other') }),
        4,
        'amqp/certificate',
        'does not trust',
      ],
      ['an expired certificate', () => pemFlags(old), 4, 'amqp/certificate', 'has expired'],
      [
        'an untrusted server',
        async () => ['--ca', await otherCa()],
        5,
        'transport/tls',
        'not signed by a trusted CA',
      ],
      [
        'amqp:// on the TLS port',
        () => ['--endpoint', plain(), '--broker-user', 'x'],
        5,
        'amqp/handshake',
        'write amqps://',
      ],
    ])('explains %s', async (_, flags, exit, code, text) => {
      const result = await send(await flags());
      expect([result.code, result.rows]).toMatchObject([exit, [{ code }]]);
      expect(`${result.rows[0].message} ${result.rows[0].hint}`).toContain(text);
      expect((await hub.user.run(['explain', code])).code).toBe(0);
    });

    it('explains a key of another certificate, and no certificate at all', async () => {
      const mismatch = await send((await pemFlags()).slice(0, 2));
      expect([mismatch.code, mismatch.stderr]).toEqual([
        2,
        expect.stringContaining('does not belong to'),
      ]);
      const none = await hub.user.run([
        'hub',
        'status',
        '--endpoint',
        `amqps://${hub.broker.address.slice(8)}`,
      ]);
      expect([none.code, none.stderr]).toEqual([
        2,
        expect.stringContaining('wants a client certificate'),
      ]);
    });

    it("verifies the server's host name", async () => {
      const identity = toPem(await issue({ tls: 'server', hosts: ['hub.example'] }));
      const { code, rows } = await withServer(createTlsServer(identity), send);
      expect([code, rows[0].message]).toEqual([5, expect.stringContaining('for another name')]);
    });

    it('gives up on a server that says nothing', async () => {
      const silent = createServer((socket) => socket.on('error', () => undefined).resume());
      const { code, rows } = await withServer(silent, (flags) =>
        send([...flags, '--timeout', '200ms']),
      );
      expect([code, rows[0].code]).toEqual([5, 'transport/timeout']);
    });

    it('may declare nothing, as on the hub', async () => {
      const declaring = hub.asClient(A, (session) =>
        session.ask((channel) => channel.assertQueue('mine')),
      );
      await expect(declaring).rejects.toMatchObject({ verdict: { code: 'amqp/queue' } });
    });
  });
}
