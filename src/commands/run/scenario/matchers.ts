import { errorMessage } from '../../../core/errors.js';
import { scalar, type Scalar, type Value } from '../../../core/value.js';
import { listOf } from '../../../core/words.js';
import type { Shapes } from './shapes.js';

const OPERATORS = [
  'oneOf',
  'not',
  'contains',
  'matches',
  'atLeast',
  'atMost',
  'count',
  'exists',
] as const;
type Operator = (typeof OPERATORS)[number];

/** Tests that must all hold. A plain value or a list is `oneOf`. */
export type Matcher = { operator: Operator; operands: Scalar[] }[];

/** Fills the variables in an operand; `escape` is applied to their values. */
export type Fill = (operand: Scalar, escape?: (value: string) => string) => string;

const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const REFERENCE = /\$\{\w+\}/g;

const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function readOperands(operator: Operator, value: Value, shapes: Shapes): Scalar[] {
  if (operator === 'oneOf' || operator === 'not') {
    return value.type === 'scalar' ? [value] : shapes.texts(value, operator);
  }
  if (operator === 'exists') return [scalar(String(shapes.boolean(value, operator)))];
  const operand = shapes.text(value, operator);
  if (!operand) return [];
  const sample = operand.text.replace(REFERENCE, '1');
  if (operator === 'matches') {
    try {
      new RegExp(sample);
    } catch (thrown) {
      const why = errorMessage(thrown).split(': ').at(-1)?.toLowerCase();
      shapes.wrong(
        `the pattern cannot be read: ${why}`,
        value.place,
        'for plain text use contains',
      );
    }
  } else if (operator !== 'contains' && !NUMBER.test(sample)) {
    shapes.wrong(`${operator} must be a number`, value.place);
  }
  return [operand];
}

export function readMatcher(value: Value, what: string, shapes: Shapes): Matcher {
  if (value.type !== 'map') {
    return [{ operator: 'oneOf', operands: readOperands('oneOf', value, shapes) }];
  }
  if (value.entries.size === 0) shapes.wrong(`${what} tests nothing`, value.place, 'give a value');
  return Object.entries(shapes.fields(value, `the test of ${what}`, OPERATORS)).map(
    ([key, operand]) => ({
      operator: key as Operator,
      operands: readOperands(key as Operator, operand, shapes),
    }),
  );
}

/** What is at a path such as `data.items[0].id`. `*` stands for each item of a list. */
export function valuesAt(root: unknown, path: string): unknown[] {
  let found = [root];
  for (const step of path.split(/[.[\]]+/).filter(Boolean)) {
    found = found.flatMap((each) => {
      if (typeof each !== 'object' || each === null) return [];
      if (step === '*') return Object.values(each) as unknown[];
      return Object.hasOwn(each, step) ? [(each as Record<string, unknown>)[step]] : [];
    });
  }
  return found.filter((each) => each !== undefined && each !== null);
}

export const asText = (actual: unknown): string =>
  typeof actual === 'string' ? actual : JSON.stringify(actual);

/** Text is compared as typed, so that 0123 is not 123; a number as a number. */
function equals(actual: unknown, wanted: string): boolean {
  if (typeof actual === 'number') return NUMBER.test(wanted) && actual === Number(wanted);
  return asText(actual) === wanted;
}

const asNumber = (actual: unknown): number => (NUMBER.test(asText(actual)) ? Number(actual) : NaN);

function holds({ operator, operands }: Matcher[number], found: unknown[], fill: Fill): boolean {
  const wanted = operands.map((each) =>
    fill(each, operator === 'matches' ? escapePattern : undefined),
  );
  const [first = ''] = wanted;
  const isWanted = (actual: unknown): boolean => wanted.some((each) => equals(actual, each));
  switch (operator) {
    case 'oneOf':
      return found.length > 0 ? found.some(isWanted) : operands.some(({ as }) => as === 'null');
    case 'not':
      // A misspelt path must not pass.
      return found.length > 0 && !found.some(isWanted);
    case 'exists':
      return String(found.length > 0) === first;
    case 'contains':
      return found.some((actual) =>
        Array.isArray(actual) ? actual.some(isWanted) : asText(actual).includes(first),
      );
    case 'matches':
      return found.some((actual) => new RegExp(first).test(asText(actual)));
    case 'count':
      return found.some((actual) => Array.isArray(actual) && actual.length === Number(first));
    case 'atLeast':
      return found.some((actual) => asNumber(actual) >= Number(first));
    case 'atMost':
      return found.some((actual) => asNumber(actual) <= Number(first));
  }
}

export function matches(matcher: Matcher, found: unknown[], fill: Fill): boolean {
  const all = (values: unknown[]): boolean => matcher.every((test) => holds(test, values, fill));
  // Under `*`, one and the same item has to pass every test.
  return all(found) && (found.length < 2 || found.some((each) => all([each])));
}

const PHRASES: Record<Exclude<Operator, 'exists'>, string> = {
  oneOf: '',
  not: 'not ',
  contains: 'something that contains ',
  matches: 'something that matches ',
  atLeast: 'at least ',
  atMost: 'at most ',
  count: 'a list of ',
};

export function describeMatcher(matcher: Matcher, fill: Fill): string {
  const parts = matcher.map(({ operator, operands }) => {
    const texts = operands.map((each) => (each.as === 'null' ? 'nothing' : fill(each) || '""'));
    if (operator === 'exists') return texts[0] === 'true' ? 'any value' : 'nothing';
    return PHRASES[operator] + listOf(texts);
  });
  return listOf(parts, 'and');
}
