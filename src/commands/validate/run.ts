import type { Document } from '../../codecs/document.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { error, fails, type Finding } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import type { Context, Flags } from '../context.js';
import { examinations } from '../examine.js';
import { inputName, readInput } from '../read-input.js';
import { filesOf } from './files.js';
import { jsonReporter, textReporter } from './reporter.js';

/** A file that cannot be opened is exit 2, and does not keep the others from being checked. */
async function readOrExplain(context: Context, path: string): Promise<Document> {
  try {
    return await readInput(context, path);
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    context.exitWith(EXIT_CODES.usage);
    throw new InvalidInputError(error('input/unreadable', thrown.message, { hint: thrown.hint }));
  }
}

export async function validateAll(
  context: Context,
  paths: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const examinationOf = examinations(context, flags);
  const reporter = out.asJson ? jsonReporter(out) : textReporter(out);
  for (const path of filesOf(paths)) {
    let kind = typeof flags.as === 'string' ? flags.as : 'unknown';
    let findings: Finding[];
    try {
      const document = await readOrExplain(context, path);
      const examination = await examinationOf(document);
      kind = examination.kind;
      const found = await examination.examiner.validate(document, examination.context);
      findings = [...new Set([...document.findings, ...found])];
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      findings = thrown.findings;
    }
    const valid = !fails(findings, flags.strict === true);
    if (!valid) context.exitWith(EXIT_CODES.invalid);
    reporter.add({ source: inputName(path), kind, valid, findings });
  }
  reporter.end();
}
