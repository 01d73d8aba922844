import type { Command } from 'commander';
import { SERVICES } from '../services/registry.js';
import type { Context } from './context.js';
import { addSettingOptions } from './options.js';

const USUAL = ['endpoint', 'timeout', 'retries', 'ca'];

/** The settings of every service, for a command that may deal with any of them. */
export function addAnyServiceOptions(command: Command, context: Context): Command {
  const specs = SERVICES.flatMap(({ settings }) => settings);
  return addSettingOptions(
    command,
    context,
    specs.map((spec) => ({ ...spec, advanced: !USUAL.includes(spec.key) })),
  );
}
