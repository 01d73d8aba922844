import type { Settings } from '../core/settings.js';
import { readCertificates } from '../security/certificates.js';
import { Keystore, requirePkcs12, toPem } from '../security/keystore.js';
import { readUserFile } from '../store/files.js';
import type { ConnectionOptions } from '../transport/dispatcher.js';
import { HttpClient } from '../transport/http.js';
import { KEYSTORE_PASSWORD } from './common-settings.js';
import type { SecretSpec, Surroundings } from './service.js';

const TLS_KEYSTORE_PASSWORD: SecretSpec = {
  ...KEYSTORE_PASSWORD,
  label: "the TLS keystore's password",
  fileSetting: 'tlsKeystorePasswordFile',
};

export async function openKeystore(
  surroundings: Surroundings,
  path: string,
  password = KEYSTORE_PASSWORD,
): Promise<Keystore> {
  const bytes = readUserFile(path, 'the keystore');
  requirePkcs12(bytes, path);
  return Keystore.open(bytes, await surroundings.secret(password), path);
}

/** The authorities named by `--ca`, as PEM; undefined for the usual ones. */
export function trustedAuthorities(settings: Settings): string[] | undefined {
  const path = settings.text('ca');
  return path === undefined ? undefined : readCertificates(path, 'the CA file').map(String);
}

export async function connectionOptions(surroundings: Surroundings): Promise<ConnectionOptions> {
  const { settings } = surroundings;
  const path = settings.text('tlsKeystore');
  const keystore = path && (await openKeystore(surroundings, path, TLS_KEYSTORE_PASSWORD));
  return {
    timeoutMs: settings.milliseconds('timeout'),
    ca: trustedAuthorities(settings),
    clientCertificate: keystore ? toPem(await keystore.signingEntry().open()) : undefined,
    proxy: settings.text('proxy'),
    env: settings.layers.env,
  };
}

/** An HTTP client as the settings in HTTP_SETTINGS describe it. Nothing is opened until it is used. */
export class LazyHttp {
  private client?: Promise<HttpClient>;

  constructor(private readonly context: Surroundings & { signal?: AbortSignal }) {}

  open(): Promise<HttpClient> {
    const { signal } = this.context;
    this.client ??= connectionOptions(this.context).then(
      (options) => new HttpClient({ ...options, signal }),
    );
    return this.client;
  }

  async close(): Promise<void> {
    await (await this.client?.catch(() => undefined))?.close();
  }
}
