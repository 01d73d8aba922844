import { basename, dirname } from 'node:path';
import type { Document } from '../../../codecs/document.js';
import { InvalidInputError, UsageError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import { checkSetting } from '../../../core/settings.js';
import type { Value, ValueMap } from '../../../core/value.js';
import { didYouMean, quote } from '../../../core/words.js';
import { STEP_SETTINGS } from '../settings.js';
import { SCENARIO_VERSION, type Scenario, type Variable } from './format.js';
import { readStep } from './read-step.js';
import { referenceFindings } from './references.js';
import { isNull, Shapes } from './shapes.js';

const KEYS = [
  'version',
  'name',
  'description',
  'production',
  'keepGoing',
  'settings',
  'variables',
  'steps',
] as const;

function rootOf(document: Document): ValueMap {
  const value = 'value' in document ? document.value : undefined;
  if (value?.type === 'map' && ['steps', 'version'].some((key) => value.entries.has(key))) {
    return value;
  }
  const hint = 'a scenario is YAML with a version and steps; see one with emsctl run crash --show';
  const message = `${document.name} is not a scenario`;
  throw new InvalidInputError(error('scenario/schema', message, { place: value?.place, hint }));
}

function checkVersion(root: ValueMap): void {
  const version = root.entries.get('version');
  const text = version?.type === 'scalar' ? version.text : undefined;
  if (text === String(SCENARIO_VERSION)) return;
  const [message, hint] =
    Number(text) > SCENARIO_VERSION
      ? [`version ${text} is for a newer emsctl`, 'upgrade emsctl to run it']
      : ['the scenario does not state its version', `start it with version: ${SCENARIO_VERSION}`];
  const place = (version ?? root).place;
  throw new InvalidInputError(error('scenario/version', message, { place, hint }));
}

function readVariables(value: Value | undefined, shapes: Shapes): Variable[] {
  return shapes.entries(value, 'variables').map(({ key, value: given, place }) => {
    const about = { name: shapes.name(key, place), place };
    if (given.type !== 'map') {
      return { ...about, default: isNull(given) ? undefined : given, secret: false };
    }
    const keys = ['help', 'default', 'sandbox', 'secret'] as const;
    const fields = shapes.fields(given, `the variable ${key}`, keys);
    return {
      ...about,
      help: shapes.text(fields.help, 'help')?.text,
      default: fields.default,
      sandbox: fields.sandbox,
      secret: shapes.boolean(fields.secret, 'secret') ?? false,
    };
  });
}

function readSettings(value: Value | undefined, shapes: Shapes): Map<string, string> {
  const settings = new Map<string, string>();
  for (const { key, value: given, place } of shapes.entries(value, 'settings')) {
    const spec = STEP_SETTINGS.find((each) => each.key === key);
    const text = shapes.text(given, key)?.text;
    if (!spec) {
      const keys = STEP_SETTINGS.map((each) => each.key);
      shapes.wrong(`no setting is named ${quote(key)}`, place, didYouMean(key, keys));
    } else if (text !== undefined) {
      try {
        checkSetting(spec, text, key);
        settings.set(key, text);
      } catch (thrown) {
        if (!(thrown instanceof UsageError)) throw thrown;
        shapes.wrong(thrown.message, given.place, thrown.hint);
      }
    }
  }
  return settings;
}

/** Throws an InvalidInputError with every mistake that the file alone shows. */
export function readScenario(document: Document, path: string): Scenario {
  const root = rootOf(document);
  checkVersion(root);
  const shapes = new Shapes();
  const given = shapes.fields(root, 'a scenario', KEYS);
  const items = given.steps?.type === 'list' ? given.steps.items : [];
  if (items.length === 0) {
    const hint = 'write steps:, and under it - run: COMMAND for each';
    shapes.wrong('the scenario has no list of steps', (given.steps ?? root).place, hint);
  }
  const scenario: Scenario = {
    name: shapes.text(given.name, 'name')?.text.trim() ?? basename(document.name),
    description: shapes.text(given.description, 'description')?.text.trim(),
    file: document.name,
    folder: dirname(path),
    refusesProduction: shapes.choice(given.production, 'production', ['never']) === 'never',
    keepGoing: shapes.boolean(given.keepGoing, 'keepGoing') ?? false,
    settings: readSettings(given.settings, shapes),
    variables: readVariables(given.variables, shapes),
    steps: items.flatMap((item, index) => readStep(item, index + 1, shapes) ?? []),
  };
  // A step that could not be read may be the one that captures what others use.
  const whole = scenario.steps.length === items.length;
  const findings = [...shapes.findings, ...(whole ? referenceFindings(scenario) : [])];
  if (findings.length > 0) throw new InvalidInputError(findings);
  return scenario;
}
