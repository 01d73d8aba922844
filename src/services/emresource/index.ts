import type { SettingSpec } from '../../core/settings.js';
import { HTTP_SETTINGS, PASSWORD_SETTING } from '../common-settings.js';
import type { Preset, Service } from '../service.js';
import { isReply, shapeOf } from './detect.js';
import {
  AMBULANCE_PATH,
  HELICOPTER_PATH,
  PRODUCTION_HOST,
  SYSTEM_NAME,
  TEST_HOST,
} from './wire.js';

const assumed = (key: string, help: string, more: Partial<SettingSpec> = {}): SettingSpec => ({
  key,
  help,
  type: 'text',
  advanced: true,
  ...more,
});

const SETTINGS: readonly SettingSpec[] = [
  ...HTTP_SETTINGS.map((spec) =>
    spec.key === 'endpoint' ? { ...spec, help: "the server's base URL" } : spec,
  ),
  { key: 'user', type: 'text', help: 'the user name' },
  PASSWORD_SETTING,
  { key: 'division', type: 'text', help: 'your division, also called the interface key' },
  { key: 'action', type: 'text', help: 'the action name of your helicopter interface' },
  assumed('systemName', 'the systemName in the SOAP header', { default: SYSTEM_NAME }),
  assumed('xmlNamespace', 'the namespace of requestDefinition and resourceStatus, if any'),
  assumed('soapVersion', 'the SOAP version', {
    type: 'choice',
    choices: ['1.1', '1.2'],
    default: '1.1',
  }),
  assumed('soapAction', 'the SOAPAction header; empty when not set', { type: 'textOrEmpty' }),
  assumed('ambulancePath', 'the path before the division', { default: AMBULANCE_PATH }),
  assumed('helicopterPath', 'the path of the SOAP endpoint', { default: HELICOPTER_PATH }),
];

const PRESETS: readonly Preset[] = Object.entries({
  test: TEST_HOST,
  production: PRODUCTION_HOST,
}).map(([environment, host]) => ({
  name: `emresource-${environment}`,
  help: `EMResource ${environment} (${host})`,
  settings: { environment, 'emresource.endpoint': `https://${host}` },
}));

export const emresource: Service = {
  name: 'emresource',
  title: 'Juvare EMResource (United States)',
  scopes: ['emresource'],
  settings: SETTINGS,
  presets: PRESETS,
  productionHosts: [PRODUCTION_HOST],
  kinds: [
    {
      name: 'emresource',
      matches: (document) => shapeOf(document) !== undefined || isReply(document),
      load: async () => (await import('./examine.js')).emresourceExaminer,
    },
  ],
  catalogue: async () => (await import('./catalogue.js')).EMRESOURCE_CATALOGUE,
  operations: async () => (await import('./operations.js')).OPERATIONS,
  client: async () => (await import('./client.js')).emresourceClient,
};
