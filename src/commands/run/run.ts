import type { Io } from '../../terminal/output.js';
import type { Context, Flags } from '../context.js';
import type { Scenario } from './scenario/format.js';
import type { Variables } from './variables.js';

/** One run of a scenario. */
export interface Run {
  /** That of `emsctl run` itself, as are the flags. */
  context: Context;
  flags: Flags;
  scenario: Scenario;
  variables: Variables;
  profile?: string;
  /** What that profile says it points at. */
  environment?: string;
  /** The steps' environment, in which that profile is selected. */
  env: Io['env'];
  /** What a person typed for one step, so that the next need not ask again. */
  secrets: Map<string, Promise<string>>;
}
