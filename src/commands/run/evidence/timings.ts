import type { RunResult } from '../results.js';

export interface Timing {
  /** Such as `smureg save`. */
  operation: string;
  answers: number;
  fastestMs: number;
  medianMs: number;
  slowestMs: number;
}

/** How long the services took to answer, for each operation. */
export function timingsOf({ steps }: RunResult): Timing[] {
  const durations = new Map<string, number[]>();
  for (const { service, operation, durationMs } of steps.flatMap(({ exchanges }) => exchanges)) {
    const name = `${service} ${operation}`;
    if (durationMs !== undefined) durations.set(name, [...(durations.get(name) ?? []), durationMs]);
  }
  return [...durations].map(([operation, all]) => {
    const sorted = all.toSorted((a, b) => a - b);
    const at = (index: number): number => sorted.at(index) ?? 0;
    const middle = (sorted.length - 1) / 2;
    const medianMs = Math.round((at(Math.floor(middle)) + at(Math.ceil(middle))) / 2);
    return { operation, answers: sorted.length, fastestMs: at(0), medianMs, slowestMs: at(-1) };
  });
}
