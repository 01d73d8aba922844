import { resolve } from 'node:path';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import { Random } from '../../core/random.js';
import { variableOf } from '../../core/settings.js';
import { scalar, type Value } from '../../core/value.js';
import { didYouMean, listOf, looseKey, quote } from '../../core/words.js';
import { GENERATORS as SMUREG } from '../../services/smureg/generators.js';
import type { Context, Flags } from '../context.js';
import { readInput } from '../read-input.js';
import type { Scenario, Variable } from './scenario/format.js';
import { scalarsOf } from './scenario/references.js';
import { Variables } from './variables.js';

const JSON_SCALAR = { number: /^-?(0|[1-9]\d*)(\.\d+)?$/, boolean: /^(true|false)$/ } as const;

/** Text from a flag or the environment takes the type of the default that it replaces. */
function typedLike(text: string, { default: usual, sandbox }: Variable): Value {
  const model = usual ?? sandbox;
  const as = model?.type === 'scalar' ? model.as : undefined;
  const fits = (as === 'number' || as === 'boolean') && JSON_SCALAR[as].test(text);
  return scalar(text, undefined, fits ? as : 'string');
}

/** `--var`, then the environment, then `--vars`. */
async function givenValues(
  context: Context,
  { variables }: Scenario,
  flags: Flags,
): Promise<Map<string, Value>> {
  const names = variables.map(({ name }) => name);
  const named = (typed: string): Variable | undefined =>
    variables.find(({ name }) => name === typed) ??
    variables.find(({ name }) => looseKey(name) === looseKey(typed));
  const hintFor = (typed: string): string =>
    didYouMean(typed, names) ?? `the scenario has ${listOf(names, 'and') || 'none'}`;
  const given = new Map<string, Value>();

  if (typeof flags.vars === 'string') {
    const document = await readInput(context, flags.vars);
    if (!('value' in document) || document.value.type !== 'map') {
      throw new UsageError(`${document.name} holds no variables`, 'write name: value lines');
    }
    for (const [key, value] of document.value.entries) {
      const variable = named(key);
      const details = { place: document.value.keyPlaces?.get(key), hint: hintFor(key) };
      if (variable) given.set(variable.name, value);
      else {
        const message = `no variable is named ${quote(key)}`;
        throw new InvalidInputError(error('scenario/variable', message, details));
      }
    }
  }
  for (const variable of variables) {
    const text = context.io.env[variableOf(`var.${variable.name}`)];
    if (text) given.set(variable.name, typedLike(text, variable));
  }
  for (const pair of (flags.var ?? []) as string[]) {
    const [, key, text = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!key) throw new UsageError(`--var cannot be ${quote(pair)}`, 'write --var name=value');
    const variable = named(key);
    if (!variable) throw new UsageError(`no variable is named ${quote(key)}`, hintFor(key));
    given.set(variable.name, typedLike(text, variable));
  }
  return given;
}

/** The variables as they stand before the first step. One with no value at all is left unset. */
export async function startVariables(
  context: Context,
  scenario: Scenario,
  flags: Flags,
  inSandbox: boolean,
): Promise<Variables> {
  const given = await givenValues(context, scenario, flags);
  const random = new Random(flags.seed as string | undefined);
  // Beside those of every template. `{{now}}` stays UTC, whichever service gets it.
  const generators = Object.fromEntries(
    Object.entries(SMUREG).filter(([name]) => name === 'eventNumber'),
  );
  const variables = new Variables({ generators, random });
  variables.set('sandbox', scalar(String(inSandbox), undefined, 'boolean'));
  variables.set('scenarioFolder', scalar(resolve(scenario.folder)));
  for (const variable of scenario.variables) {
    const { name } = variable;
    if (variable.secret) variables.keepSecret(name);
    const value = given.get(name);
    const usual = (inSandbox ? variable.sandbox : undefined) ?? variable.default;
    if (value) {
      variables.given.add(name);
      variables.set(name, value);
    } else if (usual && variables.missingIn(scalarsOf(usual)).length === 0) {
      variables.set(name, variables.value(usual));
    }
  }
  return variables;
}
