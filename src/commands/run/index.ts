import { Option, type Command } from 'commander';
import { decodeText } from '../../codecs/text.js';
import { readUserFile } from '../../store/files.js';
import { formatOption } from '../ci-formats/option.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, collect, examples } from '../options.js';
import { STEP_SETTINGS } from './settings.js';

const USUAL_SETTINGS = ['endpoint', 'timeout', 'ca'];

async function act(context: Context, name: string | undefined, flags: Flags): Promise<void> {
  if (name === undefined) return (await import('./plan.js')).listBuiltIn(context);
  if (!flags.show) return (await import('./start.js')).runScenario(context, name, flags);
  const { pathOfScenario } = await import('./load.js');
  context.out.data(decodeText(readUserFile(pathOfScenario(name))).text);
}

export function define(command: Command, context: Context): void {
  command
    .description(
      'Run scripted exchanges and hold each against what is expected. The whole scenario is ' +
        'checked before anything is sent.',
    )
    .argument('[scenario]', 'a YAML file or a built-in suite; none lists the suites')
    .option('--var <name=value>', 'set a variable; repeat it for each', collect)
    .option('--vars <file>', 'take variables from a YAML or JSON file')
    .option('--seed <text>', 'make generated values repeatable')
    .option('--keep-going', 'go on after a step has failed')
    .option('--evidence <dir>', 'write results, timings and exchanges, with an HTML report')
    .addOption(
      new Option('--dry-run', 'check it, show its variables and steps, send nothing').conflicts([
        'evidence',
        'format',
      ]),
    )
    .option('--show', 'print its YAML, to start a scenario of your own')
    .option('--live', 'allow production; the built-in suites never do');
  const specs = STEP_SETTINGS.map((spec) => ({
    ...spec,
    advanced: !USUAL_SETTINGS.includes(spec.key),
  }));
  addOutputOptions(addSettingOptions(command, context, specs))
    .addOption(formatOption())
    .action((name: string | undefined, flags: Flags) => act(context, name, flags));
  examples(command, [
    'sandbox run -- emsctl run crash',
    'run smureg -p acc --var unitId=MUG1 --evidence evidence/smureg',
    'run ours.yaml --vars test-data.yaml --format junit > results.xml',
    'run emsr --show > ours.yaml',
  ]);
}
