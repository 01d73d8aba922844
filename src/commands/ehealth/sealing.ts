import { Option, type Command } from 'commander';
import { emsr } from '../../services/emsr/index.js';
import type { Surroundings } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, collect, examples } from '../options.js';
import { surroundingsFor } from '../surroundings.js';

const KEYS = ['keystore', 'keystorePasswordFile', 'trust'];
const DEPOT = ['endpoint', 'etkEndpoint', 'timeout', 'retries', 'ca', 'proxy', 'contact'];

function withSettings(command: Command, context: Context, keys: readonly string[]): Command {
  const specs = emsr.settings.filter(({ key }) => keys.includes(key));
  return addOutputOptions(addSettingOptions(command, context, specs));
}

/** Sealing is for EMSR, so these commands use the keystore and anchors that `emsr sheet` does. */
function surroundingsOf(context: Context, flags: Flags): Surroundings {
  const surroundings = surroundingsFor(context, emsr, flags, { sends: false });
  surroundings.settings.checkAll();
  return surroundings;
}

export function defineSeal(command: Command, context: Context): void {
  command
    .description('sign a file, encrypt it for its recipients, and sign it again')
    .argument('<file>', 'the plaintext; - for stdin')
    .option('--to <etk>', 'a recipient: an ETK file, or TYPE=NUMBER to ask the depot', collect)
    .addOption(new Option('--etk <file>').argParser(collect).hideHelp())
    .option('--base64', 'write base64, as a KMEHR message carries it')
    .option('--out <file>', 'write to a private file in place of stdout')
    .option('--live', 'allow asking the production depot');
  withSettings(command, context, [...KEYS, 'keyAlias', ...DEPOT]).action(
    async (file: string, { etk = [], to = [], ...flags }: Flags) => {
      const recipients = [to, etk].flat() as string[];
      const { sealFile } = await import('./seal.js');
      await sealFile(context, surroundingsOf(context, flags), file, recipients, flags);
    },
  );
  examples(command, [
    'ehealth seal folder.xml --to hospital.etk --keystore service.p12 --out folder.cms',
    'ehealth seal folder.xml --to NIHII-HOSPITAL=71999140 --base64',
  ]);
}

export function defineUnseal(command: Command, context: Context): void {
  command
    .description('verify and decrypt a sealed message, and write its plaintext')
    .argument('<file>', 'DER, BER, base64, or a KMEHR message or reply holding it; - for stdin')
    .option('--out <file>', 'write to a private file in place of stdout');
  withSettings(command, context, KEYS).action(async (file: string, flags: Flags) => {
    const { unsealFile } = await import('./unseal.js');
    await unsealFile(context, surroundingsOf(context, flags), file, flags);
  });
  examples(command, [
    'ehealth unseal sheet.cms --keystore hospital.p12 --trust root.pem',
    'ehealth unseal reply.xml --out folder.xml',
  ]);
}

export function defineEtk(command: Command, context: Context): void {
  command
    .description("get and check an encryption token: your own, or someone else's")
    .argument('[whose]', "TYPE=NUMBER[,APPLICATION] or an ETK file; by default the keystore's")
    .option('--refresh', 'ask the depot even if the token is cached or set as a file')
    .option('--out <file>', 'write the token to a file')
    .option('--live', 'allow asking the production depot');
  withSettings(command, context, [...KEYS, 'etk', ...DEPOT]).action(
    async (whose: string | undefined, flags: Flags) => {
      const { showEtk } = await import('./etk.js');
      await showEtk(context, surroundingsOf(context, flags), whose, flags);
    },
  );
  examples(command, ['ehealth etk', 'ehealth etk NIHII-HOSPITAL=71999140 --out hospital.etk']);
}
