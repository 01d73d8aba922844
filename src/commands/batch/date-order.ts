import type { Rows } from '../../codecs/rows/row.js';
import type { Model } from '../../core/fields/model.js';
import { withWireNames } from '../../core/fields/names.js';
import { dateOrdersIn } from '../../core/fields/normalise.js';
import type { Finding } from '../../core/findings.js';
import type { DateOrder } from '../../core/typed-time.js';
import type { Value, ValueMap } from '../../core/value.js';

const isAmbiguous = ({ code }: Finding): boolean => code === 'input/date-order';

/** A row's fields, and those of the items that it lists, such as the vehicles of a fleet. */
function mapsIn(value: Value | undefined): ValueMap[] {
  if (value?.type === 'list') return value.items.flatMap(mapsIn);
  return value?.type === 'map' ? [value, ...[...value.entries.values()].flatMap(mapsIn)] : [];
}

/** Lets a date such as 13/03/2026 in one row settle how 01/03/2026 is read in the others. */
export class DateSurvey {
  /** The first row that shows each order. */
  private shown?: Map<DateOrder, number>;

  constructor(
    private readonly rows: Rows,
    private readonly models: () => Promise<readonly Model[]>,
    private order: DateOrder | undefined,
    private readonly note: (text: string) => void,
  ) {}

  /** Judges one row. The file is surveyed only when a row needs it, and that row judged again. */
  async judge<T extends { findings: Finding[] }>(
    judge: (order: DateOrder | undefined) => Promise<T>,
  ): Promise<T> {
    const judged = await judge(this.order);
    if (this.order || !judged.findings.some(isAmbiguous)) return judged;
    this.shown ??= await this.survey();
    const [only, other] = this.shown;
    if (only && !other) {
      this.order = only[0];
      this.note(
        `Reading dates ${only[0] === 'dmy' ? 'day' : 'month'} first, as in row ${only[1]}.`,
      );
      return judge(this.order);
    }
    if (!other) return judged;
    const [dayFirst, monthFirst] = [this.shown.get('dmy'), this.shown.get('mdy')];
    const hint = `row ${dayFirst} has the day first and row ${monthFirst} the month: correct one of them, or give --date-order`;
    const findings = judged.findings.map((each) => (isAmbiguous(each) ? { ...each, hint } : each));
    return { ...judged, findings };
  }

  private async survey(): Promise<Map<DateOrder, number>> {
    const shown = new Map<DateOrder, number>();
    const models = await this.models();
    for (const { number, document } of this.rows) {
      const orders = mapsIn(document?.value).flatMap((map) =>
        models.flatMap((model) => [...dateOrdersIn(model, withWireNames(model, map).value)]),
      );
      for (const order of orders) if (!shown.has(order)) shown.set(order, number);
      if (shown.size > 1) break;
    }
    return shown;
  }
}
