import type { Command } from 'commander';
import { emresource } from '../../services/emresource/index.js';
import type { OperationName } from '../../services/emresource/model.js';
import { OPERATIONS } from '../../services/emresource/operations.js';
import type { Context } from '../context.js';
import { examples } from '../options.js';
import { defineSend } from '../send/define.js';

export function define(command: Command, context: Context): void {
  const sending = (name: OperationName, description: string, lines: readonly string[]): void => {
    const definition = { service: emresource, name, operation: OPERATIONS[name] };
    examples(
      defineSend(command.command(name).description(description), context, definition),
      lines,
    );
  };
  examples(command, [
    'emresource ambulance --template emresource/fleet --dry-run',
    'emresource helicopter --template emresource/helicopter -p sandbox',
  ]);

  sending('ambulance', 'report the status of one ambulance, or of a fleet', [
    'emresource ambulance --vehicle-id 123 --status available -p sandbox',
    'emresource ambulance --template emresource/ambulance --status "en route"',
    'emresource ambulance fleet.yaml --set vehicles.0.status=retired',
    'emresource ambulance fleet.csv --ems-id 42 --ems-name "Example EMS"',
  ]);
  sending('helicopter', 'report the availability of one or more helicopters', [
    'emresource helicopter --template emresource/helicopter -p sandbox',
    'emresource helicopter air1.yaml --availability delay --comment "Fog"',
    'emresource helicopter air1.xml --division North --action Air --dry-run --wire',
  ]);
}
