import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../core/errors.js';
import { quote } from '../../core/words.js';
import { formatName, type NamePart } from '../../security/certificates.js';
import { generateRsaKey } from '../../security/issue-certificate.js';
import { KEYSTORE_PASSWORD } from '../../services/common-settings.js';
import { hub } from '../../services/hub/index.js';
import { certificateRequest, selfSigned } from '../../services/hub/operations/csr.js';
import { writePrivateFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { surroundingsFor } from '../surroundings.js';

const MOST_DAYS = 3650;

function subjectFrom(name: string, flags: Flags): NamePart[] {
  if (!/^[A-Za-z0-9][A-Za-z0-9.-]{0,63}$/.test(name)) {
    const hint = 'write up to 64 letters, digits, dots and dashes, as in fr.health.samu440';
    throw new UsageError(`${quote(name)} cannot be a client id or a DNS name`, hint);
  }
  const country = String(flags.country).toUpperCase();
  if (!/^[A-Z]{2}$/.test(country))
    throw new UsageError('--country must be two letters, such as FR');
  const parts = { CN: name, OU: flags.unit, O: flags.org, C: country };
  return Object.entries(parts).flatMap(([type, value]) =>
    value ? [[type, String(value)] as const] : [],
  );
}

async function protection(
  context: Context,
  flags: Flags,
): Promise<{ cipher: string; passphrase: string } | undefined> {
  if (!flags.encrypt) return undefined;
  const passphrase = await surroundingsFor(context, hub, flags, { sends: false }).secret(
    KEYSTORE_PASSWORD,
  );
  if (passphrase === '')
    throw new UsageError('the password is empty', 'give one, or leave --encrypt out');
  return { cipher: 'aes-256-cbc', passphrase };
}

export async function runCsr(context: Context, name: string, flags: Flags): Promise<void> {
  const { out } = context;
  const subject = subjectFrom(name, flags);
  const days = flags.days as number;
  if (days < 1 || days > MOST_DAYS) throw new UsageError(`--days must be from 1 to ${MOST_DAYS}`);
  const keyFile = join(String(flags.out), `${name}.key`);
  const publicFile = join(String(flags.out), `${name}.${flags.selfSigned ? 'crt' : 'csr'}`);
  const taken = [keyFile, publicFile].find(existsSync);
  // Replacing a key would make its certificate useless.
  if (taken) throw new UsageError(`${taken} exists already`, 'choose another folder with --out');

  const encryption = await protection(context, flags);
  const key = await generateRsaKey(Number(flags.bits));
  const pem = flags.selfSigned
    ? await selfSigned(subject, key, days)
    : certificateRequest(subject, key);
  writePrivateFile(keyFile, key.export({ type: 'pkcs8', format: 'pem', ...encryption }));
  writePrivateFile(publicFile, pem);

  const role = flags.selfSigned ? 'certificate' : 'request';
  if (out.asJson)
    return out.json({ subject: formatName(subject), key: keyFile, [role]: publicFile });
  const rows = [
    ['Private key', keyFile],
    [flags.selfSigned ? 'Certificate' : 'Request', publicFile],
  ] as const;
  out.report({ title: formatName(subject), sections: [{ rows }] });
  out.note(
    flags.selfSigned
      ? "Only a broker of your own will trust it: ANS's hubs take IGC Santé certificates."
      : 'Submit the request to IGC Santé. The key stays with you: give it later with --key.',
  );
}
