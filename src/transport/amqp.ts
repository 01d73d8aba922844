import { connect, credentials } from 'amqplib';
import type { ChannelModel, ConfirmChannel, ConsumeMessage, Options } from 'amqplib';
import { formatDuration } from '../core/duration.js';
import { errorMessage, VerdictError } from '../core/errors.js';
import type { Verdict } from '../core/outcome.js';
import { requireEncrypted } from './address.js';
import { channelFailure, openingFailure, type Peer } from './amqp-failure.js';

export type Delivery = ConsumeMessage;

export interface AmqpTarget {
  url: URL;
  vhost: string;
  /** The certificate's CN, or the user when there is a password. */
  login: string;
  /** Absent: the certificate is the login (SASL EXTERNAL). */
  password?: string;
  /** PEM certificates that replace the usual roots. */
  ca?: string[];
  clientCertificate?: { key: string; cert: string };
  /** Absent: 1.2 or later. */
  tlsVersion?: 'TLSv1.2' | 'TLSv1.3';
  /** Absent: as the broker proposes. */
  heartbeatSeconds?: number;
  timeoutMs: number;
}

export interface QueueDepth {
  messages: number;
  consumers: number;
}

const CLOSING_MS = 3000;

const peerOf = ({ url, vhost, login, password }: AmqpTarget): Peer => ({
  host: url.host,
  vhost,
  login,
  byPassword: password !== undefined,
});

function dial(target: AmqpTarget, signal: AbortSignal): Promise<ChannelModel> {
  const { url, vhost, login, password, ca, clientCertificate, tlsVersion } = target;
  const address: Options.Connect = {
    protocol: url.protocol.slice(0, -1),
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port) || undefined,
    vhost: encodeURIComponent(vhost),
    heartbeat: target.heartbeatSeconds,
  };
  const socket = {
    ...clientCertificate,
    ca,
    minVersion: tlsVersion ?? 'TLSv1.2',
    maxVersion: tlsVersion,
    rejectUnauthorized: true,
    credentials:
      password === undefined ? credentials.external() : credentials.plain(login, password),
    // Without it, each confirm waits 40 ms for the kernel to gather more to send.
    noDelay: true,
    clientProperties: { connection_name: 'emsctl' },
    signal,
  };
  return connect(address, socket);
}

/**
 * One connection with one confirming channel. Every failure is a VerdictError that says whether
 * the broker may have stored the message. Once it has ended it stays so: open another.
 */
export class AmqpSession {
  /** Resolves, with the reason, when the connection or its channel is gone. */
  readonly ended: Promise<Verdict>;
  private ending?: Verdict;
  private announceEnd: (reason: Verdict) => void = () => undefined;
  private blockedBy?: string;
  private unconfirmed = 0;
  private closing?: Promise<void>;

  private constructor(
    private readonly target: AmqpTarget,
    private readonly connection: ChannelModel,
    private readonly channel: ConfirmChannel,
    private readonly socket: AbortController,
  ) {
    this.ended = new Promise((resolve) => (this.announceEnd = resolve));
    const end = (thrown?: unknown): void => this.end(thrown);
    connection.on('error', end).on('close', end);
    connection.on('blocked', (reason: string) => (this.blockedBy = reason));
    connection.on('unblocked', () => (this.blockedBy = undefined));
    // The reason arrives as an event of its own; a publish is only told "channel closed".
    channel.on('error', end);
  }

  static async open(target: AmqpTarget, signal?: AbortSignal): Promise<AmqpSession> {
    requireEncrypted(target.url, 'amqp');
    const socket = new AbortController();
    const giveUp = (): void => socket.abort();
    const timer = setTimeout(giveUp, target.timeoutMs);
    signal?.addEventListener('abort', giveUp);
    try {
      signal?.throwIfAborted();
      const connection = await dial(target, socket.signal);
      connection.on('error', () => undefined);
      return new AmqpSession(target, connection, await connection.createConfirmChannel(), socket);
    } catch (thrown) {
      const timedOut = socket.signal.aborted;
      socket.abort();
      if (signal?.aborted) {
        const message = 'interrupted while connecting';
        throw new VerdictError({ outcome: 'undelivered', code: 'transport/interrupted', message });
      }
      const encrypted = target.url.protocol === 'amqps:';
      if (!timedOut) throw new VerdictError(openingFailure(thrown, peerOf(target), encrypted));
      throw new VerdictError({
        outcome: 'undelivered',
        code: 'transport/timeout',
        message: `no connection with ${target.url.host} within ${formatDuration(target.timeoutMs)}`,
        hint: 'check the address, and that the firewall lets this port out',
        retry: 'backoff',
      });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    }
  }

  get alive(): boolean {
    return this.ending === undefined;
  }

