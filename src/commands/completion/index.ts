import { Option, type Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { Context, Flags } from '../context.js';
import { examples } from '../options.js';
import { SCRIPTS } from './scripts.js';

async function complete(context: Context, words: string[], flags: Flags): Promise<void> {
  if (flags.candidates) {
    const { candidatesFor } = await import('./candidates.js');
    for (const candidate of await candidatesFor(context, words)) context.out.line(candidate);
    return;
  }
  const script = new Map(Object.entries(SCRIPTS)).get(words.join(' '));
  if (!script) throw new UsageError('name one shell', 'write bash, zsh or fish');
  context.out.data(script);
}

export function define(command: Command, context: Context): void {
  command
    .description(
      'Print a script that completes commands, flags, profiles, templates and code lists.',
    )
    .usage('bash|zsh|fish')
    .argument('[shell...]')
    .addOption(new Option('--candidates').hideHelp())
    .action((words: string[], flags: Flags) => complete(context, words, flags));
  examples(command, [
    'completion bash >> ~/.bashrc',
    'completion zsh > "${fpath[1]}/_emsctl"',
    'completion fish > ~/.config/fish/completions/emsctl.fish',
  ]);
}
