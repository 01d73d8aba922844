import { errorMessage, InvalidInputError, UsageError, VerdictError } from '../../core/errors.js';
import type { Finding } from '../../core/findings.js';
import { EXIT_CODES, OUTCOMES, type Outcome } from '../../core/outcome.js';
import type { JournalRecord } from '../../store/journal/records.js';
import type { Overseer } from '../overseer.js';
import { runInside } from '../run-inside.js';
import { formatExchange } from '../send/service-run.js';
import type { CommandLine } from './command-line.js';
import { admit } from './guard.js';
import type { Run } from './run.js';

export type Row = Record<string, unknown>;

/** What came of one command. */
export interface Execution {
  exitCode: number;
  /** Absent when the command could not do its work: wrong usage or configuration. */
  outcome?: Outcome;
  code?: string;
  message?: string;
  hint?: string;
  /** Its `--json` output. It may hold decrypted data, so no report shows it. */
  rows: Row[];
  findings: Finding[];
  records: JournalRecord[];
}

/** Output that is no JSON object, such as an unsealed file, is one row with the key `text`. */
function rowsOf(stdout: string): Row[] {
  try {
    const rows = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line) as unknown] : []));
    if (rows.every((row) => typeof row === 'object' && row !== null)) return rows as Row[];
  } catch {
    // Taken as text below.
  }
  return [{ text: stdout }];
}

const textIn = (row: Row | undefined, key: string): string | undefined =>
  typeof row?.[key] === 'string' ? row[key] : undefined;

/** The code and words of the row, or of the error, that decided the exit code. */
function verdictOf(
  rows: readonly Row[],
  outcome: Outcome | undefined,
  thrown: unknown,
): Pick<Execution, 'code' | 'message' | 'hint'> {
  if (thrown instanceof VerdictError) {
    const { code, message, hint } = thrown.verdict;
    return { code, message, hint };
  }
  if (thrown instanceof UsageError) return { message: thrown.message, hint: thrown.hint };
  if (thrown !== undefined) return { message: errorMessage(thrown) };
  const row = rows.find((each) => outcome !== undefined && each.outcome === outcome);
  return { code: textIn(row, 'code'), message: textIn(row, 'message'), hint: textIn(row, 'hint') };
}

function askingOnce({ context, secrets }: Run): Overseer['askSecret'] {
  if (!context.hasTerminal) return undefined;
  return (label, key) => {
    const secret =
      secrets.get(key) ?? context.prompter().then((asker) => asker.password(`Type ${label}`));
    secrets.set(key, secret);
    return secret;
  };
}

/** Runs a step's command in this process. */
export async function execute(
  run: Run,
  { name, argv, input }: CommandLine,
  { dryRun, wants }: { dryRun?: boolean; wants?: Overseer['wants'] },
): Promise<Execution> {
  const records: JournalRecord[] = [];
  let thrown: unknown;
  const { exitCode, stdout, stderr } = await runInside(
    dryRun ? argv.toSpliced(name.split(' ').length, 0, '--dry-run') : argv,
    {
      env: run.env,
      signal: run.context.signal,
      stdin: input?.text,
      overseer: {
        admit: (settings, targets) => admit(run, settings, targets),
        recorded: (record) => records.push(record),
        failed: (failure) => (thrown = failure),
        wants,
        askSecret: askingOnce(run),
      },
    },
  );
  if (!dryRun)
    for (const text of records.flatMap((each) => formatExchange(each) ?? []))
      run.context.out.trace(`${run.variables.mask(text)}\n`);
  const rows = rowsOf(stdout);
  const outcome = OUTCOMES.find((each) => EXIT_CODES[each] === exitCode);
  const findings = [
    ...rows.flatMap((row) => (Array.isArray(row.findings) ? (row.findings as Finding[]) : [])),
    ...(thrown instanceof InvalidInputError ? thrown.findings : []),
    ...(thrown instanceof VerdictError ? (thrown.verdict.findings ?? []) : []),
  ];
  const { code, message, hint } = verdictOf(rows, outcome, thrown);
  const cause = exitCode === 0 ? undefined : findings.find(({ severity }) => severity === 'error');
  return {
    exitCode,
    outcome,
    code: code ?? cause?.code,
    message:
      message ?? cause?.message ?? (exitCode ? /^error: (.*)/m.exec(stderr)?.[1] : undefined),
    hint,
    rows,
    findings,
    records,
  };
}
