import { error, type Finding } from '../../../core/findings.js';
import type { Scalar, Value } from '../../../core/value.js';
import { didYouMean, quote } from '../../../core/words.js';
import type { Scenario, Step } from './format.js';
import { placeWithin } from './words.js';

/** `${name}`. A second `$` in front makes it plain text. */
export const REFERENCE = /(?<!\$)\$\{([^{}]*)\}/g;

/** Every scenario has these. */
const GIVEN_VARIABLES = ['sandbox', 'scenarioFolder'];

export function scalarsOf(value: Value | undefined): Scalar[] {
  if (!value) return [];
  if (value.type === 'scalar') return [value];
  return (value.type === 'list' ? value.items : [...value.entries.values()]).flatMap(scalarsOf);
}

export const namesIn = (texts: readonly Scalar[]): string[] =>
  texts.flatMap(({ text }) => [...text.matchAll(REFERENCE)].map(([, name = '']) => name));

/** The texts that make a step's command line and input. */
export function commandTextsOf({ words, input, file, profile }: Step): Scalar[] {
  return [...words, ...[input, file, profile].flatMap(scalarsOf)];
}

/** Every text of a step in which variables are filled in. */
export function textsOf(step: Step): Scalar[] {
  const { codes, findings, rows = [], values } = step.expect;
  const tests = [...rows, ...[...step.where, ...values].flatMap(({ matcher }) => matcher)];
  return [
    ...commandTextsOf(step),
    ...codes,
    ...findings,
    ...tests.flatMap(({ operands }) => operands),
  ];
}

/** Variables and steps that are named before they exist, or that never do. */
export function referenceFindings({ variables, steps }: Scenario): Finding[] {
  const findings: Finding[] = [];
  const known = new Set(GIVEN_VARIABLES);
  const use = (name: string, place: Scalar['place']): void => {
    if (known.has(name)) return;
    const later = steps.find(({ captures }) => captures.some((each) => each.name === name));
    const hint = later
      ? `step ${later.number} captures it, which is too late`
      : (didYouMean(name, known) ?? 'declare it above under variables; $${ is a plain ${');
    findings.push(
      error('scenario/variable', `no variable is named ${quote(name)} here`, { place, hint }),
    );
  };
  const useAll = (texts: readonly Scalar[]): void => {
    for (const text of texts) {
      for (const name of namesIn([text])) use(name, placeWithin(text.place, `\${${name}}`));
    }
  };
  const define = (name: string, place: Scalar['place']): void => {
    known.add(name);
    if (!GIVEN_VARIABLES.includes(name)) return;
    const hint = 'choose another name';
    findings.push(error('scenario/variable', `${name} is set by emsctl`, { place, hint }));
  };

  for (const variable of variables) {
    useAll([variable.default, variable.sandbox].flatMap(scalarsOf));
    define(variable.name, variable.place);
  }
  const ids = new Set<string>();
  for (const step of steps) {
    useAll(textsOf(step));
    if (step.if) use(step.if.text, step.if.place);
    for (const { text, place } of step.needs) {
      if (ids.has(text)) continue;
      const hint = didYouMean(text, ids) ?? `give an earlier step id: ${text}`;
      const message = `no earlier step has the id ${quote(text)}`;
      findings.push(error('scenario/schema', message, { place, hint }));
    }
    if (step.id !== undefined && ids.has(step.id)) {
      const message = `two steps have the id ${quote(step.id)}`;
      findings.push(error('scenario/schema', message, { place: step.place, hint: 'rename one' }));
    }
    if (step.id !== undefined) ids.add(step.id);
    for (const { name, path } of step.captures) define(name, path.place);
  }
  return findings;
}
