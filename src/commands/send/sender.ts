import { formatDuration } from '../../core/duration.js';
import type { Channel, Message } from '../../core/message.js';
import type { SendResult, Verdict } from '../../core/outcome.js';
import { deliver } from '../../core/pipeline.js';
import type { Client, Service, ServiceContext, Surroundings } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { openServiceRun } from './service-run.js';

export function clientOf(service: Service): Promise<Client> {
  if (!service.client) throw new Error(`${service.name} sends nothing`);
  return service.client();
}

/** Sends any number of messages to one service, over one channel and into one journal. */
export class Sender {
  private constructor(
    private readonly context: Context,
    readonly run: ServiceContext,
    readonly channel: Channel,
  ) {}

  static async open(
    context: Context,
    client: Client,
    surroundings: Surroundings,
    flags: Flags,
  ): Promise<Sender> {
    const targets = client.targets(surroundings.settings);
    const run = await openServiceRun(context, surroundings, flags, targets);
    return new Sender(context, run, client.connect(run));
  }

  send(message: Message, labels?: Record<string, string>): Promise<SendResult> {
    const { journal, settings, signal } = this.run;
    this.context.hasSent = true;
    return deliver(message, this.channel, journal.open(message, labels), {
      retries: settings.integer('retries'),
      signal,
      onRetry: (verdict, waitMs) => this.noteRetry(verdict, waitMs),
    });
  }

  async close(): Promise<void> {
    await this.channel.close();
    await this.run.journal.close();
  }

  private noteRetry({ message, code, retry }: Verdict, waitMs: number): void {
    const when = retry === 'now' ? 'with a new token' : `in ${formatDuration(waitMs)}`;
    this.context.out.note(`Trying again ${when}: ${message ?? code}`);
  }
}
