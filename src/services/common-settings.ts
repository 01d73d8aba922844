import { UsageError } from '../core/errors.js';
import type { Settings, SettingSpec } from '../core/settings.js';
import type { SecretSpec } from './service.js';

export const ENVIRONMENT_SETTING: SettingSpec = {
  key: 'environment',
  type: 'choice',
  choices: ['production', 'acceptance', 'integration', 'test', 'sandbox'],
  flag: false,
  help: 'what the profile points at; production needs --live',
};

/** The settings of every service that sends. */
export const SENDING_SETTINGS: readonly SettingSpec[] = [
  ENVIRONMENT_SETTING,
  { key: 'endpoint', type: 'url', help: "the service's URL" },
  { key: 'timeout', type: 'duration', default: '30s', help: 'how long one attempt may take' },
  {
    key: 'retries',
    type: 'integer',
    default: '2',
    help: 'further attempts, where they are harmless',
  },
  {
    key: 'ca',
    type: 'path',
    help: "PEM file of the authorities that sign the server's certificate",
  },
  {
    key: 'keepBodies',
    type: 'boolean',
    advanced: true,
    help: 'keep message bodies in the journal (by default, everywhere but in production)',
  },
];

export const KEYSTORE_PASSWORD_SETTING: SettingSpec = {
  key: 'keystorePasswordFile',
  type: 'path',
  forReading: true,
  help: "file holding the keystore's password, in place of EMSCTL_KEYSTORE_PASSWORD",
};

export const PASSWORD_SETTING: SettingSpec = {
  key: 'passwordFile',
  type: 'path',
  help: 'file holding the password, in place of EMSCTL_PASSWORD',
};

/** The settings of every service that sends over HTTP: what `LazyHttp` reads. */
export const HTTP_SETTINGS: readonly SettingSpec[] = [
  ...SENDING_SETTINGS,
  {
    key: 'proxy',
    type: 'text',
    advanced: true,
    help: "a proxy's URL or none, in place of HTTPS_PROXY",
  },
  {
    key: 'tlsKeystore',
    type: 'path',
    advanced: true,
    help: 'PKCS#12 file with a TLS client certificate',
  },
  {
    key: 'tlsKeystorePasswordFile',
    type: 'path',
    advanced: true,
    help: 'file holding its password, in place of EMSCTL_KEYSTORE_PASSWORD',
  },
];

export const KEYSTORE_PASSWORD: SecretSpec = {
  label: "the keystore's password",
  variable: 'EMSCTL_KEYSTORE_PASSWORD',
  fileSetting: 'keystorePasswordFile',
};

export const PASSWORD: SecretSpec = {
  label: 'the password',
  variable: 'EMSCTL_PASSWORD',
  fileSetting: 'passwordFile',
};

/** Whether the journal keeps bodies: as the setting says, else everywhere but in production. */
export function keepsBodies(settings: Settings, production: boolean): boolean {
  return settings.find('keepBodies') ? settings.boolean('keepBodies') : !production;
}

/** The endpoint, or an error that says how to get one. */
export function requireEndpoint(settings: Settings): string {
  const endpoint = settings.text('endpoint');
  if (endpoint !== undefined) return endpoint;
  const { profileName, scopes } = settings;
  if (settings.environment === 'sandbox') {
    const hint = 'see what it runs with emsctl sandbox status, and start it again without --only';
    throw new UsageError(`the running sandbox has no stand-in for ${scopes[0]}`, hint);
  }
  if (profileName) {
    const hint = `give --endpoint, or store it: emsctl profile set ${profileName} ${scopes[0]}.endpoint URL`;
    throw new UsageError(`the profile ${profileName} has no endpoint for ${scopes[0]}`, hint);
  }
  throw new UsageError(
    'nothing was sent: there is no profile and no --endpoint',
    'to try it locally, run emsctl sandbox start --detach and add -p sandbox',
  );
}
