import type { Finding } from './findings.js';

export type ReportRow = readonly [label: string, value: string | undefined];

export interface ReportTable {
  headers: readonly string[];
  rows: readonly (readonly string[])[];
}

/** Rows without a value, and sections left with nothing, are not shown. */
export interface ReportSection {
  title?: string;
  rows?: readonly ReportRow[];
  table?: ReportTable;
  text?: string;
}

/** Something explained for a person, free of any terminal concern. */
export interface Report {
  title: string;
  sections: readonly ReportSection[];
  /** The same content for `--json`. */
  data: Record<string, unknown>;
  findings?: Finding[];
}
