import { plural } from '../../core/words.js';
import { Progress } from '../../terminal/progress.js';
import type { Context } from '../context.js';
import { invalidResult } from '../send/result.js';
import { breather } from './pace.js';
import type { Plan } from './plan.js';
import type { BatchReport } from './report.js';

export interface Checked {
  rows: number;
  /** The number of the last row that is valid. */
  lastRow: number;
}

/**
 * The first pass: builds every row and sends none. Undefined when a row is invalid and the others
 * are not to go without it.
 */
export async function checkRows(
  context: Context,
  plan: Plan,
  report: BatchReport,
): Promise<Checked | undefined> {
  const { service, name } = plan.definition;
  const keepGoing = plan.input.flags.keepGoing === true;
  const progress = new Progress(context.out, context.io, 'Checking');
  const breathe = breather(context.out);
  const checked = { rows: 0, lastRow: 0 };
  try {
    for (const step of plan.steps()) {
      const { number } = step.row;
      const built = step.settled ? undefined : await plan.build(step, true);
      report.findings(built?.findings ?? []);
      if (built?.messages.length !== 0) {
        checked.lastRow = number;
        report.pass();
      } else if (!keepGoing) {
        const about = { service: service.name, operation: name, id: built.id };
        report.record(number, invalidResult(about, built.findings));
      }
      progress.show(++checked.rows);
      await breathe();
    }
  } finally {
    progress.end();
  }
  report.endFindings();
  const invalid = report.count('invalid');
  if (invalid === 0) return checked;
  const counted = `${invalid} of ${plural(checked.rows, 'row')} ${invalid === 1 ? 'is' : 'are'}`;
  const others = invalid < checked.rows ? ', or send the others with --keep-going' : '';
  const hint = `correct ${report.rowsOf('invalid')}${others}`;
  context.out.error(`${counted} invalid; nothing was sent`, { hint }, 'invalid');
  return undefined;
}
