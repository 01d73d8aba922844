import { isAbsolute, relative, resolve, sep } from 'node:path';
import type { FindingJson } from '../../core/findings.js';

/** One file that was validated, or one step that was run. */
export interface CiCase {
  name: string;
  /** Its kind of message, or its scenario. */
  group: string;
  /** The file that the findings' lines count in. */
  file: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Why it was skipped. */
  reason?: string;
  durationMs?: number;
  findings: FindingJson[];
  /** What is worth keeping of a case, passed or not. */
  output?: string;
}

export interface CiReport {
  title: string;
  startedAt: string;
  cases: CiCase[];
}

/** From the working folder with forward slashes, as a repository names it; undefined outside it. */
export function repositoryPath(file: string): string | undefined {
  const steps = relative(process.cwd(), resolve(file));
  return isAbsolute(steps) || steps.split(sep)[0] === '..' ? undefined : steps.split(sep).join('/');
}

/** Under `--strict` a warning fails its case, and is then an error to whoever reads the report. */
export function severityIn(
  { status, findings }: CiCase,
  found: FindingJson,
): FindingJson['severity'] {
  const strict = status === 'failed' && findings.every(({ severity }) => severity === 'warning');
  return strict ? 'error' : found.severity;
}

/** Where a finding stands alone, it has to name its step. */
export function messageIn({ name, file }: CiCase, { message, hint }: FindingJson): string {
  return [name === file ? message : `${name}: ${message}`, ...(hint ? [`hint: ${hint}`] : [])].join(
    '\n',
  );
}
