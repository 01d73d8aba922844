import { findingToJson, inFileOrder, type Finding } from '../../core/findings.js';
import { plural } from '../../core/words.js';
import type { Output } from '../../terminal/output.js';
import { safeLine } from '../../terminal/safe-text.js';
import type { CiCase } from '../ci-formats/case.js';
import type { CiFormat } from '../ci-formats/option.js';
import type { Flags } from '../context.js';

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

function jsonReporter(out: Output): ValidationReporter {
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

function textReporter(out: Output): ValidationReporter {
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

async function ciReporter(out: Output, format: CiFormat): Promise<ValidationReporter> {
  const write = await (await import('../ci-formats/writer.js')).writerFor(format);
  const startedAt = new Date().toISOString();
  const cases: CiCase[] = [];
  return {
    add: ({ source, row, kind, valid, findings }) =>
      cases.push({
        name: row === undefined ? source : `${source} row ${row}`,
        group: kind,
        file: source,
        status: valid ? 'passed' : 'failed',
        findings: inFileOrder(findings).map(findingToJson),
      }),
    end: () => {
      out.data(write({ title: 'emsctl validate', startedAt, cases }));
      const invalid = cases.filter(({ status }) => status === 'failed').length;
      out.note(`${cases.length} checked: ${cases.length - invalid} valid, ${invalid} invalid`);
    },
  };
}

export async function reporterFor(out: Output, { format }: Flags): Promise<ValidationReporter> {
  if (format) return ciReporter(out, format as CiFormat);
  return out.asJson ? jsonReporter(out) : textReporter(out);
}
