import { entriesFrom, type CatalogueEntry } from '../core/catalogue.js';

/** What `emsctl run` finds wrong with a scenario, or with the outcome of a step. */
export const SCENARIO_CATALOGUE: readonly CatalogueEntry[] = entriesFrom([
  [
    'scenario/version',
    'Wrong scenario version',
    'The scenario states no version of its format, or one that this emsctl does not know.',
    'Start the file with version: 1, or upgrade emsctl.',
  ],
  [
    'scenario/schema',
    'Not the form of a scenario',
    'A key is unknown, misplaced or has a value of the wrong kind.',
    'Correct the line that the finding names. emsctl run crash --show prints an example.',
  ],
  [
    'scenario/variable',
    'Unknown variable',
    'A name is used that is neither declared above nor captured by an earlier step.',
    'Declare it under variables, or capture it earlier.',
  ],
  [
    'scenario/command',
    'Wrong command in a step',
    "A step's command, flag, file or setting is not one that emsctl can use.",
    'Correct the step. If it builds only after an earlier step has run, give it precheck: false.',
  ],
  [
    'scenario/expectation',
    'Expectation not met',
    'A step ended with another outcome, code or value than the scenario expects.',
    'Read the request and the answer with emsctl log show, or in the report of --evidence.',
  ],
]);
