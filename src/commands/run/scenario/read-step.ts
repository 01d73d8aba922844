import { OUTCOMES } from '../../../core/outcome.js';
import { scalar, type Scalar, type Value } from '../../../core/value.js';
import { listOf } from '../../../core/words.js';
import { QUEUES } from '../../../services/hub/vocabulary.js';
import {
  STEP_KINDS,
  type Condition,
  type Expectation,
  type Step,
  type StepKind,
} from './format.js';
import { readMatcher } from './matchers.js';
import { scalarsOf } from './references.js';
import type { Shapes } from './shapes.js';
import { readWords } from './words.js';

const OF_ANY_STEP = ['name', 'id', 'if', 'needs', 'always'] as const;
const OF_KIND = {
  run: ['input', 'file', 'profile', 'where', 'expect', 'capture', 'precheck'],
  wait: ['profile', 'where', 'expect', 'capture'],
  fault: [],
  sleep: [],
} as const;
const KEYS = [...OF_ANY_STEP, ...STEP_KINDS, ...OF_KIND.run];

/** The command that a kind of step stands for; its own words follow. */
const COMMANDS = { run: [], wait: ['hub', 'listen'], fault: ['sandbox', 'fault'] } as const;

function readConditions(value: Value | undefined, what: string, shapes: Shapes): Condition[] {
  return shapes.entries(value, what).map(({ key, value: wanted, place }) => ({
    path: key,
    matcher: readMatcher(wanted, key, shapes),
    place,
  }));
}

function readExpectation(value: Value | undefined, shapes: Shapes): Expectation {
  const keys = ['outcome', 'code', 'findings', 'rows', 'values', 'within'] as const;
  const short = value && value.type !== 'map';
  const given = short ? { outcome: value } : shapes.fields(value, 'expect', keys);
  const outcomes = shapes
    .texts(given.outcome, 'outcome')
    .flatMap((each) => shapes.choice(each, 'outcome', OUTCOMES) ?? []);
  return {
    outcomes: given.outcome || given.code ? outcomes : ['accepted'],
    codes: shapes.texts(given.code, 'code'),
    findings: shapes.texts(given.findings, 'findings'),
    rows: given.rows && readMatcher(given.rows, 'rows', shapes),
    values: readConditions(given.values, 'values', shapes),
    withinMs: shapes.span(given.within, 'within'),
    place: (given.outcome ?? given.code)?.place,
  };
}

function commandOf(kind: StepKind, action: Value, shapes: Shapes): Scalar[] {
  if (kind === 'sleep') return [];
  const words = readWords(action, kind, shapes);
  if (kind === 'run' && words[0]?.text === 'emsctl') words.shift();
  for (const word of kind === 'wait' ? words : []) {
    if (/^[-$]/.test(word.text)) break;
    shapes.choice(word, 'the queue', QUEUES);
  }
  return [...COMMANDS[kind].map((word) => scalar(word, action.place)), ...words];
}

export function readStep(value: Value, number: number, shapes: Shapes): Step | undefined {
  const what = `step ${number}`;
  if (value.type !== 'map') {
    return shapes.wrong(`${what} must hold names with values`, value.place, 'write - run: COMMAND');
  }
  const before = shapes.findings.length;
  const given = shapes.fields(value, what, KEYS);
  const [kind, second] = STEP_KINDS.filter((each) => given[each]);
  const action = kind && given[kind];
  if (!kind || !action) {
    if (shapes.findings.length > before) return undefined;
    return shapes.wrong(`${what} does nothing`, value.place, `give it ${listOf(STEP_KINDS)}`);
  }
  const keyPlace = (key: string): Step['place'] => value.keyPlaces?.get(key);
  if (second) shapes.wrong(`${what} has ${kind} and ${second}`, keyPlace(second), 'make two steps');
  for (const key of OF_KIND.run) {
    if (given[key] && !(OF_KIND[kind] as readonly string[]).includes(key)) {
      shapes.wrong(`a ${kind} step takes no ${key}`, keyPlace(key), 'leave it out');
    }
  }
  if (given.input && given.file) {
    shapes.wrong(`${what} has input and file`, keyPlace('file'), 'keep one of them');
  }
  const words = commandOf(kind, action, shapes);
  const usualName =
    kind === 'run'
      ? words.slice(0, 2).map(({ text }) => text)
      : [kind, ...scalarsOf(action).map(({ text }) => text.trim())];
  return {
    number,
    name: shapes.text(given.name, 'name')?.text.trim() ?? usualName.join(' '),
    id: shapes.text(given.id, 'id')?.text,
    kind,
    // The place of an alias is that of its anchor, in another step.
    place: (action.place?.offset ?? 0) < (value.place?.offset ?? 0) ? keyPlace(kind) : action.place,
    words,
    sleepMs: shapes.span(given.sleep, 'sleep'),
    input: given.input,
    file: shapes.text(given.file, 'file'),
    profile: shapes.text(given.profile, 'profile'),
    where: readConditions(given.where, 'where', shapes),
    expect: readExpectation(given.expect, shapes),
    captures: shapes.entries(given.capture, 'capture').flatMap(({ key, value: from, place }) => {
      const path = shapes.text(from, `the path of ${key}`);
      return path ? [{ name: shapes.name(key, place), path }] : [];
    }),
    if: shapes.text(given.if, 'if'),
    needs: shapes.texts(given.needs, 'needs'),
    always: shapes.boolean(given.always, 'always') ?? false,
    precheck: shapes.boolean(given.precheck, 'precheck') ?? true,
  };
}
