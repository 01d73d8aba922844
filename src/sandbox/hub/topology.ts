import { DAY_MS } from '../../core/time.js';
import { QUEUES } from '../../services/hub/vocabulary.js';
import type { AmqpSession } from '../../transport/amqp.js';

export const DISPATCHER = 'dispatcher';
export const ENTRY_EXCHANGE = 'hubsante';
export const DISTRIBUTION = 'distribution';
export const DISPATCH_QUEUE = 'dispatch';
export const DEAD_LETTER_QUEUE = 'dispatch.dlq';

const DEAD_LETTERS = 'distribution.dlx';

const EXCHANGES = [
  { name: ENTRY_EXCHANGE, type: 'topic' },
  { name: DISTRIBUTION, type: 'direct' },
  { name: DEAD_LETTERS, type: 'fanout' },
];

interface Queue {
  name: string;
  exchange: string;
  key: string;
  arguments: Record<string, string | number>;
}

function queuesFor(clients: readonly string[]): Queue[] {
  const expiry = { 'x-message-ttl': DAY_MS, 'x-dead-letter-exchange': DEAD_LETTERS };
  return [
    { name: DISPATCH_QUEUE, exchange: ENTRY_EXCHANGE, key: '#', arguments: {} },
    { name: DEAD_LETTER_QUEUE, exchange: DEAD_LETTERS, key: '', arguments: {} },
    ...clients
      .flatMap((id) => QUEUES.map((kind) => `${id}.${kind}`))
      .map((name) => ({ name, exchange: DISTRIBUTION, key: name, arguments: expiry })),
  ];
}

const exactly = (...names: string[]): string => `^(${names.join('|').replaceAll('.', '\\.')})$`;

/** What RabbitMQ loads at boot: the hub's exchanges, queues and permissions, and no guest. */
export function definitionsFor(vhost: string, clients: readonly string[]): object {
  const queues = queuesFor(clients);
  const lasting = { vhost, durable: true, auto_delete: false };
  const rights = (user: string, write: string, ...read: string[]): object => ({
    user,
    vhost,
    configure: '',
    write: exactly(write),
    read: exactly(...read),
  });
  return {
    vhosts: [{ name: vhost }],
    users: [DISPATCHER, ...clients].map((name) => ({ name, password_hash: '', tags: '' })),
    permissions: [
      rights(DISPATCHER, DISTRIBUTION, DISPATCH_QUEUE, DEAD_LETTER_QUEUE),
      ...clients.map((id) => rights(id, ENTRY_EXCHANGE, ...QUEUES.map((kind) => `${id}.${kind}`))),
    ],
    topic_permissions: clients.map((user) => ({
      user,
      vhost,
      exchange: ENTRY_EXCHANGE,
      write: exactly(user),
      read: '',
    })),
    exchanges: EXCHANGES.map((each) => ({ ...each, ...lasting, internal: false, arguments: {} })),
    queues: queues.map((queue) => ({ name: queue.name, ...lasting, arguments: queue.arguments })),
    bindings: queues.map(({ name, exchange, key }) => ({
      source: exchange,
      vhost,
      destination: name,
      destination_type: 'queue',
      routing_key: key,
      arguments: {},
    })),
  };
}

/** The same exchanges and queues on someone else's broker. AMQP cannot declare permissions. */
export async function declareOn(session: AmqpSession, clients: readonly string[]): Promise<void> {
  for (const { name, type } of EXCHANGES) {
    await session.ask((channel) => channel.assertExchange(name, type, { durable: true }));
  }
  for (const { name, exchange, key, arguments: settings } of queuesFor(clients)) {
    await session.ask((channel) =>
      channel.assertQueue(name, { durable: true, arguments: settings }),
    );
    await session.ask((channel) => channel.bindQueue(name, exchange, key));
  }
}
