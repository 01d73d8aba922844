import type { Settings, SettingSpec } from '../../core/settings.js';
import { withDefaultPath } from '../../transport/address.js';
import { HTTP_SETTINGS, KEYSTORE_PASSWORD_SETTING, requireEndpoint } from '../common-settings.js';
import type { Preset } from '../service.js';

export const PRODUCTION_HOSTS = ['services.ehealth.fgov.be'];

export const STS_PATHS = {
  'ws-trust': '/IAM/SecurityTokenService/v1',
  saml11: '/IAM/Saml11TokenService/v1',
} as const;

export type StsProtocol = keyof typeof STS_PATHS;

export const PRESETS: readonly Preset[] = Object.entries({
  integration: 'services-int.ehealth.fgov.be',
  acceptance: 'services-acpt.ehealth.fgov.be',
  production: 'services.ehealth.fgov.be',
}).map(([environment, host]) => ({
  name: `ehealth-${environment}`,
  help: `eHealth ${environment} (${host})`,
  settings: { environment, 'ehealth.endpoint': `https://${host}` },
}));

export const TRUST_SETTING: SettingSpec = {
  key: 'trust',
  type: 'path',
  forReading: true,
  help: 'PEM file of the authorities whose signers you trust',
};

export const SOAP_ACTION_SETTING: SettingSpec = {
  key: 'soapAction',
  type: 'textOrEmpty',
  advanced: true,
  help: 'the SOAPAction header, whatever the operation; may be empty',
};

/** The settings of every service behind the eHealth platform. */
export const EHEALTH_SETTINGS: readonly SettingSpec[] = [
  ...HTTP_SETTINGS,
  { key: 'keystore', type: 'path', help: 'your eHealth keystore (.p12)' },
  KEYSTORE_PASSWORD_SETTING,
  { key: 'contact', type: 'text', help: 'e-mail address for emergencies, sent as the From header' },
  {
    key: 'token',
    type: 'path',
    advanced: true,
    help: 'a SAML assertion got elsewhere, in place of the STS',
  },
  {
    key: 'signToken',
    type: 'boolean',
    advanced: true,
    help: 'sign the assertion too, as the cookbooks word it',
  },
  {
    key: 'keyAlias',
    type: 'text',
    advanced: true,
    help: 'the signing key, if it is not named authentication',
  },
  {
    key: 'role',
    type: 'choice',
    choices: ['central', 'hospital', 'ambulance'],
    advanced: true,
    help: "the caller's role, in place of the certificate's",
  },
  {
    key: 'callerNumber',
    type: 'text',
    advanced: true,
    help: "the EHP or NIHII number, in place of the certificate's",
  },
  {
    key: 'stsEndpoint',
    type: 'url',
    advanced: true,
    help: "the STS's URL, if not on the endpoint's host",
  },
  {
    key: 'stsProtocol',
    type: 'choice',
    choices: Object.keys(STS_PATHS),
    default: 'ws-trust',
    advanced: true,
    help: 'how to ask for a token',
  },
  {
    key: 'stsAction',
    type: 'textOrEmpty',
    advanced: true,
    help: 'the SOAPAction of a token request',
  },
  {
    key: 'tokenLifetime',
    type: 'duration',
    default: '12h',
    advanced: true,
    help: 'the lifetime to ask for; at most 24h is granted',
  },
  { key: 'userAgent', type: 'text', advanced: true, help: 'the User-Agent header' },
];

export function stsProtocolOf(settings: Settings): StsProtocol {
  return settings.required('stsProtocol') as StsProtocol;
}

export function stsUrl(settings: Settings): URL {
  const endpoint = settings.text('stsEndpoint') ?? new URL('/', requireEndpoint(settings)).href;
  return withDefaultPath(endpoint, STS_PATHS[stsProtocolOf(settings)]);
}

/** A business service's address, then the STS's unless `--token` does without it. */
export function withSts(url: URL, settings: Settings): URL[] {
  return settings.text('token') === undefined ? [url, stsUrl(settings)] : [url];
}
