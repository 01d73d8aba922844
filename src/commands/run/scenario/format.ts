import type { Outcome } from '../../../core/outcome.js';
import type { Place } from '../../../core/source.js';
import type { Scalar, Value } from '../../../core/value.js';
import type { Matcher } from './matchers.js';

/** docs/scenarios.md describes the format. */
export const SCENARIO_VERSION = 1;

/** How long a `wait` step waits, unless it says otherwise. */
export const WAIT_MS = 30_000;

export interface Variable {
  name: string;
  place?: Place;
  help?: string;
  default?: Value;
  /** The default against the sandbox. */
  sandbox?: Value;
  /** Masked in every report. */
  secret: boolean;
}

/** What must hold at a path of a command's `--json` output. */
export interface Condition {
  path: string;
  matcher: Matcher;
  place?: Place;
}

export interface Expectation {
  /** Any one of them. Empty: any outcome, as long as the code is right. */
  outcomes: Outcome[];
  codes: Scalar[];
  /** Codes that must be among the findings. */
  findings: Scalar[];
  rows?: Matcher;
  values: Condition[];
  withinMs?: number;
  place?: Place;
}

export const STEP_KINDS = ['run', 'wait', 'fault', 'sleep'] as const;
export type StepKind = (typeof STEP_KINDS)[number];

export interface Step {
  /** From 1. */
  number: number;
  name: string;
  id?: string;
  kind: StepKind;
  place?: Place;
  /** The command line after `emsctl`, with its variables still in it. Empty for `sleep`. */
  words: Scalar[];
  sleepMs?: number;
  input?: Value;
  file?: Scalar;
  profile?: Scalar;
  /** Only the rows of the output that fit these count. */
  where: Condition[];
  expect: Expectation;
  captures: { name: string; path: Scalar }[];
  /** The variable without which it is skipped. */
  if?: Scalar;
  /** The ids of the steps that must have passed. */
  needs: Scalar[];
  always: boolean;
  /** Whether its message is built once before anything is sent. */
  precheck: boolean;
}

export interface Scenario {
  name: string;
  description?: string;
  /** As it is shown in reports. */
  file: string;
  /** What a step's `file` is relative to. */
  folder: string;
  refusesProduction: boolean;
  keepGoing: boolean;
  /** By setting key, for each step whose command has that setting. */
  settings: Map<string, string>;
  variables: Variable[];
  steps: Step[];
}
