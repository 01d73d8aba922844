import { locate, type Row, type Rows } from '../../codecs/rows/row.js';
import { InvalidInputError } from '../../core/errors.js';
import type { Model } from '../../core/fields/model.js';
import { asWarning, fails, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { Random } from '../../core/random.js';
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
    const { validate, flags, reading } = this.input;
    const random = new Random(origin.seed).fork(`row ${origin.position}`);
    // Each row is built twice, and what it has to say is said once.
    const note = dryRun ? (): void => undefined : this.input.note;
    const made = await this.dates.judge((dateOrder) =>
      this.make(row, { random, dryRun, note, reading: { ...reading, now: origin.now, dateOrder } }),
    );
    this.firstRow ??= row.number;
    const ofFile = row.number === this.firstRow ? this.rows.findings.map(asWarning) : [];
    const located = (found: Finding[]): Finding[] => [
      ...ofFile,
      ...[...row.findings, ...found].map((each) => locate(row, each)),
    ];
    const findings = located(made.findings);
    if (made.messages.length === 0 || (validate && fails(findings, flags.strict === true))) {
      return { messages: [], findings, id: made.id };
    }
    if (findings.length === 0) return made;
    const messages = made.messages.map((message) => ({
      ...message,
      findings: located(message.findings).map(asWarning),
    }));
    return { messages, findings: findings.map(asWarning), id: made.id };
  }

  private async make({ document }: Row, own: Partial<BuildInput>): Promise<BuiltRow> {
    if (!document) return { messages: [], findings: [], id: '' };
    const { input } = this;
    const content =
      !input.template && document.value.type === 'map' && isTemplate(document)
        ? { template: document.value }
        : { document };
    try {
      const messages = await this.operation.build({ ...input, ...own, ...content });
      const findings = [...new Set(messages.flatMap((message) => message.findings))];
      return { messages, findings, id: messages[0]?.id ?? '' };
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      return { messages: [], findings: thrown.findings, id: thrown.messageId ?? '' };
    }
  }
}
