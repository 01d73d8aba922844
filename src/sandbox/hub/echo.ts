import { randomUUID } from 'node:crypto';
import { readReceived } from '../../services/hub/exchange/received.js';
import { routeOf } from '../../services/hub/message/message.js';
import type { Models } from '../../services/hub/models/models.js';
import { automaticAck } from '../../services/hub/operations/ack.js';
import { CONTENT_TYPES, QUEUES } from '../../services/hub/vocabulary.js';
import type { AmqpSession, Delivery } from '../../transport/amqp.js';
import { ENTRY_EXCHANGE } from './topology.js';

export const ECHO = 'fr.health.echo';

/** A client that acknowledges every message it gets, and drops the acks and errors. */
export async function startEcho(session: AmqpSession, models: () => Models): Promise<void> {
  const answer = async ({ content, properties }: Delivery): Promise<void> => {
    const { message } = readReceived(content, properties.contentType, models());
    if (!message) return;
    const { body } = automaticAck(routeOf(message), `${ECHO}_${randomUUID()}`, ECHO, models());
    const options = { contentType: CONTENT_TYPES.json, persistent: true };
    await session.publish(ENTRY_EXCHANGE, ECHO, Buffer.from(body), options);
  };
  for (const kind of QUEUES) {
    await session.consume(`${ECHO}.${kind}`, { prefetch: 200 }, (delivery) => {
      if (kind !== 'message') return session.acknowledge(delivery);
      answer(delivery).then(
        () => session.acknowledge(delivery),
        () => session.giveBack(delivery),
      );
    });
  }
}
