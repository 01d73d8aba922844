import { Option, type Command } from 'commander';
import { emresource } from '../../services/emresource/index.js';
import type { OperationName } from '../../services/emresource/model.js';
import { OPERATIONS } from '../../services/emresource/operations.js';
import type { Context } from '../context.js';
import { examples } from '../options.js';
import { defineSend } from '../send/define.js';

/** The guide calls the coordinates lat and long, so people type those too. */
function addShortCoordinates(command: Command): Command {
  const shortened = { lat: 'latitude', long: 'longitude', lon: 'longitude', lng: 'longitude' };
  for (const [short, flag] of Object.entries(shortened)) {
    command
      .addOption(new Option(`--${short} <n>`).hideHelp())
      .on(`option:${short}`, (value: string) =>
        command.setOptionValueWithSource(flag, value, 'cli'),
      );
  }
  return command;
}

export function define(command: Command, context: Context): void {
  const sending = (name: OperationName, description: string, lines: readonly string[]): void => {
    const sub = addShortCoordinates(command.command(name).description(description));
    const definition = { service: emresource, name, operation: OPERATIONS[name] };
    examples(defineSend(sub, context, definition), lines);
  };
  examples(command, [
    'emresource ambulance --template emresource/fleet --dry-run',
    'emresource helicopter --template emresource/helicopter -p sandbox',
  ]);

  sending('ambulance', 'report the status of one ambulance, or of a fleet', [
    'emresource ambulance --vehicle-id 123 --status available -p sandbox',
    'emresource ambulance --template ambulance --status "en route"',
    'emresource ambulance fleet.yaml --set vehicles.0.status=retired',
    'emresource ambulance fleet.csv --ems-id 42 --ems-name "Example EMS"',
  ]);
  sending('helicopter', 'report the availability of one or more helicopters', [
    'emresource helicopter --template emresource/helicopter -p sandbox',
    'emresource helicopter air1.yaml --availability delay --comment "Fog"',
    'emresource helicopter air1.xml --division North --action Air --dry-run --wire',
  ]);
}
