import { Command, CommanderError } from 'commander';
import {
  errorMessage,
  InterruptedError,
  InvalidInputError,
  UsageError,
  VerdictError,
} from '../core/errors.js';
import { EXIT_CODES } from '../core/outcome.js';
import { VERSION } from '../core/version.js';
import type { Io } from '../terminal/output.js';
import { safeText } from '../terminal/safe-text.js';
import { Context } from './context.js';
import { GROUPS } from './groups.js';
import { HELP_LAYOUT } from './help-layout.js';
import { examples } from './options.js';
import type { Overseer } from './overseer.js';

/** Lets `emsctl -p acc smureg save` mean `emsctl smureg save -p acc`. */
function withLeadingFlagsMoved(argv: readonly string[]): string[] {
  let count = 0;
  for (;;) {
    if (/^(-p|--profile)$/.test(argv[count] ?? '')) count += 2;
    else if (/^(--json|-q|--quiet|-v|--verbose|--profile=.*)$/.test(argv[count] ?? '')) count++;
    else break;
  }
  const rest = argv.slice(count);
  const end = rest.includes('--') ? rest.indexOf('--') : rest.length;
  return rest.toSpliced(end, 0, ...argv.slice(0, count));
}

/** The command tree, with the code of the groups that `wanted` picks and only the names of others. */
export async function createProgram(
  context: Context,
  wanted: (group: string) => boolean,
): Promise<Command> {
  const { io, out } = context;
  const program = new Command('emsctl')
    .description('Build, validate, sign, send and explain emergency-service messages.')
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand(false)
    .configureHelp(HELP_LAYOUT)
    .exitOverride()
    .enablePositionalOptions()
    .configureOutput({
      writeOut: (text) => out.data(text),
      writeErr: (text) => out.alert([safeText(text).trimEnd()]),
      // Help has no colours, and commander would open process.stdout to ask.
      getOutHasColors: () => false,
      getOutHelpWidth: () => Math.min(io.stdout.columns || 80, 100),
    })
    .hook('preAction', (_, command) => {
      const { json, quiet, verbose } = command.opts<Record<string, boolean | undefined>>();
      Object.assign(out, { asJson: !!json, quiet: !!quiet, verbose: !!verbose });
    });
  examples(program, [
    'demo',
    'sandbox run -- emsctl smureg save --template smureg/intervention',
    'validate messages/',
    'explain SOA-03006',
  ]);
  for (const [heading, groups] of Object.entries(GROUPS)) {
    for (const { name, summary, load } of groups) {
      const command = program
        .command(name)
        .summary(summary)
        .description(summary)
        .helpGroup(heading);
      command.showHelpAfterError(`  = hint: see emsctl ${name} --help`);
      if (wanted(name)) (await load()).define(command, context);
    }
  }
  return program.showHelpAfterError('  = hint: see emsctl --help');
}

/** The one place that prints a thrown error and picks its exit code. */
function reportFailure(thrown: unknown, { out, io }: Context): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : EXIT_CODES.usage;
  if (thrown instanceof InterruptedError) return EXIT_CODES.interrupted;
  if (thrown instanceof UsageError) {
    out.error(thrown.message, { hint: thrown.hint });
    return EXIT_CODES.usage;
  }
  if (thrown instanceof InvalidInputError) {
    out.findings(thrown.findings);
    return EXIT_CODES.invalid;
  }
  if (thrown instanceof VerdictError) {
    const { outcome, code, hint } = thrown.verdict;
    out.error(thrown.message, { hint }, code ? `${outcome}[${code}]` : outcome);
    return EXIT_CODES[outcome];
  }
  const hint = 'please report it; EMSCTL_DEBUG=1 shows where it happened';
  out.error(`this is a bug in emsctl: ${errorMessage(thrown)}`, { hint });
  if (io.env.EMSCTL_DEBUG && thrown instanceof Error) out.alert([safeText(thrown.stack ?? '')]);
  return EXIT_CODES.bug;
}

/** Runs one command line and gives its exit code. `signal` stands in for Ctrl-C. */
export async function runCli(
  given: readonly string[],
  io: Io,
  signal?: AbortSignal,
  overseer?: Overseer,
): Promise<number> {
  const moved = withLeadingFlagsMoved(given);
  const argv = moved[0] === 'help' || moved.length === 0 ? [...moved.slice(1), '--help'] : moved;
  const context = new Context(argv, io, signal, overseer);
  try {
    if (given.length === 0 && context.hasTerminal) {
      const chosen = await (await import('./guided-start.js')).askWhatToDo(context);
      return await runCli(chosen, io, signal);
    }
    const program = await createProgram(context, (name) => name === argv[0]);
    await program.parseAsync(argv, { from: 'user' });
  } catch (thrown) {
    overseer?.failed(thrown);
    context.exitWith(reportFailure(thrown, context));
  }
  return context.finish();
}
