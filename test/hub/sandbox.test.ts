import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findRabbit, RabbitNode } from '../../src/sandbox/hub/rabbit-node.js';
import { emsctl, spawnEmsctl, useSandbox } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';
import { ping, until } from './cases/common.js';
import { ECHO, rabbitmq } from './test-hub.js';

describe('without RabbitMQ', () => {
  const env = { EMSCTL_RABBITMQ: '/nowhere/rabbitmq-server' };

  it('the other stand-ins start, and one line says how to install it', async () => {
    const { code, stderr } = await spawnEmsctl('sandbox run -- emsctl smureg alive -q', { env })
      .done;
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/^.*apt install rabbitmq-server.*\n$/),
    ]);
  });

  it('asking for the hub alone is an error', async () => {
    expect((await emsctl('sandbox run --only hub -- emsctl hub status', { env })).code).toBe(2);
  });
});

describeWith([rabbitmq], 'the stand-in', () => {
  const sandbox = useSandbox('hub', '--hub-xml', 'fr.health.own', '--hub-disable', 'rs-sr');

  it('has two clients and an echo', async () => {
    expect((await sandbox.spawn(ping(ECHO, '--wait-ack')).done).code).toBe(0);
    const { code, json } = await sandbox.run(
      ping('fr.health.nobody', '--wait-ack', '-p', 'sandbox-b'),
    );
    expect([code, json.code, json.data.from]).toEqual([3, '501', 'fr.health.samuB']);
  });

  it('takes more clients, their format, and use cases to refuse', async () => {
    await sandbox.run(ping('fr.health.own'));
    await until(async () =>
      expect((await sandbox.state()).hub.waiting).toContainEqual({
        client: 'fr.health.own',
        message: 1,
        ack: 0,
        info: 0,
      }),
    );
    const received = await sandbox.run(
      'hub listen -n 1 --timeout 60s --json -p sandbox-fr.health.own',
    );
    expect(received.json.format).toBe('xml');
    const refused = await sandbox.run(
      `hub send --template hub/rs-sr --to ${ECHO} --wait-ack --json`,
    );
    expect(refused.json).toMatchObject({
      code: '501',
      message: expect.stringContaining('not enabled'),
    });
  });

  it('answers with an injected code, once', async () => {
    await sandbox.run('sandbox fault hub:600');
    const outcomes = [
      await sandbox.run(ping(ECHO, '--wait-ack')),
      await sandbox.run(ping(ECHO, '--wait-ack')),
    ];
    expect(outcomes.map(({ json }) => json.code)).toEqual(['600', undefined]);
  });

  it('leaves no broker behind when it is killed', async () => {
    const { port } = new URL(sandbox.info.profiles.sandbox['hub.endpoint']);
    process.kill(sandbox.info.pid, 'SIGKILL');
    await until(async () => {
      const socket = connect(Number(port), '127.0.0.1');
      await expect(once(socket, 'connect').finally(() => socket.destroy())).rejects.toThrow(
        'ECONNREFUSED',
      );
    });
  });
});

describeWith([rabbitmq], '--amqp-url', () => {
  let node;
  beforeAll(async () => {
    const salt = Buffer.from('salt');
    const hash = Buffer.concat([salt, createHash('sha256').update(salt).update('secret').digest()]);
    node = await RabbitNode.start({
      installation: findRabbit(process.env),
      folder: temporaryFolder(),
      env: process.env,
      configuration: (port) => [`listeners.tcp.1 = 127.0.0.1:${port}`],
      definitions: {
        vhosts: [{ name: '/' }],
        users: [
          {
            name: 'ci',
            password_hash: hash.toString('base64'),
            hashing_algorithm: 'rabbit_password_hashing_sha256',
            tags: '',
          },
        ],
        permissions: [{ user: 'ci', vhost: '/', configure: '.*', write: '.*', read: '.*' }],
      },
    });
  });
  afterAll(() => node?.stop());

  it('runs the hub on a broker that is there already', async () => {
    const args = [
      'sandbox',
      'run',
      '--only',
      'hub',
      '--amqp-url',
      `amqp://ci@127.0.0.1:${node.port}`,
    ];
    const run = (password) =>
      spawnEmsctl([...args, '--', 'emsctl', ...ping(ECHO, '--wait-ack')], {
        env: { EMSCTL_AMQP_PASSWORD: password },
      }).done;
    expect((await run('secret')).json).toMatchObject({
      outcome: 'accepted',
      data: { acknowledged: true },
    });
    expect(await run('wrong')).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('refused the password'),
    });
  });
});
