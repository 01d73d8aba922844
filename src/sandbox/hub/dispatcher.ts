import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { VerdictError } from '../../core/errors.js';
import { hasErrors, type Finding } from '../../core/findings.js';
import { DAY_MS } from '../../core/time.js';
import { describeContent, readReceived } from '../../services/hub/exchange/received.js';
import { envelop, errorReport, type Fault } from '../../services/hub/message/compose.js';
import { inFormat } from '../../services/hub/message/convert.js';
import { routeOf, secondsLeft, type HubMessage } from '../../services/hub/message/message.js';
import { writeMessage } from '../../services/hub/message/write.js';
import type { Models } from '../../services/hub/models/models.js';
import {
  CONTENT_TYPES,
  HUB_ID,
  isHealthActor,
  queueFor,
  type ErrorNumber,
  type Format,
} from '../../services/hub/vocabulary.js';
import type { AmqpSession, Delivery } from '../../transport/amqp.js';
import { admit, causeOf, faultAbout } from './checks.js';
import { ECHO } from './echo.js';
import { DEAD_LETTER_QUEUE, DISPATCH_QUEUE, DISTRIBUTION } from './topology.js';

/** What became of one message. */
export interface Dispatched {
  id: string;
  from: string;
  to?: string;
  content?: string;
  fault?: Fault;
}

/** What an injected fault does to one message. */
export interface Trouble {
  code?: ErrorNumber;
  delayMs?: number;
  afterwards?: () => void;
}

export interface DispatcherOptions {
  models(): Models;
  /** The health clients that want XML. Those outside fr.health always do. */
  xmlClients: readonly string[];
  disabled: readonly string[];
  trouble?(): Trouble | undefined;
  onDispatched(event: Dispatched): void;
  onBug(thrown: unknown): void;
}

const PREFETCH = 500;
const ORIGINAL_KEY = 'x-death-original-routing-key';

/** The hub's dispatcher, on one session: it checks, converts, routes and reports expiry. */
export class Dispatcher {
  /** By queue, the publishes that await their confirm, the oldest first. */
  private readonly underWay = new Map<string, Set<{ returned: boolean }>>();
  /** Checks may take different times; messages leave in the order in which they came. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly session: AmqpSession,
    private readonly options: DispatcherOptions,
  ) {}

  async start(): Promise<void> {
    const { session } = this;
    session.onReturn((queue) => {
      for (const publish of this.underWay.get(queue) ?? []) publish.returned = true;
    });
    await session.consume(DISPATCH_QUEUE, { prefetch: PREFETCH }, (delivery) => {
      const trouble = delivery.fields.routingKey === ECHO ? undefined : this.options.trouble?.();
      const work = this.dispatch(delivery, trouble);
      this.settle(delivery, work);
      if (trouble?.afterwards) void work.then(trouble.afterwards, trouble.afterwards);
    });
    await session.consume(DEAD_LETTER_QUEUE, { prefetch: PREFETCH }, (delivery) =>
      this.settle(delivery, this.reportDeath(delivery)),
    );
  }

  /** A delivery is acknowledged once what it caused is stored, so that a restart loses none. */
  private settle(delivery: Delivery, work: Promise<void>): void {
    work.then(
      () => this.session.acknowledge(delivery),
      (thrown: unknown) => {
        if (thrown instanceof VerdictError) return this.session.giveBack(delivery);
        this.options.onBug(thrown);
        this.session.acknowledge(delivery);
      },
    );
  }

  private async dispatch(delivery: Delivery, trouble: Trouble = {}): Promise<void> {
    const { routingKey: from } = delivery.fields;
    const { contentType, deliveryMode } = delivery.properties;
    const text = delivery.content.toString();
    const admitting = this.turn.then(() =>
      admit(
        { routingKey: from, contentType, persistent: deliveryMode === 2, text },
        { models: this.options.models(), disabled: this.options.disabled, now: new Date() },
      ),
    );
    this.turn = admitting.catch(() => undefined);
    const admission = await admitting;
    if (admission.fault) return this.report(admission.fault, from);
    const { message } = admission;
    if (trouble.delayMs) await sleep(trouble.delayMs, undefined, { ref: false });
    const fault = trouble.code
      ? faultAbout(message, trouble.code, 'injected by emsctl sandbox fault')
      : await this.route(message, delivery);
    if (fault) return this.report(fault, from);
    const { id = '', recipient: to } = routeOf(message);
    this.options.onDispatched({ id, from, to, content: describeContent(message) });
  }

