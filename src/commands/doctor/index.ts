import { Argument, type Command } from 'commander';
import { SERVICES } from '../../services/registry.js';
import type { Context, Flags } from '../context.js';
import { addAnyServiceOptions } from '../any-service-options.js';
import { addOutputOptions, examples } from '../options.js';

export function define(command: Command, context: Context): void {
  // The platform is examined with each service behind it.
  const services = SERVICES.filter(({ name }) => name !== 'ehealth');
  command
    .description(
      'Walk a profile to its first failure and say the fix. No business message is sent.',
    )
    .addArgument(
      new Argument('[services...]', 'default: those that the profile sets up').choices(
        services.map(({ name }) => name),
      ),
    )
    .option('--live', 'allow logging in to production');
  addOutputOptions(addAnyServiceOptions(command, context)).action(
    async (names: string[], flags: Flags) =>
      (await import('./run.js')).runDoctor(context, services, names, flags),
  );
  examples(command, ['doctor -p acc', 'doctor hub --vhost 15-15_v2.1 --json']);
}
