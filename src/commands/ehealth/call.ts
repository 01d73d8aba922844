import type { Command } from 'commander';
import type { SettingSpec } from '../../core/settings.js';
import { ehealth } from '../../services/ehealth/index.js';
import { EHEALTH_SETTINGS, SOAP_ACTION_SETTING } from '../../services/ehealth/settings.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, examples } from '../options.js';
import type { SendDefinition } from '../send/definition.js';

const SETTINGS: readonly SettingSpec[] = [
  { ...SOAP_ACTION_SETTING, advanced: false, help: 'the SOAPAction header; may be empty' },
  { key: 'path', type: 'text', help: "the service's path on the endpoint's host" },
  ...EHEALTH_SETTINGS,
];

async function call(context: Context, file: string, flags: Flags): Promise<void> {
  const { buildCall, callClient } = await import('../../services/ehealth/call.js');
  const { showResult } = await import('../send/result.js');
  const definition: SendDefinition = {
    service: { ...ehealth, settings: SETTINGS, client: async () => callClient },
    name: 'call',
    operation: { build: async (input) => [buildCall(input)] },
    show: (result, { summary }, { out }) => {
      if (typeof result.data?.body === 'string') out.data(`${result.data.body}\n`);
      if (result.outcome === 'accepted') return out.findings(result.findings);
      // The platform's status codes are explained under emsr.
      showResult({ ...result, service: 'emsr' }, summary, context);
    },
  };
  await (await import('../send/run.js')).runSend(context, definition, file, flags);
}

export function defineCall(command: Command, context: Context): void {
  command
    .description('sign any XML body with a token, send it, and print the reply')
    .argument('<file>', 'the body, bare or in an envelope; - for stdin')
    .option('-i, --interactive', 'show the body, and ask before sending it')
    .option('--dry-run', 'print the body and send nothing')
    .option('--wire', 'with --dry-run: the signed request exactly as it would leave')
    .option('--live', 'allow sending to production');
  addOutputOptions(addSettingOptions(command, context, SETTINGS)).action(
    (file: string, flags: Flags) => call(context, file, flags),
  );
  examples(command, [
    'ehealth call request.xml --path /EMSR/Consultation/v1 --soap-action urn:example:action',
    "ehealth call request.xml --soap-action '' --dry-run --wire",
  ]);
}
