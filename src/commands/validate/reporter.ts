import { findingToJson, inFileOrder, type Finding } from '../../core/findings.js';
import { plural } from '../../core/words.js';
import type { Output } from '../../terminal/output.js';
import { safeLine } from '../../terminal/safe-text.js';

/** The verdict on one input. */
export interface Validation {
  source: string;
  /** Which of its rows, when the input is a batch. */
  row?: number;
  /** `unknown` when the input could not be read far enough to tell. */
  kind: string;
  valid: boolean;
  findings: Finding[];
}

export interface ValidationReporter {
  add(validation: Validation): void;
  end(): void;
}

export function jsonReporter(out: Output): ValidationReporter {
  return {
    add: (validation) =>
      out.json({ ...validation, findings: inFileOrder(validation.findings).map(findingToJson) }),
    end: () => undefined,
  };
}

function counted(findings: readonly Finding[]): string[] {
  return (['error', 'warning'] as const).flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count > 0 ? [plural(count, severity)] : [];
  });
}

export function textReporter(out: Output): ValidationReporter {
  let total = 0;
  let invalid = 0;
  const [good, bad] = [out.style.green('valid'), out.style.red('invalid')];
  return {
    add: ({ source, row, kind, valid, findings }) => {
      total++;
      if (!valid) invalid++;
      out.findings(findings, { source, asResult: !out.quiet });
      const details = [...(kind === 'unknown' ? [] : [kind]), ...counted(findings)].join(', ');
      const name = row === undefined ? source : `${source} row ${row}`;
      out.styled([`${valid ? good : bad} ${safeLine(name)} (${details})`]);
    },
    end: () => {
      if (total > 1) out.line(`${total} checked: ${total - invalid} valid, ${invalid} invalid`);
    },
  };
}
