import type { Command } from 'commander';
import { ehealth } from '../../services/ehealth/index.js';
import { EHEALTH_SETTINGS } from '../../services/ehealth/settings.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, examples } from '../options.js';
import { surroundingsFor } from '../surroundings.js';

const MAIN_SETTINGS = ['stsProtocol', 'role', 'callerNumber'];

export function defineToken(command: Command, context: Context): void {
  command
    .description('get a SAML token from the STS, or show the cached one')
    .option('--fresh', 'ask the STS even if a token is cached')
    .option('--out <file>', 'write the assertion to a private file, for --token or another tool')
    .option('--dry-run', 'print the request and send nothing')
    .option('--wire', 'with --dry-run: the signed request exactly as it would leave')
    .option('--live', 'allow asking the production STS');
  const specs = EHEALTH_SETTINGS.filter(({ key }) => key !== 'token' && key !== 'signToken').map(
    (spec) => (MAIN_SETTINGS.includes(spec.key) ? { ...spec, advanced: false } : spec),
  );
  addOutputOptions(addSettingOptions(command, context, specs)).action(async (given: Flags) => {
    // Here the service is the STS, so --endpoint is its address.
    const flags = { stsEndpoint: given.endpoint, ...given };
    const surroundings = surroundingsFor(context, ehealth, flags, { sends: !given.dryRun });
    await (await import('./get-token.js')).getToken(context, surroundings, flags);
  });
  examples(command, [
    'ehealth token -p acc',
    'ehealth token --sts-protocol saml11 --fresh --out token.xml',
  ]);
}
