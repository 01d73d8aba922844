import { isAbsolute, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { CommanderError, type Command } from 'commander';
import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import { flagOf } from '../../core/settings.js';
import type { Place } from '../../core/source.js';
import { camelCase, didYouMean, listOf, quote } from '../../core/words.js';
import { findService } from '../../services/registry.js';
import type { Service } from '../../services/service.js';
import { Context, type Flags } from '../context.js';
import { createProgram } from '../main.js';
import type { Run } from './run.js';
import { WAIT_MS, type Step } from './scenario/format.js';
import { STEP_SETTINGS } from './settings.js';
import { inputOf, type StepInput } from './step-input.js';
import type { Variables } from './variables.js';

/** Stands for a value that an earlier step has yet to capture. */
export const NOT_YET_KNOWN = 'NOTYETKNOWN';

/** They would change what the checks before the run looked at, or never end. */
const NO_STEPS = /^(run|demo|completion|sandbox (start|run|stop)|profile (add|set|use|remove))$/;

const FLAGS_REFUSED: Record<string, string> = {
  '--live': 'whoever runs the scenario decides: emsctl run --live',
  '--interactive': 'give the values as input or as variables',
  '-i': 'give the values as input or as variables',
  '--help': 'leave it out',
  '-h': 'leave it out',
};

/** A step's command, filled in and accepted by the command's own parser. */
export interface CommandLine {
  /** Such as `smureg save`. */
  name: string;
  /** What the scenario wrote, for reports. */
  shown: string[];
  /** With the flags that `run` adds. */
  argv: string[];
  flags: Flags;
  /** The interface whose command it is. */
  service?: Service;
  /** Whether it sends or receives. */
  contacts: boolean;
  hasDryRun: boolean;
  input?: StepInput;
}

function mistake(message: string, place: Place | undefined, hint?: string): InvalidInputError {
  return new InvalidInputError(error('scenario/command', message, { place, hint }));
}

async function findCommand(
  { context }: Run,
  { words, place }: Step,
): Promise<{ program: Command; command: Command; depth: number }> {
  const silence = new Writable({ write: (_, __, done) => done() });
  const io = { stdin: Readable.from([]), stdout: silence, stderr: silence, env: context.io.env };
  const program = await createProgram(new Context([], io), (name) => name === words[0]?.text);
  let [command, depth] = [program, 0];
  for (; command.commands.length > 0; depth++) {
    const word = words[depth];
    const names = command.commands.map((each) => each.name());
    const next = command.commands.find((each) => each.name() === word?.text);
    const parent = ['emsctl', ...words.slice(0, depth).map(({ text }) => text)].join(' ');
    if (!word) throw mistake(`${parent} needs a command`, place, `add ${listOf(names)}`);
    if (!next) {
      const hint = didYouMean(word.text, names) ?? `it has ${listOf(names, 'and')}`;
      throw mistake(`${parent} has no command ${quote(word.text)}`, word.place, hint);
    }
    command = next;
  }
  return { program, command, depth };
}

const takes = (command: Command, flag: string): boolean =>
  command.options.some(({ long }) => long === `--${flag}`);

/** The scenario's settings, with those given to `run` over them. */
function settingFlags({ scenario, flags }: Run, command: Command): string[] {
  return STEP_SETTINGS.flatMap((spec) => {
    const flag = flagOf(spec) ?? '';
    const value = flags[camelCase(flag)] ?? scenario.settings.get(spec.key);
    if (value === undefined || !takes(command, flag)) return [];
    if (spec.type !== 'boolean') return [`--${flag}=${String(value)}`];
    return [/^(true|yes|on|1)$/i.test(String(value)) ? `--${flag}` : `--no-${flag}`];
  });
}

/** Runs the command's parser without its action. */
async function parse(
  program: Command,
  command: Command,
  argv: string[],
  step: Step,
): Promise<Flags> {
  for (const each of [...command.options, ...command.registeredArguments]) {
    const original = each.parseArg?.bind(each);
    if (!original) continue;
    each.parseArg = <T>(text: string, earlier: T): T =>
      text.includes(NOT_YET_KNOWN) ? earlier : original(text, earlier);
  }
  try {
    command.action(() => undefined);
    await program.parseAsync(argv, { from: 'user' });
    return command.opts();
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) throw thrown;
    const [message = '', suggestion] = thrown.message.replace(/^error: /, '').split('\n');
    const named: string[] = message.match(/(?<=[' ])--?\w[\w-]*/g) ?? [];
    const word = step.words.find(({ text }) => named.includes(text.split('=')[0] ?? ''));
    const hint =
      suggestion?.replace(/^\(D(.*)\)$/, 'd$1') ??
      `see emsctl ${argv.slice(0, command.parent === program ? 1 : 2).join(' ')} --help`;
    throw mistake(message, word?.place ?? step.place, hint);
  }
}

/** Throws an InvalidInputError that points into the scenario when the command is wrong. */
export async function commandLineOf(
  run: Run,
  step: Step,
  variables: Variables,
): Promise<CommandLine> {
  const { program, command, depth } = await findCommand(run, step);
  const words = step.words.map((word) => variables.text(word));
  const [path, own] = [words.slice(0, depth), words.slice(depth)];
  const name = path.join(' ');
  if (NO_STEPS.test(name)) {
    throw mistake(`${name} cannot be a step`, step.place, 'run it before or after the scenario');
  }
  for (const { text, place } of step.words) {
    if (Object.hasOwn(FLAGS_REFUSED, text)) {
      throw mistake(`a step cannot have ${text}`, place, FLAGS_REFUSED[text]);
    }
  }
  const file = step.file && variables.text(step.file);
  const source = file && (isAbsolute(file) ? file : join(run.scenario.folder, file));
  const given = step.input && !own.includes('-') ? ['-'] : source ? [source] : [];
  const profile = step.profile && variables.text(step.profile);
  const shown = [...path, ...given, ...own, ...(profile ? ['-p', profile] : [])];
  const added = [
    ...(takes(command, 'json') ? ['--json'] : []),
    ...(run.flags.live && takes(command, 'live') ? ['--live'] : []),
    ...settingFlags(run, command),
    ...(step.kind === 'wait'
      ? ['--count=1', `--timeout=${step.expect.withinMs ?? WAIT_MS}ms`]
      : []),
  ];
  // Of two flags the later wins, so the step's own come last.
  const argv = [...path, ...added, ...shown.slice(depth)];
  const flags = await parse(program, command, argv, step);
  return {
    name,
    shown,
    argv,
    flags,
    service: findService(path[0] ?? ''),
    contacts: takes(command, 'live') && !flags.dryRun,
    hasDryRun: takes(command, 'dry-run'),
    input: step.input && inputOf(step.input, variables),
  };
}
