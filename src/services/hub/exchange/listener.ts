import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { formatDuration } from '../../../core/duration.js';
import { VerdictError } from '../../../core/errors.js';
import type { Finding } from '../../../core/findings.js';
import type { Channel } from '../../../core/message.js';
import { deliver } from '../../../core/pipeline.js';
import { stayConnected } from '../../../transport/amqp-reconnect.js';
import type { AmqpSession, Delivery } from '../../../transport/amqp.js';
import type { ServiceContext } from '../../service.js';
import { checkMessage } from '../message/check.js';
import { routeOf } from '../message/message.js';
import { modelsFor } from '../models/models.js';
import { automaticAck } from '../operations/ack.js';
import type { QueueKind } from '../vocabulary.js';
import { HubChannel } from './channel.js';
import { clientIdOf, targetOf } from './identity.js';
import { Inbox, safeName, unreadableName } from './inbox.js';
import { readReceived, receiptOf, type Received } from './received.js';

export interface Arrival extends Received {
  queue: string;
  /** The broker has handed it out before, though perhaps only to someone who looked. */
  redelivered: boolean;
  /** Its id was seen earlier in this run, or is in the `out` folder. */
  duplicate: boolean;
  file?: string;
  journalId?: string;
  /** The id of the final acknowledgement that was sent for it. */
  ackId?: string;
}

export interface ListenOptions {
  queues: readonly QueueKind[];
  count?: number;
  /** Stop after this long in all. */
  durationMs?: number;
  /** Stop after this long without a message. */
  idleMs?: number;
  out?: string;
  autoAck: boolean;
  /** Take nothing out of the queues. With no other limit, stop after what waits there now. */
  peek: boolean;
  /** The others are held back while it listens, and then return to their places. */
  wanted?: (received: Received, queue: string) => boolean;
  onListening(queues: readonly string[]): void;
  /** Resolves once they are written out: only then does the broker forget them. */
  onArrivals(arrivals: readonly Arrival[]): Promise<void>;
}

interface Pending {
  delivery: Delivery;
  queue: string;
  session: AmqpSession;
}

const PREFETCH = 200;
const IDS_REMEMBERED = 100_000;
const PEEK_PATIENCE_MS = 2000;

class Listener {
  private taken = 0;
  private readonly stop = new AbortController();
  private readonly seen = new Set<string>();
  private readonly inbox?: Inbox;
  private readonly acks: Channel;
  private pending: Pending[] = [];
  private working?: Promise<void>;
  private failure?: { thrown: unknown };
  private limit: number;
  private idle?: NodeJS.Timeout;
  private deadline?: NodeJS.Timeout;
  private session?: AmqpSession;

  constructor(
    private readonly context: ServiceContext,
    private readonly options: ListenOptions,
    private readonly clientId: string,
  ) {
    this.limit = options.count ?? Infinity;
    this.inbox = options.out === undefined ? undefined : new Inbox(options.out);
    this.acks = new HubChannel(context);
  }

  async run(): Promise<number> {
    const { context } = this;
    const target = await targetOf(context);
    await this.inbox?.prepare();
    const stop = (): void => this.stop.abort();
    context.signal.addEventListener('abort', stop);
    try {
      await stayConnected(target, {
        signal: this.stop.signal,
        retries: context.settings.integer('retries'),
        start: (session) => this.subscribe(session),
        finish: async () => this.working,
        onWait: ({ message }, waitMs) =>
          context.note(`${message}; connecting again in ${formatDuration(waitMs)}`),
      });
    } finally {
      context.signal.removeEventListener('abort', stop);
      await this.working;
      clearTimeout(this.idle);
      clearTimeout(this.deadline);
      await this.acks.close();
    }
    if (this.failure) throw this.failure.thrown;
    return this.taken;
  }

  private async subscribe(session: AmqpSession): Promise<void> {
    const { durationMs, peek, wanted, onListening } = this.options;
    const queues = this.options.queues.map((kind) => `${this.clientId}.${kind}`);
    let { idleMs } = this.options;
    if (peek && durationMs === undefined && idleMs === undefined) {
      let waiting = 0;
      for (const queue of queues) waiting += (await session.depth(queue)).messages;
      this.limit = Math.min(this.limit, waiting);
      idleMs = PEEK_PATIENCE_MS;
    }
    // What is left unacknowledged would fill a window and hide the rest of the queue.
    const prefetch = peek || wanted ? 0 : Math.min(this.limit - this.taken, PREFETCH);
    for (const queue of queues) {
      await session.consume(queue, { prefetch }, (delivery) => {
        if (wanted && !wanted(this.parse(delivery), queue)) return;
        this.pending.push({ delivery, queue, session });
        this.idle?.refresh();
        if (this.session === session) this.working ??= this.work();
      });
    }
    const again = this.session !== undefined;
    this.session = session;
    this.working ??= this.work();
    if (again) return this.context.note('connected again');
    onListening(queues);
    if (this.limit === 0) this.stop.abort();
    if (durationMs !== undefined) this.deadline = setTimeout(() => this.stop.abort(), durationMs);
    if (idleMs === undefined) return;
    this.idle = setTimeout(() => {
      if (this.working || !this.session?.alive) this.idle?.refresh();
      else this.stop.abort();
    }, idleMs);
  }

