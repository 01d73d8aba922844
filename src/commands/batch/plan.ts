import { randomBytes } from 'node:crypto';
import type { Row, Rows } from '../../codecs/rows/row.js';
import type { SendResult } from '../../core/outcome.js';
import type { BuildInput } from '../../services/service.js';
import type { SendDefinition } from '../send/definition.js';
import { RowBuilder, type BuiltRow, type Origin } from './build-row.js';
import type { Earlier, History } from './history.js';
import { contentOf } from './labels.js';

/** A row, and what `--resume` knows of it. */
export interface Step {
  row: Row;
  /** From 1. */
  position: number;
  /** For each of its messages, in order. */
  earlier: (Earlier | undefined)[];
  /** Whether none of its messages is to be sent again, so that it need not be built. */
  settled: boolean;
}

/** The rows of a batch, and how each is built: the same for checking and for sending. */
export class Plan {
  private readonly builder: RowBuilder;
  private readonly seed: string;
  /** The ids that a resumed pass has built so far, where the latest message for an id wins. */
  private readonly overtaken = new Set<string>();

  constructor(
    readonly definition: SendDefinition,
    readonly input: BuildInput,
    private readonly rows: Rows,
    readonly history?: History,
  ) {
    this.builder = new RowBuilder(definition.operation, input, rows);
    this.seed = (input.flags.seed as string | undefined) ?? randomBytes(9).toString('base64url');
  }

  *steps(): Generator<Step> {
    const recall = this.history?.reader();
    let position = 0;
    this.overtaken.clear();
    for (const row of this.rows) {
      // A late row would undo the rows after it for the same vehicle, so those follow it again.
      const earlier = (recall?.(contentOf(row)) ?? []).map((each) =>
        each && this.overtaken.has(each.id) ? { ...each, outcome: 'undelivered' as const } : each,
      );
      const settled = earlier.length > 0 && earlier.every((each) => this.standingResult(each));
      yield { row, position: ++position, earlier, settled };
    }
  }

  /** A row that is repeated is built as it was then, so that the service knows it for a repeat. */
  originOf({ position, earlier }: Step): Origin {
    const { flags, reading } = this.input;
    const now = flags.now === undefined ? new Date() : reading.now;
    const then = this.definition.operation.repeatable && earlier.find((each) => each?.origin);
    return (then && then.origin) || { seed: this.seed, position, now };
  }

  async build(step: Step, dryRun: boolean, origin = this.originOf(step)): Promise<BuiltRow> {
    const built = await this.builder.build(step.row, origin, dryRun);
    if (this.history && this.definition.operation.latestWins) {
      for (const { id } of built.messages) this.overtaken.add(id);
    }
    return built;
  }

  /** The result that stands for a message that is not sent again; undefined when it is. */
  standingResult(earlier: Earlier | undefined): SendResult | undefined {
    if (!earlier) return undefined;
    const { service, name, operation } = this.definition;
    const { outcome, id, journalId } = earlier;
    const about = { service: service.name, operation: name, outcome, id, journalId, findings: [] };
    if (outcome === 'accepted') return { ...about, message: 'accepted in an earlier run' };
    if (outcome !== 'unknown' || operation.repeatable) return undefined;
    return {
      ...about,
      code: 'batch/in-doubt',
      message: 'it left in an earlier run and may have been stored, so it was not sent again',
      hint: `if the service does not have it: emsctl log resend ${journalId}`,
    };
  }
}
