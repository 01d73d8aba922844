import { errorMessage, VerdictError } from '../../../core/errors.js';
import type { JournalWriter } from '../../../store/journal/writer.js';
import { stayConnected } from '../../../transport/amqp-reconnect.js';
import type { AmqpSession, AmqpTarget, Delivery } from '../../../transport/amqp.js';
import { errorOf, referenceOf, routeOf } from '../message/message.js';
import type { ErrorReport, Reference } from '../message/message.js';
import { speaksFor } from '../message/routing.js';
import type { Models } from '../models/models.js';
import { HUB_ID } from '../vocabulary.js';
import { readReceived, receiptOf } from './received.js';

/** What came back about one message. */
export interface Replies {
  ack?: Reference & { ackId: string; from: string };
  error?: ErrorReport & { errorId: string; from: string };
}

export interface Watching {
  target: AmqpTarget;
  clientId: string;
  models: Models;
  journal: JournalWriter;
  note(text: string): void;
}

interface Waiter {
  recipient: string;
  replies: Replies;
  /** Ends the wait after this long, or sooner if it was due to. */
  endIn(milliseconds: number): void;
}

/** A refusal is two messages on two queues; the first waits this long for the second. */
const SECOND_HALF_MS = 1500;
const SHARING_MS = 200;
const BACKLOG_MS = 3000;
/** Above an ordinary listener's, so that it does not take the reply that we are waiting for. */
const PRIORITY = 10;

/**
 * Watches the ack and info queues for the replies to the messages of this run. Any other message
 * is held unacknowledged, so that the broker puts it back in its place when we leave.
 */
export class ReplyWatcher {
  private readonly waiters = new Map<string, Waiter[]>();
  /** Replies that were there before we sent anything: they answer an earlier use of an id. */
  private readonly earlier = new Set<string>();
  private readonly stop = new AbortController();
  private readonly recording = new Set<Promise<void>>();
  private running?: Promise<void>;
  private watching = false;
  private sharing?: NodeJS.Timeout;

  constructor(private readonly context: Watching) {}

  /** Resolves once the queues are being read. Throws a VerdictError when they cannot be. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.running = stayConnected(this.context.target, {
        signal: this.stop.signal,
        retries: 0,
        start: (session) => this.watch(session).then(resolve),
        finish: async () => void (await Promise.all(this.recording)),
      }).catch((thrown: unknown) => {
        if (this.watching) this.context.note(`stopped reading replies: ${errorMessage(thrown)}`);
        reject(thrown);
      });
    });
  }

  /** Call it before publishing. `within` starts the clock, and resolves with what came. */
  expect(id: string, recipient: string): { within(milliseconds: number): Promise<Replies> } {
    let finish: (replies: Replies) => void;
    const done = new Promise<Replies>((resolve) => (finish = resolve));
    let timer: NodeJS.Timeout | undefined;
    let due = Infinity;
    const end = (): void => {
      const others = this.waiters.get(id)?.filter((each) => each !== waiter) ?? [];
      if (others.length > 0) this.waiters.set(id, others);
      else this.waiters.delete(id);
      finish(waiter.replies);
    };
    const waiter: Waiter = {
      recipient,
      replies: {},
      endIn: (milliseconds) => {
        if (Date.now() + milliseconds >= due) return;
        due = Date.now() + milliseconds;
        clearTimeout(timer);
        if (milliseconds === 0) end();
        else timer = setTimeout(end, milliseconds);
      },
    };
    this.waiters.set(id, [...(this.waiters.get(id) ?? []), waiter]);
    return { within: (milliseconds) => (waiter.endIn(milliseconds), done) };
  }

  /** Ends every wait now, with what has come so far. */
  giveUp(): void {
    for (const waiter of [...this.waiters.values()].flat()) waiter.endIn(0);
  }

  async close(): Promise<void> {
    this.giveUp();
    this.stop.abort();
    await this.running;
    clearTimeout(this.sharing);
  }

  private async watch(session: AmqpSession): Promise<void> {
    const held = new Map<string, Delivery[]>();
    let backlog = 0;
    let patience: NodeJS.Timeout | undefined;
    let drained = (): void => undefined;
    for (const queue of ['ack', 'info'].map((kind) => `${this.context.clientId}.${kind}`)) {
      held.set(queue, []);
      const { messages } = await session.depth(queue);
      backlog += messages;
      await session.consume(queue, { prefetch: 0, priority: PRIORITY }, (delivery) => {
        if (!this.take(delivery, queue, session)) held.get(queue)?.push(delivery);
        if (--backlog === 0) drained();
        patience?.refresh();
      });
    }
    if (backlog > 0 && !this.watching) {
      await new Promise<void>((resolve) => {
        drained = resolve;
        patience = setTimeout(resolve, BACKLOG_MS);
      });
      clearTimeout(patience);
      patience = undefined;
    }
    this.watching = true;
    this.shareLater(session, held);
  }

  /** Another run may be waiting for a reply that we hold, as we may be for one that it holds. */
  private shareLater(session: AmqpSession, held: Map<string, Delivery[]>): void {
    const share = async (): Promise<void> => {
      for (const [queue, deliveries] of held) {
        if (deliveries.length === 0 || (await session.depth(queue)).consumers < 2) continue;
        for (const delivery of deliveries.splice(0)) session.giveBack(delivery);
      }
      this.shareLater(session, held);
    };
    const count = [...held.values()].reduce((sum, { length }) => sum + length, 0);
    const waitMs = (SHARING_MS + count / 4) * (0.5 + Math.random());
    if (!session.alive) return;
    this.sharing = setTimeout(() => {
      share().catch((thrown: unknown) => {
        if (!(thrown instanceof VerdictError)) throw thrown;
      });
    }, waitMs);
  }

  private take(delivery: Delivery, queue: string, session: AmqpSession): boolean {
    const { models, journal, note } = this.context;
    const received = readReceived(delivery.content, delivery.properties.contentType, models);
    if (!received.message) return false;
    const { id = '', sender: from = '' } = routeOf(received.message);
    if (!this.watching) this.earlier.add(id);
    const [ack, error] = [referenceOf(received.message), errorOf(received.message)];
    const waiter = this.waiters
      .get((ack ?? error)?.id ?? '')
      ?.find(({ recipient }) => (error && from === HUB_ID) || speaksFor(from, recipient));
    if (!waiter || this.earlier.has(id)) return false;

    const { replies } = waiter;
    if (ack && !replies.ack?.refused) replies.ack = { ...ack, ackId: id, from };
    if (error) replies.error = { ...error, errorId: id, from };
    const recorded = journal.received(receiptOf(received, queue), { queue }).then(
      () => session.acknowledge(delivery),
      (thrown: unknown) => note(`${id} stays in its queue: ${errorMessage(thrown)}`),
    );
    this.recording.add(recorded);
    void recorded.then(() => this.recording.delete(recorded));
    const complete = replies.error
      ? from === HUB_ID || replies.ack !== undefined
      : replies.ack?.errorId === undefined;
    waiter.endIn(complete ? 0 : SECOND_HALF_MS);
    return true;
  }
}
