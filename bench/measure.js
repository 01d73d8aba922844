export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs the sides in turn, so that a busy moment of the machine falls on them all, and gives the
 * median of each figure that they return. A first round, not counted, fills the caches.
 */
export async function sideBySide(rounds, sides, { warmUp = true } = {}) {
  const results = sides.map(() => []);
  if (warmUp) for (const side of sides) await side();
  for (let round = 0; round < rounds; round++) {
    for (const [index, side] of sides.entries()) results[index].push(await side());
  }
  const mediansOf = (runs) => ({
    ms: median(runs.map(({ ms }) => ms)),
    megabytes: median(runs.map(({ megabytes }) => megabytes)),
  });
  return results.map(mediansOf);
}

/** Passes on a run only if its output shows the work done: `pattern`, exactly `count` times. */
export function showing(run, pattern, count = 1) {
  const found = `${run.stdout}\n${run.stderr}`.match(new RegExp(pattern, 'gm'))?.length ?? 0;
  if (found === count) return run;
  throw new Error(`${run.command} showed ${pattern} ${found} times, not ${count}`);
}
