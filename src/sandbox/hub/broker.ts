import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { UsageError } from '../../core/errors.js';
import { readCertificates } from '../../security/certificates.js';
import { issueCertificate } from '../../security/issue-certificate.js';
import { toPem, type Credential } from '../../security/keystore.js';
import { writePrivateFile } from '../../store/files.js';
import { AmqpSession, type AmqpTarget } from '../../transport/amqp.js';
import { quickRsaKey } from '../quick-key.js';
import { RabbitNode, type NodeOptions } from './rabbit-node.js';
import { declareOn, definitionsFor, DISPATCHER } from './topology.js';

/** A RabbitMQ with the hub's exchanges and queues. */
export interface Broker {
  /** Without credentials, for display. */
  address: string;
  /** How the sandbox's own parts connect, as the dispatcher or as a client. */
  targetFor(user: string): AmqpTarget;
  /** The settings of a client's profile. */
  settingsFor(client: string): Record<string, string>;
  /** Absent when the broker is not ours. */
  restart?(): Promise<void>;
  stop(): Promise<void>;
}

const VHOST = '15-15_v2.1';
const TIMEOUT_MS = 60_000;

async function issueAll(
  authority: Credential,
  users: readonly string[],
): Promise<Map<string, { key: string; cert: string }>> {
  // One key for all: making one for each would cost more than it teaches.
  const key = await quickRsaKey();
  const common = {
    key,
    issuer: authority,
    usages: ['digitalSignature', 'keyEncipherment'],
  } as const;
  const hosts = ['localhost', '127.0.0.1'];
  const server = await issueCertificate({
    ...common,
    subject: [['CN', 'localhost']],
    tls: 'server',
    hosts,
  });
  const pems = new Map([['server', toPem(server)]]);
  for (const user of users) {
    pems.set(
      user,
      toPem(await issueCertificate({ ...common, subject: [['CN', user]], tls: 'client' })),
    );
  }
  return pems;
}

/** A node of our own, with mutual TLS and the hub's permissions. */
export async function startPrivateBroker(
  options: Omit<NodeOptions, 'configuration' | 'definitions'>,
  authority: Credential,
  clients: readonly string[],
): Promise<Broker> {
  const file = (name: string): string => join(options.folder, name);
  const pems = await issueAll(authority, [DISPATCHER, ...clients]);
  const ca = [authority.certificate, ...authority.issuers].map(String);
  writePrivateFile(file('ca.crt'), ca.join(''));
  for (const [name, { key, cert }] of pems) {
    writePrivateFile(file(`${name}.key`), key);
    writePrivateFile(file(`${name}.crt`), cert);
  }
  const node = await RabbitNode.start({
    ...options,
    definitions: definitionsFor(VHOST, clients),
    configuration: (port) => [
      'listeners.tcp = none',
      `listeners.ssl.1 = 127.0.0.1:${port}`,
      `ssl_options.cacertfile = ${file('ca.crt')}`,
      `ssl_options.certfile = ${file('server.crt')}`,
      `ssl_options.keyfile = ${file('server.key')}`,
      'ssl_options.verify = verify_peer',
      'ssl_options.fail_if_no_peer_cert = true',
      'ssl_options.versions.1 = tlsv1.2',
      'ssl_options.versions.2 = tlsv1.3',
      'auth_mechanisms.1 = EXTERNAL',
      'ssl_cert_login_from = common_name',
    ],
  });
  const endpoint = `amqps://127.0.0.1:${node.port}`;
  return {
    address: `${endpoint}/${VHOST}`,
    targetFor: (login) => ({
      url: new URL(endpoint),
      vhost: VHOST,
      login,
      ca,
      clientCertificate: pems.get(login),
      timeoutMs: TIMEOUT_MS,
    }),
    settingsFor: (client) => ({
      'hub.endpoint': endpoint,
      'hub.vhost': VHOST,
      'hub.ca': file('ca.crt'),
      'hub.cert': file(`${client}.crt`),
      'hub.key': file(`${client}.key`),
    }),
    restart: () => node.restart(),
    stop: () => node.stop(),
  };
}

/** Someone's running broker, on which every client shares one user and its rights. */
export async function useExistingBroker(
  given: string,
  env: NodeOptions['env'],
  folder: string,
  clients: readonly string[],
): Promise<Broker> {
  const url = /^amqps?:\/\/./.test(given) && URL.canParse(given) ? new URL(given) : undefined;
  if (!url)
    throw new UsageError('--amqp-url is no AMQP URL', 'write amqp://USER@127.0.0.1:5672/VHOST');
  if (url.password) {
    throw new UsageError(
      '--amqp-url holds a password',
      'leave it out, and set EMSCTL_AMQP_PASSWORD',
    );
  }
  const unescape = (text: string): string => text.replace(/%[0-7][\da-f]/gi, decodeURIComponent);
  const [login, vhost] = [
    unescape(url.username) || 'guest',
    unescape(url.pathname.slice(1)) || '/',
  ];
  const endpoint = `${url.protocol}//${url.host}`;
  const password = env.EMSCTL_AMQP_PASSWORD ?? 'guest';
  // The sandbox's own authority, which its profiles name, did not sign this broker's certificate.
  const extra = env.NODE_EXTRA_CA_CERTS
    ? readCertificates(env.NODE_EXTRA_CA_CERTS, 'the CA file')
    : [];
  const ca = [...rootCertificates, ...extra.map(String)];
  const target = { url: new URL(endpoint), vhost, login, password, ca, timeoutMs: TIMEOUT_MS };
  const session = await AmqpSession.open(target);
  await declareOn(session, clients).finally(() => session.close());
  const passwordFile = join(folder, 'password');
  const caFile = join(folder, 'ca.crt');
  writePrivateFile(passwordFile, password);
  writePrivateFile(caFile, ca.join('\n'));
  return {
    address: `${endpoint}/${encodeURIComponent(vhost)}`,
    targetFor: () => target,
    settingsFor: (client) => ({
      'hub.endpoint': endpoint,
      'hub.vhost': vhost,
      'hub.clientId': client,
      'hub.brokerUser': login,
      'hub.brokerPasswordFile': passwordFile,
      'hub.ca': caFile,
    }),
    stop: async () => undefined,
  };
}
