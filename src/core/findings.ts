import { positionOf, type Place } from './source.js';

export type Severity = 'error' | 'warning';

/** A finding as `--json` writes it. */
export interface FindingJson {
  severity: Severity;
  code: string;
  message: string;
  path?: string;
  line?: number;
  column?: number;
  hint?: string;
}

export interface Finding extends FindingJson {
  /** What the code frame underlines. */
  place?: Place;
}

export interface FindingDetails {
  path?: string;
  place?: Place;
  hint?: string;
}

function finding(
  severity: Severity,
  code: string,
  message: string,
  { path, place, hint }: FindingDetails,
): Finding {
  const position = place && positionOf(place);
  return {
    severity,
    code,
    message,
    path,
    line: position?.line,
    column: position?.column,
    hint,
    place,
  };
}

export function error(code: string, message: string, details: FindingDetails = {}): Finding {
  return finding('error', code, message, details);
}

export function warning(code: string, message: string, details: FindingDetails = {}): Finding {
  return finding('warning', code, message, details);
}

export function asWarning(found: Finding): Finding {
  return found.severity === 'warning' ? found : { ...found, severity: 'warning' };
}

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some((each) => each.severity === 'error');
}

/** Whether the findings fail a message: errors always do, warnings only under `--strict`. */
export function fails(findings: readonly Finding[], strict: boolean | undefined): boolean {
  return strict ? findings.length > 0 : hasErrors(findings);
}

/** In the order of the file; findings without a place come last. */
export function inFileOrder(findings: readonly Finding[]): Finding[] {
  const last = Number.MAX_SAFE_INTEGER;
  return findings.toSorted(
    (a, b) => (a.line ?? last) - (b.line ?? last) || (a.column ?? 0) - (b.column ?? 0),
  );
}

export function findingToJson(found: Finding): FindingJson {
  const { severity, code, message, path, line, column, hint } = found;
  return { severity, code, message, path, line, column, hint };
}
