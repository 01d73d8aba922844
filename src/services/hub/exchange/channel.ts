import { formatDuration } from '../../../core/duration.js';
import { VerdictError } from '../../../core/errors.js';
import type { Attempt, Channel, Message } from '../../../core/message.js';
import type { Verdict } from '../../../core/outcome.js';
import { AmqpSession, type AmqpTarget } from '../../../transport/amqp.js';
import { requireEndpoint } from '../../common-settings.js';
import type { Client, ServiceContext } from '../../service.js';
import { modelsFor } from '../models/models.js';
import { CONTENT_TYPES, HUB_ID } from '../vocabulary.js';
import { clientIdOf, targetOf } from './identity.js';
import { ReplyWatcher, type Replies } from './replies.js';

interface Link {
  target: AmqpTarget;
  clientId: string;
  session: AmqpSession;
}

/** Enough to keep the broker writing while confirms travel back. */
const PIPELINE_DEPTH = 1000;
/** How long confirms may still come after Ctrl-C. */
const GRACE_MS = 2000;

function verdictOn(
  { ack, error }: Replies,
  data: Record<string, unknown>,
  production: boolean,
): Verdict | undefined {
  const whole = { ...data, acknowledged: ack !== undefined, ack, error };
  if (error) {
    const who = error.from === HUB_ID ? 'the hub' : error.from;
    // A cause may quote the message. The journal keeps `message` in production too, never `hint`.
    const message = `${who} refused it: ${error.name}${production ? '' : `: ${error.cause}`}`;
    const hint = production ? error.cause : undefined;
    return { outcome: 'refused', code: error.code, message, hint, data: whole };
  }
  if (!ack) return undefined;
  if (ack.refused || ack.step === 'ERREUR') {
    const hint = ack.errorId && `the reason is in ${ack.errorId}: emsctl hub listen info`;
    const message = `${ack.from} refused it`;
    return { outcome: 'refused', code: 'hub/refused', message, hint, data: whole };
  }
  const step = ack.step ? ` (${ack.step})` : '';
  return { outcome: 'accepted', message: `acknowledged by ${ack.from}${step}`, data: whole };
}

/** Publishes with confirms. Attempts may overlap, and leave in the order in which they began. */
export class HubChannel implements Channel {
  private link?: Promise<Link>;
  private watcher?: ReplyWatcher;
  private watching?: Promise<ReplyWatcher>;
  private lastChance?: NodeJS.Timeout;
  private readonly giveUp = (): void => {
    this.watcher?.giveUp();
    const abandon = ({ session }: Link): void => session.abandon('interrupted');
    this.lastChance = setTimeout(() => void this.link?.then(abandon, () => undefined), GRACE_MS);
  };

  constructor(private readonly context: ServiceContext) {
    context.signal.addEventListener('abort', this.giveUp);
  }

  async preview({ body }: Message): Promise<{ body: string }> {
    return { body };
  }

  async attempt(message: Message, attempt: Attempt): Promise<Verdict> {
    const { to, useCase, waitAckMs, contentType = CONTENT_TYPES.json } = message.routing ?? {};
    const { target, clientId, session } = await this.connected();
    const watcher = waitAckMs ? await this.watch(target, clientId) : undefined;
    const exchange = this.context.settings.required('exchange');
    await attempt.sending({
      target: `${target.url.protocol}//${target.url.host}/${encodeURIComponent(target.vhost)}`,
      headers: { exchange, 'routing-key': clientId, 'content-type': contentType },
      body: message.body,
    });
    const expected = watcher?.expect(message.id, to ?? '');
    try {
      const properties = { contentType, persistent: true };
      await session.publish(exchange, clientId, Buffer.from(message.body), properties);
    } catch (thrown) {
      void expected?.within(0);
      throw thrown;
    }
    attempt.answered({ status: 'confirmed', headers: {} });
    const data = { from: clientId, to, useCase, confirmed: true, acknowledged: false };
    if (!expected) {
      return { outcome: 'accepted', message: 'stored by the hub, which is not yet delivery', data };
    }
    const { signal } = this.context;
    const replies = await expected.within(signal.aborted ? 0 : Number(waitAckMs));
    const waited = signal.aborted ? 'before Ctrl-C' : `within ${formatDuration(Number(waitAckMs))}`;
    return (
      verdictOn(replies, data, this.context.production) ?? {
        outcome: 'unknown',
        code: 'hub/no-ack',
        message: `the hub stored it, but ${to} did not acknowledge it ${waited}`,
        hint: 'count it as not delivered; a late answer shows in: emsctl hub listen ack info',
        data,
      }
    );
  }

  async close(): Promise<void> {
    this.context.signal.removeEventListener('abort', this.giveUp);
    clearTimeout(this.lastChance);
    const link = await this.link?.catch(() => undefined);
    await Promise.all([this.watcher?.close(), link?.session.close()]);
  }

  /** One connection for all attempts. What a new one cannot mend is not tried for each message. */
  private connected(): Promise<Link> {
    const forgetIfPassing = ({ retry, outcome }: Verdict): void => {
      if (retry || outcome === 'refused') this.link = undefined;
    };
    this.link ??= (async () => {
      const [target, clientId] = [await targetOf(this.context), await clientIdOf(this.context)];
      try {
        const session = await AmqpSession.open(target, this.context.signal);
        void session.ended.then((reason) => (forgetIfPassing(reason), session.close()));
        return { target, clientId, session };
      } catch (thrown) {
        if (thrown instanceof VerdictError) forgetIfPassing(thrown.verdict);
        throw thrown;
      }
    })();
    return this.link;
  }

  private watch(target: AmqpTarget, clientId: string): Promise<ReplyWatcher> {
    if (this.watching) return this.watching;
    const { journal, note } = this.context;
    const models = modelsFor(this.context);
    const watcher = new ReplyWatcher({ target, clientId, models, journal, note });
    this.watcher = watcher;
    this.watching = watcher.start().then(
      () => watcher,
      (thrown: unknown) => {
        if (thrown instanceof VerdictError && thrown.verdict.retry) this.watching = undefined;
        throw thrown;
      },
    );
    return this.watching;
  }
}

export const hubClient: Client = {
  targets: (settings) => [new URL(requireEndpoint(settings))],
  connect: (context) => new HubChannel(context),
  pipelineDepth: PIPELINE_DEPTH,
};
