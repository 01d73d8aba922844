import type { SettingSpec } from '../../core/settings.js';
import { KEYSTORE_PASSWORD_SETTING, SENDING_SETTINGS } from '../common-settings.js';

export const SCHEMAS_SETTING: SettingSpec = {
  key: 'schemas',
  type: 'text',
  forReading: true,
  help: "the hub's schema pack to use, or none (default: the only one installed)",
};

export const SCHEMAS_URL_SETTING: SettingSpec = {
  key: 'schemasUrl',
  type: 'url',
  advanced: true,
  default: 'https://raw.githubusercontent.com/ansforge/SAMU-Hub-Modeles/{tag}/src/main/resources',
  help: "where a tag's json-schema and xsd folders are",
};

/** What it takes to read and write messages. */
export const MESSAGE_SETTINGS: readonly SettingSpec[] = [
  SCHEMAS_SETTING,
  {
    key: 'useCase',
    type: 'text',
    forReading: true,
    advanced: true,
    help: 'the use case of hub content that has no root key, such as RS-EDA',
  },
  {
    key: 'xmlNamespace',
    type: 'text',
    advanced: true,
    help: "the models' base XML namespace (default: the pack's, or the vhost's usual one)",
  },
];

/** What it takes to reach the hub. */
export const CONNECTION_SETTINGS: readonly SettingSpec[] = [
  ...SENDING_SETTINGS,
  { key: 'vhost', type: 'text', help: 'the perimeter and its version, such as 15-15_v2.1' },
  { key: 'clientId', type: 'text', help: "our id on the hub (default: the certificate's CN)" },
  { key: 'cert', type: 'path', help: 'PEM file with the client certificate and its intermediates' },
  { key: 'key', type: 'path', help: 'PEM file with its private key (default: the same file)' },
  { key: 'keystore', type: 'path', help: 'PKCS#12 file, in place of --cert and --key' },
  KEYSTORE_PASSWORD_SETTING,
  {
    key: 'keyAlias',
    type: 'text',
    advanced: true,
    help: "the keystore's entry, if it has several",
  },
  {
    key: 'tlsVersion',
    type: 'choice',
    choices: ['1.2', '1.3'],
    advanced: true,
    help: 'use only this TLS version, in place of 1.2 or later',
  },
  {
    key: 'heartbeat',
    type: 'duration',
    advanced: true,
    help: "a shorter AMQP heartbeat than the broker's, for firewalls that drop idle connections",
  },
  { key: 'exchange', type: 'text', default: 'hubsante', advanced: true, help: 'where to publish' },
  {
    key: 'brokerUser',
    type: 'text',
    advanced: true,
    help: 'log in with this user and a password, on a test broker that takes no certificates',
  },
  {
    key: 'brokerPasswordFile',
    type: 'path',
    advanced: true,
    help: 'file holding that password, in place of EMSCTL_AMQP_PASSWORD',
  },
];
