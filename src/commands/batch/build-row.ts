import { locate, type Row, type Rows } from '../../codecs/rows/row.js';
import { InvalidInputError } from '../../core/errors.js';
import type { Model } from '../../core/fields/model.js';
import { asWarning, fails, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { Random } from '../../core/random.js';
import type { DateOrder } from '../../core/typed-time.js';
import type { BuildInput, Operation } from '../../services/service.js';
import { isTemplate } from '../../services/templates.js';
import { DateSurvey } from './date-order.js';

/** What a row's made-up values depend on. With the same, it is built the same again. */
export interface Origin {
  seed: string;
  /** Counts rows from 1, so that a title or an empty row changes nothing. */
  position: number;
  now: Date;
}

export interface BuiltRow {
  /** None when the row is invalid. */
  messages: Message[];
  /** Of all its messages, each naming its row and column. */
  findings: Finding[];
  /** The id of its first message, when one could be made. */
  id: string;
}

/** Those that several messages share come once. */
export function findingsOf(messages: readonly Message[]): Finding[] {
  if (messages.length < 2) return messages[0]?.findings ?? [];
  return [...new Set(messages.flatMap(({ findings }) => findings))];
}

/** Makes the messages of one row after another. */
export class RowBuilder {
  private readonly dates: DateSurvey;
  /** What concerns the whole file is reported with its first row. */
  private firstRow?: number;

  constructor(
    private readonly operation: Operation,
    private readonly input: BuildInput,
    private readonly rows: Rows,
  ) {
    const models = async (): Promise<Model[]> => (operation.model ? [operation.model] : []);
    this.dates = new DateSurvey(rows, models, input.reading.dateOrder, input.note);
    if (input.validate && fails(rows.findings, input.flags.strict === true)) {
      throw new InvalidInputError(rows.findings);
    }
  }

  async build(row: Row, origin: Origin, dryRun: boolean): Promise<BuiltRow> {
    const { validate, flags } = this.input;
    const made = await this.dates.judge((order) => this.make(row, origin, dryRun, order));
    this.firstRow ??= row.number;
    const ofFile = row.number === this.firstRow ? this.rows.findings.map(asWarning) : [];
    const located = (found: Finding[]): Finding[] =>
      ofFile.concat(row.findings.concat(found).map((each) => locate(row, each)));
    const { messages, id } = made;
    const findings = located(made.findings);
    if (messages.length === 0 || (validate && fails(findings, flags.strict === true))) {
      return { messages: [], findings, id };
    }
    for (const message of messages) {
      message.findings = (messages.length > 1 ? located(message.findings) : findings).map(
        asWarning,
      );
    }
    return { messages, findings: findings.map(asWarning), id };
  }

  private async make(
    { document }: Row,
    { seed, position, now }: Origin,
    dryRun: boolean,
    dateOrder: DateOrder | undefined,
  ): Promise<BuiltRow> {
    if (!document) return { messages: [], findings: [], id: '' };
    const input = { ...this.input };
    input.random = new Random(seed).fork(`row ${position}`);
    input.reading = { now, timezone: input.reading.timezone, dateOrder };
    input.dryRun = dryRun;
    // Each row is built twice, and what it has to say is said once.
    if (dryRun) input.note = () => undefined;
    if (!input.template && document.value.type === 'map' && isTemplate(document)) {
      input.template = document.value;
    } else {
      input.document = document;
    }
    try {
      const messages = await this.operation.build(input);
      return { messages, findings: findingsOf(messages), id: messages[0]?.id ?? '' };
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      return { messages: [], findings: thrown.findings, id: thrown.messageId ?? '' };
    }
  }
}