  /** Resolves when the broker has stored the message. Messages leave in the order of the calls. */
  publish(exchange: string, key: string, body: Buffer, options: Options.Publish): Promise<void> {
    if (this.ending) return Promise.reject(new VerdictError(this.ending));
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined = undefined;
      this.channel.publish(exchange, key, body, options, (thrown: unknown) => {
        clearTimeout(timer);
        if (!thrown) {
          this.unconfirmed--;
          return resolve();
        }
        // When the connection closes, its channel hears of it a moment before we do.
        queueMicrotask(() => reject(new VerdictError(this.unconfirmedVerdict())));
      });
      this.unconfirmed++;
      timer = setTimeout(() => reject(new VerdictError(this.silence())), this.target.timeoutMs);
    });
  }

  async depth(queue: string): Promise<QueueDepth> {
    const { messageCount, consumerCount } = await this.ask(() => this.channel.checkQueue(queue));
    return { messages: messageCount, consumers: consumerCount };
  }

  /** `prefetch` is how many deliveries may be unacknowledged at once; 0 is any number. */
  async consume(
    queue: string,
    { prefetch, priority }: { prefetch: number; priority?: number },
    onDelivery: (delivery: Delivery) => void,
  ): Promise<void> {
    const handle = (delivery: Delivery | null): void => {
      if (delivery) onDelivery(delivery);
      else this.end(new Error(`the broker stopped serving the queue ${queue}`));
    };
    await this.ask(() => this.channel.prefetch(prefetch));
    await this.ask(() => this.channel.consume(queue, handle, { priority }));
  }

  /** Told of each mandatory message that found no queue, just before its confirm. */
  onReturn(listener: (routingKey: string) => void): void {
    this.channel.on('return', ({ fields }: Delivery) => listener(fields.routingKey));
  }

  /** On an ended session both do nothing: the broker has taken the delivery back already. */
  acknowledge(delivery: Delivery): void {
    if (this.alive) this.channel.ack(delivery);
  }

  giveBack(delivery: Delivery): void {
    if (this.alive) this.channel.nack(delivery, false, true);
  }

  /** Closes the channel first: closing the connection at once drops what is still being written. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      this.end(new Error('closed by emsctl'));
      const timer = setTimeout(() => this.socket.abort(), CLOSING_MS);
      if (this.blockedBy) this.socket.abort();
      await this.channel.close().catch(() => undefined);
      await this.connection.close().catch(() => undefined);
      clearTimeout(timer);
      this.socket.abort();
    })();
    return this.closing;
  }

  /** Drops the line without a word. What is still unconfirmed ends as unknown. */
  abandon(why: string): void {
    this.end(new Error(why));
    this.socket.abort();
  }

  private end(thrown: unknown): void {
    const cause = /with message "(.*)"/.exec(errorMessage(thrown))?.[1] ?? errorMessage(thrown);
    this.ending ??= channelFailure(thrown, peerOf(this.target)) ?? {
      outcome: 'undelivered',
      code: 'transport/connection-lost',
      message: `the connection to ${this.target.url.host} was lost (${cause})`,
      retry: 'backoff',
    };
    this.announceEnd(this.ending);
  }

  /** Any other request to the broker, under the same time limit and explanations. */
  async ask<T>(question: (channel: ConfirmChannel) => Promise<T>): Promise<T> {
    const { timeoutMs } = this.target;
    const giveUp = (): void => this.abandon(`no answer within ${formatDuration(timeoutMs)}`);
    const timer = setTimeout(giveUp, timeoutMs);
    try {
      return await question(this.channel);
    } catch (thrown) {
      this.end(thrown);
      throw new VerdictError(await this.ended);
    } finally {
      clearTimeout(timer);
    }
  }

  private unconfirmedVerdict(): Verdict {
    if (!this.ending) {
      this.unconfirmed--;
      const message = 'the broker could not store the message';
      return { outcome: 'undelivered', code: 'amqp/not-stored', message, retry: 'backoff' };
    }
    // A missing right stops every message. Any other refusal is of one, and others may be stored.
    const { outcome, message } = this.ending;
    if (outcome === 'unauthenticated' || (outcome === 'refused' && this.unconfirmed === 1)) {
      return this.ending;
    }
    return {
      outcome: 'unknown',
      code: 'transport/connection-lost',
      message: `no confirm came: ${message}`,
      hint: 'the hub may have it; sent again with the same id, its recipient can tell the duplicate',
    };
  }

  private silence(): Verdict {
    const why = this.blockedBy ? `; it has paused publishers (${this.blockedBy})` : '';
    const wait = formatDuration(this.target.timeoutMs);
    const message = `${this.target.url.host} did not confirm the message within ${wait}${why}`;
    return { outcome: 'unknown', code: 'transport/timeout', message };
  }
}
