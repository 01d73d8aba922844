import type { DataDocument } from '../../codecs/document.js';
import { locate, type Row } from '../../codecs/rows/row.js';
import { InvalidInputError } from '../../core/errors.js';
import { leavesOf, type Model } from '../../core/fields/model.js';
import type { Finding } from '../../core/findings.js';
import type { DateOrder } from '../../core/typed-time.js';
import { inputForChecking } from '../../services/check-input.js';
import { detectKind, kindNamed } from '../../services/kinds.js';
import { SERVICES } from '../../services/registry.js';
import type { Operation, Service } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { readingFrom, surroundingsFor } from '../surroundings.js';
import type { Judge, Judgement } from '../validate/run.js';
import { findingsOf } from './build-row.js';
import { DateSurvey } from './date-order.js';
import type { Batch, Table } from './open.js';
import { breather } from './pace.js';

/** The operations of the service that `--as` names, or of all. */
async function operationsOf(flags: Flags): Promise<[Service, Operation][]> {
  const services = typeof flags.as === 'string' ? [kindNamed(flags.as).service] : SERVICES;
  const found: [Service, Operation][] = [];
  for (const service of services) {
    const operations = Object.values((await service.operations?.()) ?? {});
    for (const operation of operations) found.push([service, operation]);
  }
  return found;
}

export async function modelsOf(flags: Flags): Promise<Model[]> {
  return (await operationsOf(flags)).flatMap(([, { model }]) => model ?? []);
}

/** Whether the service that a list's first item is for takes a list as a batch. */
export async function isBatchItem(first: DataDocument, flags: Flags): Promise<boolean> {
  try {
    const as = flags.as ?? detectKind(first).kind.name;
    return (await operationsOf({ as })).some(([, { listIsBatch }]) => listIsBatch);
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return false;
    throw thrown;
  }
}

/**
 * The header says which message every row is, and each is judged by what sending it would build.
 * A field that a profile can hold needs no column: the command that sends may still give it.
 */
async function judgeOfColumns(context: Context, flags: Flags, table: Table): Promise<Judge> {
  const { model, paths } = table;
  const found = (await operationsOf(flags)).find(([, operation]) => operation.model === model);
  const [service, operation] = found as [Service, Operation];
  const surroundings = surroundingsFor(context, service, flags, { sends: false });
  const reading = readingFrom(flags);
  const leftOpen = leavesOf(model.fields)
    .filter(({ path, field }) => field.inProfile && !paths.includes(path))
    .map(({ path }) => path);
  return async (document, dateOrder) => {
    const examining = {
      ...surroundings,
      note: () => undefined,
      reading: { ...reading, dateOrder },
    };
    let findings: Finding[];
    try {
      findings = findingsOf(await operation.build(inputForChecking(document, examining)));
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      findings = thrown.findings;
    }
    const ofFile = findings.filter(({ path = '' }) => !leftOpen.includes(path));
    return { kind: service.name, findings: ofFile };
  };
}

/** One verdict for each row. What concerns the whole file comes with the first. */
export async function validateRows(
  context: Context,
  flags: Flags,
  { rows, table }: Batch,
  judgeOfContent: Judge,
  report: (judgement: Judgement, row: number) => void,
): Promise<void> {
  const model = table?.model;
  const judge = table ? await judgeOfColumns(context, flags, table) : judgeOfContent;
  let kind = typeof flags.as === 'string' ? flags.as : (model?.area ?? 'unknown');
  const models = async (): Promise<Model[]> => (model ? [model] : modelsOf({ as: kind }));
  const given = flags.dateOrder as DateOrder | undefined;
  const dates = new DateSurvey(rows, models, given, (text) => context.out.note(text));
  const verdictOn = async ({ document }: Row): Promise<Judgement> => {
    if (!document) return { kind: model ? kind : 'unknown', findings: [] };
    return dates.judge(async (dateOrder) => {
      const verdict = await judge(document, dateOrder);
      if (verdict.kind !== 'unknown') kind = verdict.kind;
      return verdict;
    });
  };
  const breathe = breather(context.out);
  let ofFile = rows.findings;
  for (const row of rows) {
    const verdict = await verdictOn(row);
    const own = [...row.findings, ...verdict.findings].map((each) => locate(row, each));
    report({ kind: verdict.kind, findings: [...ofFile, ...own] }, row.number);
    ofFile = [];
    await breathe();
  }
}
