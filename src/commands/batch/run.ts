import type { Rows } from '../../codecs/rows/row.js';
import { UsageError } from '../../core/errors.js';
import type { BuildInput, Client } from '../../services/service.js';
import type { InputFile } from '../../store/input-file.js';
import { isLoopback } from '../../transport/address.js';
import type { Context } from '../context.js';
import type { SendDefinition } from '../send/definition.js';
import { printDryRun, type Unsent } from '../send/dry-run.js';
import { invalidResult } from '../send/result.js';
import { clientOf, Sender } from '../send/sender.js';
import { checkRows } from './check.js';
import { History } from './history.js';
import { identityOf, type Identity } from './labels.js';
import { breather } from './pace.js';
import { Plan } from './plan.js';
import { BatchReport } from './report.js';
import { BatchSender } from './send.js';

/** How many messages may be under way at once. */
export function depthOf(
  client: Client,
  target: URL | undefined,
  asked: number | undefined,
): number {
  if (asked === undefined) return client.pipelineDepth ?? 1;
  if (asked === 1 || client.pipelineDepth || (target && isLoopback(target))) return asked;
  throw new UsageError(
    `nothing was sent: --parallel is for loopback and the hub, and ${target?.host} is neither`,
    'leave it out: rows go to a real service one at a time, in order',
  );
}

/** The messages that would be sent. */
async function* unsent(context: Context, plan: Plan, report: BatchReport): AsyncGenerator<Unsent> {
  const { service, name } = plan.definition;
  const breathe = breather(context.out);
  for (const step of plan.steps()) {
    await breathe();
    if (context.out.closed) return;
    if (step.settled) continue;
    const row = step.row.number;
    const { messages, findings, id } = await plan.build(step, true);
    if (messages.length === 0) {
      report.record(row, invalidResult({ service: service.name, operation: name, id }, findings));
    }
    for (const [index, message] of messages.entries()) {
      if (plan.standingResult(step.earlier[index])) continue;
      // A person was shown the findings by the first pass.
      yield { ...message, row, findings: context.out.asJson ? message.findings : [] };
    }
  }
}

/** Checks every row of a file, then sends them in order. */
export async function runBatch(
  context: Context,
  definition: SendDefinition,
  input: BuildInput,
  file: InputFile,
  rows: Rows,
): Promise<void> {
  const { flags, settings, dryRun } = input;
  if (flags.interactive) {
    throw new UsageError('-i asks for one message, and this is a batch', 'give the rest as flags');
  }
  const identify = async (): Promise<Identity> => {
    const [target] = (await clientOf(definition.service)).targets(settings);
    return identityOf(definition, input, file, target);
  };
  const resumed = flags.resume ? await identify() : undefined;
  const history = resumed && new History(context.home, resumed, !!definition.operation.latestWins);
  if (history && !history.batch) {
    context.out.note('The journal has no earlier run to this address: starting at the first row.');
  }
  const plan = new Plan(definition, input, rows, history);
  const report = new BatchReport(context);
  const checked = await checkRows(context, plan, report);
  if (!checked) return;
  if (dryRun) {
    const messages = unsent(context, plan, report);
    return printDryRun(context, definition.service, input, messages, flags.wire === true);
  }
  const client = await clientOf(definition.service);
  const depth = depthOf(client, client.targets(settings)[0], flags.parallel as number | undefined);
  const identity = resumed ?? (await identify());
  const sender = await Sender.open(context, client, input, flags);
  try {
    await new BatchSender(context, plan, report, { sender, identity, checked, depth }).run();
  } finally {
    await sender.close();
  }
}
