import type { Document } from '../../codecs/document.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { error, fails } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import type { DateOrder } from '../../core/typed-time.js';
import type { InputFile } from '../../store/input-file.js';
import { openInput, readMessages, type Expectation } from '../batch/open.js';
import type { Context, Flags } from '../context.js';
import { examinations } from '../examine.js';
import { inputName } from '../read-input.js';
import { filesOf } from './files.js';
import { reporterFor, type Validation } from './reporter.js';

export type Judgement = Pick<Validation, 'kind' | 'findings'>;
export type Judge = (document: Document, dateOrder?: DateOrder) => Promise<Judgement>;

const loadBatches = (): Promise<typeof import('../batch/validate.js')> =>
  import('../batch/validate.js');

/** A file that cannot be opened is exit 2, and does not keep the others from being checked. */
async function openOrExplain(context: Context, path: string): Promise<InputFile> {
  try {
    return await openInput(context, path);
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    context.exitWith(EXIT_CODES.usage);
    throw new InvalidInputError(error('input/unreadable', thrown.message, { hint: thrown.hint }));
  }
}

function judgementOn(thrown: unknown, kind: string): Judgement {
  if (!(thrown instanceof InvalidInputError)) throw thrown;
  return { kind, findings: thrown.findings };
}

function judgeByKind(context: Context, flags: Flags, presumed: string): Judge {
  const examinationOf = examinations(context, flags);
  return async (document, dateOrder) => {
    let kind = presumed;
    try {
      const { examiner, context: usual, kind: found } = await examinationOf(document);
      kind = found;
      const examining = dateOrder ? { ...usual, reading: { ...usual.reading, dateOrder } } : usual;
      const findings = await examiner.validate(document, examining);
      return { kind, findings: [...new Set([...document.findings, ...findings])] };
    } catch (thrown) {
      return judgementOn(thrown, kind);
    }
  };
}

export async function validateAll(
  context: Context,
  paths: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const presumed = typeof flags.as === 'string' ? flags.as : 'unknown';
  const judge = judgeByKind(context, flags, presumed);
  const reporter = await reporterFor(out, flags);
  const expectation: Expectation = {
    models: async () => (await loadBatches()).modelsOf(flags),
    listIsBatch: async (first) => (await loadBatches()).isBatchItem(first, flags),
  };
  for (const path of filesOf(paths)) {
    const report = ({ kind, findings }: Judgement, row?: number): void => {
      const valid = !fails(findings, flags.strict === true);
      if (!valid) context.exitWith(EXIT_CODES.invalid);
      reporter.add({ source: inputName(path), row, kind, valid, findings });
    };
    let file: InputFile | undefined;
    try {
      file = await openOrExplain(context, path);
      const content = await readMessages(context, file, expectation);
      if (!('rows' in content)) report(await judge(content));
      else await (await loadBatches()).validateRows(context, flags, content, judge, report);
    } catch (thrown) {
      report(judgementOn(thrown, presumed));
    } finally {
      file?.close();
    }
  }
  reporter.end();
}
