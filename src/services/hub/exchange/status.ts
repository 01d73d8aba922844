import { AmqpSession, type QueueDepth } from '../../../transport/amqp.js';
import type { Surroundings } from '../../service.js';
import { QUEUES, type QueueKind } from '../vocabulary.js';
import { clientIdOf, targetOf } from './identity.js';

export interface QueueStatus extends QueueDepth {
  queue: string;
  kind: QueueKind;
}

/** Logs in and counts what waits in the client's queues, taking nothing. Throws a VerdictError. */
export async function queueStatus(
  around: Surroundings,
  signal?: AbortSignal,
): Promise<QueueStatus[]> {
  const [target, clientId] = [await targetOf(around), await clientIdOf(around)];
  const session = await AmqpSession.open(target, signal);
  try {
    const rows: QueueStatus[] = [];
    for (const kind of QUEUES) {
      const queue = `${clientId}.${kind}`;
      rows.push({ queue, kind, ...(await session.depth(queue)) });
    }
    return rows;
  } finally {
    await session.close();
  }
}
