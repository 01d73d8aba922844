import fc from 'fast-check';

const TELLING = [
  '<',
  '>',
  '&',
  '"',
  '{',
  '}',
  '[',
  ':',
  ',',
  ';',
  '\n',
  '\r',
  '\0',
  '-',
  '*a',
  '{{',
  '9999999999',
  '\xFF',
];

/** A good file with a few bytes changed, added, removed or repeated, or with its end cut off. */
export function mutationsOf(bytes) {
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom(...TELLING).map((text) => Buffer.from(text, 'latin1')),
    fc.nat(bytes.length).map((start) => bytes.subarray(start, start + 40)),
  );
  const removed = fc.oneof(
    { weight: 9, arbitrary: fc.nat(4) },
    { weight: 1, arbitrary: fc.nat(bytes.length) },
  );
  const edit = fc.tuple(fc.noBias(fc.nat(bytes.length)), removed, insertion);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (all, [at, count, added]) =>
          Buffer.concat([all.subarray(0, at), added, all.subarray(at + count)]),
        bytes,
      ),
    );
}
