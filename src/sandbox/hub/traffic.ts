import { VerdictError } from '../../core/errors.js';
import { QUEUES } from '../../services/hub/vocabulary.js';
import { AmqpSession } from '../../transport/amqp.js';
import type { StandInStatus } from '../stand-in.js';
import type { Broker } from './broker.js';
import type { Dispatched } from './dispatcher.js';

type Waiting = { client: string } & Partial<Record<(typeof QUEUES)[number], number>>;

/** What has passed through the stand-in, and what waits in it. */
export class Traffic {
  private routed = 0;
  private readonly errors: Record<string, number> = {};

  constructor(
    private readonly broker: Broker,
    private readonly clients: readonly string[],
    private readonly log: (text: string) => void,
  ) {}

  add({ id, to, content, fault }: Dispatched): void {
    if (fault) this.errors[fault.code] = (this.errors[fault.code] ?? 0) + 1;
    else this.routed++;
    this.log(fault ? `hub: error ${fault.code} for ${id}` : `hub: ${content} to ${to} (${id})`);
  }

  async status(schemas: string | undefined): Promise<StandInStatus> {
    const { routed, errors } = this;
    const { address } = this.broker;
    const waiting = await this.waiting().catch((thrown: unknown) => {
      if (thrown instanceof VerdictError) return undefined;
      throw thrown;
    });
    const counts = Object.entries(errors).map(([code, count]) => `${count} of ${code}`);
    const rows = [
      ['Broker', waiting ? address : `${address} (not answering)`],
      ['Schema pack', schemas ?? 'none: only the built-in rules apply'],
      ['Routed', String(routed)],
      ['Errors', counts.join(', ') || '0'],
    ] as const;
    const table = waiting && {
      headers: ['WAITING FOR', ...QUEUES.map((kind) => kind.toUpperCase())],
      rows: waiting.map((each) => Object.values(each).map(String)),
    };
    return {
      sections: [{ title: 'Hub Santé', rows, table }],
      data: { address, schemas, routed, errors, waiting },
    };
  }

  private waiting(): Promise<Waiting[]> {
    return Promise.all(
      this.clients.map(async (client) => {
        const session = await AmqpSession.open(this.broker.targetFor(client));
        const row: Waiting = { client };
        try {
          for (const kind of QUEUES)
            row[kind] = (await session.depth(`${client}.${kind}`)).messages;
        } finally {
          await session.close();
        }
        return row;
      }),
    );
  }
}
