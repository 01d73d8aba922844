import type { Command } from 'commander';
import type { SettingSpec } from '../../core/settings.js';
import { HTTP_SETTINGS } from '../../services/common-settings.js';
import { SCHEMAS_URL_SETTING } from '../../services/hub/settings.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, examples } from '../options.js';

export const DOWNLOAD_SETTINGS: readonly SettingSpec[] = [
  ...HTTP_SETTINGS.filter(({ key }) => ['timeout', 'ca', 'proxy'].includes(key)),
  SCHEMAS_URL_SETTING,
];

export function defineSchemas(command: Command, context: Context): void {
  const load = (): Promise<typeof import('./schemas.js')> => import('./schemas.js');
  command.description("install, list and remove packs of ANS's models");
  examples(command, ['hub schemas add 3.4.1', 'hub schemas list']);

  const adding = command
    .command('add')
    .description("install ANS's published models, and compile them for quick use")
    .argument('<source>', 'a folder, a zip or tar archive, the URL of one, or a tag such as 3.4.1')
    .option('--name <name>', "the pack's name (default: its release, or its schemas' date)")
    .option('--force', 'replace a pack of the same name');
  addSettingOptions(adding, context, DOWNLOAD_SETTINGS);
  addOutputOptions(adding).action(async (source: string, flags: Flags) =>
    (await load()).addPack(context, source, flags),
  );
  examples(adding, [
    'hub schemas add 3.4.1',
    'hub schemas add ./SAMU-Hub-Modeles --name next',
    'hub schemas add SAMU-Hub-Modeles-2.4.0.zip',
  ]);

  const listing = command
    .command('list')
    .description('list the packs, or the use cases of one')
    .argument('[name]', 'a pack');
  addOutputOptions(listing).action(async (name?: string) =>
    (await load()).listPacks(context, name),
  );
  examples(listing, ['hub schemas list', 'hub schemas list 3.4.1']);

  const removing = command.command('remove').description('remove a pack').argument('<name>');
  addOutputOptions(removing).action(async (name: string) =>
    (await load()).removePack(context, name),
  );
  examples(removing, ['hub schemas remove 2.4.0']);
}
