import { Argument, type Command } from 'commander';
import type { Context } from '../context.js';
import { examples } from '../options.js';
import { TOURS } from './tours.js';

export function define(command: Command, context: Context): void {
  command
    .description(
      'Show each interface at work against a throw-away sandbox. Nothing leaves this machine.',
    )
    .addArgument(
      new Argument('[services...]', 'only these').choices(TOURS.map(({ service }) => service)),
    )
    .action(async (names: string[]) => {
      const tours = TOURS.filter(({ service }) => names.length === 0 || names.includes(service));
      await (await import('./play.js')).playTours(context, tours);
    });
  examples(command, ['demo', 'demo smureg']);
}