  /** Takes what has come in batches, which share their disk syncs. */
  private async work(): Promise<void> {
    await new Promise(setImmediate);
    try {
      while (this.pending.length > 0 && !this.stop.signal.aborted) {
        const live = this.pending.filter(({ session }) => session.alive);
        const batch = live.splice(0, Math.min(this.limit - this.taken, PREFETCH));
        this.pending = live;
        await this.handle(batch);
        this.taken += batch.length;
        if (this.taken >= this.limit) this.stop.abort();
      }
    } catch (thrown) {
      this.failure = { thrown };
      this.stop.abort();
    }
    this.idle?.refresh();
    this.working = undefined;
  }

  private async handle(batch: readonly Pending[]): Promise<void> {
    const { peek, autoAck, onArrivals } = this.options;
    const arrivals: Arrival[] = [];
    for (const pending of batch) arrivals.push(await this.read(pending));
    await this.keep(arrivals);
    if (!peek) await Promise.all(arrivals.map((arrival) => this.record(arrival)));
    for (const arrival of autoAck ? arrivals : []) arrival.ackId = this.ackIdFor(arrival);
    await onArrivals(arrivals);
    if (peek) return;
    await Promise.all(
      batch.map(async ({ session, delivery }, index) => {
        if (await this.sendAck(arrivals[index] as Arrival)) session.acknowledge(delivery);
        else session.giveBack(delivery);
      }),
    );
  }

  private parse({ content, properties }: Delivery): Received {
    return readReceived(content, properties.contentType, modelsFor(this.context));
  }

  private async read({ delivery, queue }: Pending): Promise<Arrival> {
    const models = modelsFor(this.context);
    const received = this.parse(delivery);
    const { message } = received;
    const checked: Finding[] = message ? await checkMessage(message, models) : [];
    // The hub has checked it, but XML read without its model has no lists or numbers.
    const findings = [
      ...received.findings,
      ...checked.filter(({ code }) => code !== 'hub/unchecked' || received.format === 'xml'),
    ];
    const id = message && routeOf(message).id;
    const duplicate = id !== undefined && this.seen.has(id);
    if (id !== undefined) this.seen.add(id);
    if (this.seen.size > IDS_REMEMBERED) this.seen.delete(this.seen.values().next().value ?? '');
    return { ...received, findings, queue, duplicate, redelivered: delivery.fields.redelivered };
  }

  /** An unreadable message is kept even without `out`: nothing else would show it whole. */
  private async keep(arrivals: readonly Arrival[]): Promise<void> {
    const kept = arrivals.filter(({ message }) => this.inbox ?? (!message && !this.options.peek));
    if (kept.length === 0) return;
    const inbox = this.inbox ?? new Inbox(join(this.context.home.state, 'hub', 'unreadable'));
    if (!this.inbox) await inbox.prepare();
    await Promise.all(
      kept.map(async (arrival) => {
        const { message, bytes, format } = arrival;
        const { path, known } = message
          ? await inbox.keep(safeName(routeOf(message).id ?? ''), format, bytes)
          : await inbox.keep(unreadableName(bytes), 'bin', bytes);
        arrival.file = path;
        arrival.duplicate ||= known;
      }),
    );
    await inbox.sync();
  }

  private async record(arrival: Arrival): Promise<void> {
    const { queue } = arrival;
    arrival.journalId = await this.context.journal.received(receiptOf(arrival, queue), { queue });
  }

  private ackIdFor({ message }: Arrival): string | undefined {
    const kind = message && routeOf(message).kind;
    return !message || kind === 'Ack' || kind === 'Error'
      ? undefined
      : `${this.clientId}_${randomUUID()}`;
  }

  /** False when the final ack did not get through, so that the message has to come again. */
  private async sendAck({ message, ackId }: Arrival): Promise<boolean> {
    if (!message || ackId === undefined) return true;
    const { journal, signal, note } = this.context;
    const ack = automaticAck(routeOf(message), ackId, this.clientId, modelsFor(this.context));
    const result = await deliver(ack, this.acks, journal.open(ack), { retries: 2, signal });
    if (result.outcome === 'accepted') return true;
    if (['unauthenticated', 'refused'].includes(result.outcome)) throw new VerdictError(result);
    note(`${routeOf(message).id} will come again, as its ack did not go out: ${result.message}`);
    return false;
  }
}

/** Takes messages from the client's queues until a limit or Ctrl-C, and says how many it took. */
export async function listen(context: ServiceContext, options: ListenOptions): Promise<number> {
  // A wrong choice of pack is reported before anything is taken from a queue.
  modelsFor(context).loadAll();
  return new Listener(context, options, await clientIdOf(context)).run();
}
