import type { Command } from 'commander';
import { smureg } from '../../services/smureg/index.js';
import type { OperationName } from '../../services/smureg/model.js';
import { OPERATIONS } from '../../services/smureg/operations.js';
import type { Context } from '../context.js';
import { collect, examples } from '../options.js';
import { defineSend } from '../send/define.js';

export function define(command: Command, context: Context): void {
  const sending = (sub: Command, lines: readonly string[]): void => {
    const name = sub.name() as OperationName;
    examples(
      defineSend(sub, context, { service: smureg, name, operation: OPERATIONS[name] }),
      lines,
    );
  };
  examples(command, [
    'smureg save --template smureg/intervention --dry-run',
    'smureg save intervention.xml -p acc',
  ]);

  sending(
    command.command('save').description("send a unit's intervention, with its place and times"),
    [
      'smureg save --template smureg/intervention -p sandbox',
      'smureg save intervention.yaml --type-of-caller police --time-available now',
      'smureg save intervention.xml --dry-run --wire --keystore central.p12',
    ],
  );
  sending(
    command.command('delete').description("delete every alert of an event, other units' too"),
    ['smureg delete --event-number 40260600001 --unit-id MUG1'],
  );
  sending(
    command
      .command('alive')
      .description('ask whether the service is ready')
      .option('--cad-server <host:port>', 'a dispatch server; repeat it for each', collect),
    ['smureg alive --template smureg/alive', 'smureg alive --cad-server cad1.example:50001'],
  );
}