  private async route(message: HubMessage, delivery: Delivery): Promise<Fault | undefined> {
    const route = routeOf(message);
    const recipient = route.recipient ?? '';
    const format = this.formatFor(recipient);
    const findings: Finding[] = [];
    const body =
      format === message.format
        ? delivery.content.toString()
        : writeMessage(inFormat(message, format, findings), findings);
    if (hasErrors(findings)) return faultAbout(message, 600, causeOf(findings));
    const leftMs = (secondsLeft(route, new Date()) ?? Infinity) * 1000;
    const queue = `${recipient}.${queueFor(route.kind)}`;
    const routed = await this.publish(queue, body, {
      ...delivery.properties,
      userId: undefined,
      contentType: CONTENT_TYPES[format],
      expiration: leftMs < DAY_MS ? String(Math.max(leftMs, 0)) : undefined,
      headers: { ...delivery.properties.headers, [ORIGINAL_KEY]: delivery.fields.routingKey },
    });
    return routed ? undefined : faultAbout(message, 501, `no queue is named ${queue}`);
  }

  /** The sender hears of expiry only. The hub's own errors die quietly, which avoids a loop. */
  private async reportDeath({ content, properties }: Delivery): Promise<void> {
    const { headers = {}, contentType } = properties;
    const sender: unknown = headers[ORIGINAL_KEY];
    if (typeof sender !== 'string' || headers['x-first-death-reason'] !== 'expired') return;
    const { message } = readReceived(content, contentType, this.options.models());
    if (!message) return;
    const cause = `nobody took the message from ${headers['x-first-death-queue']}; reason: expired`;
    await this.report(faultAbout(message, 500, cause), sender);
  }

  private async report(fault: Fault, recipient: string): Promise<void> {
    const models = this.options.models();
    const format = this.formatFor(recipient);
    const addressing = {
      id: `${HUB_ID}_${randomUUID()}`,
      sender: HUB_ID,
      recipient,
      kind: 'Error',
      status: 'Actual',
      now: new Date(),
    };
    const write = (told: Fault, findings: Finding[]): string =>
      writeMessage(
        envelop(errorReport(told, models), addressing, format, models.namespace),
        findings,
      );
    const findings: Finding[] = [];
    let body = write(fault, findings);
    if (findings.length > 0) {
      const printable = (text: string): string =>
        text.replace(/[\x00-\x08\x0B-\x1F]|\p{Cs}/gu, '?');
      body = write(
        { code: fault.code, cause: printable(fault.cause), id: printable(fault.id) },
        [],
      );
    }
    await this.publish(`${recipient}.info`, body, { contentType: CONTENT_TYPES[format] });
    this.options.onDispatched({ id: fault.id, from: recipient, fault });
  }

  private formatFor(client: string): Format {
    return isHealthActor(client) && !this.options.xmlClients.includes(client) ? 'json' : 'xml';
  }

  /** False when there is no such queue, and the broker sent the message back. */
  private async publish(queue: string, body: string, properties: object): Promise<boolean> {
    if (Buffer.byteLength(queue) > 255) return false;
    const publish = { returned: false };
    const others = this.underWay.get(queue) ?? new Set();
    this.underWay.set(queue, others.add(publish));
    try {
      const options = { ...properties, persistent: true, mandatory: true };
      await this.session.publish(DISTRIBUTION, queue, Buffer.from(body), options);
    } finally {
      others.delete(publish);
      if (others.size === 0) this.underWay.delete(queue);
    }
    return !publish.returned;
  }
}
