/** One code that `emsctl explain` knows: a service's error, or one of our findings. */
export interface CatalogueEntry {
  /** As typed after `explain`: `SOA-03006`, `smureg:300`, `xml/doctype`. */
  code: string;
  title: string;
  meaning: string;
  action: string;
  /** Whether sending again can help, in a sentence. Absent for findings. */
  retry?: string;
  /** Fragments of the service's own error texts, by which a pasted message finds this entry. */
  phrases?: readonly string[];
}

export type CatalogueRow = readonly [
  code: string,
  title: string,
  meaning: string,
  action: string,
  retry?: string,
];

export function entriesFrom(rows: readonly CatalogueRow[]): CatalogueEntry[] {
  return rows.map(([code, title, meaning, action, retry]) => ({
    code,
    title,
    meaning,
    action,
    retry,
  }));
}
