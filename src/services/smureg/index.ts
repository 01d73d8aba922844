import type { Document } from '../../codecs/document.js';
import type { SettingSpec } from '../../core/settings.js';
import { looseKey } from '../../core/words.js';
import { EHEALTH_SETTINGS, PRODUCTION_HOSTS, SOAP_ACTION_SETTING } from '../ehealth/settings.js';
import type { Service } from '../service.js';
import { MESSAGE_NAME, SMUREG_NAMESPACE } from './wire.js';

const TELLING_KEY =
  /^(eventnumber|cadversion|cadservers|originator|(saveintervention|deleteintervention|isalive)request)$/;

function matches(document: Document): boolean {
  if (document.format === 'xml') {
    return document.payload.uri === SMUREG_NAMESPACE || MESSAGE_NAME.test(document.payload.local);
  }
  if (!('value' in document) || document.value.type !== 'map') return false;
  return [...document.value.entries.keys()].some((key) => TELLING_KEY.test(looseKey(key)));
}

const actionSetting = (operation: string, name: string): SettingSpec => ({
  key: `${operation}Action`,
  type: 'textOrEmpty',
  default: `${SMUREG_NAMESPACE}:${name}`,
  advanced: true,
  help: `the SOAPAction of smureg ${operation}`,
});

export const smureg: Service = {
  name: 'smureg',
  title: 'SMUREG SDS (Belgium)',
  scopes: ['smureg', 'ehealth'],
  settings: [
    ...EHEALTH_SETTINGS,
    SOAP_ACTION_SETTING,
    actionSetting('save', 'saveIntervention'),
    actionSetting('delete', 'deleteIntervention'),
    actionSetting('alive', 'isAlive'),
  ],
  productionHosts: PRODUCTION_HOSTS,
  kinds: [
    { name: 'smureg', matches, load: async () => (await import('./examine.js')).smuregExaminer },
  ],
  catalogue: async () => (await import('./catalogue.js')).SMUREG_CATALOGUE,
  generators: async () => (await import('./generators.js')).GENERATORS,
  operations: async () => (await import('./operations.js')).OPERATIONS,
  client: async () => (await import('./client.js')).smuregClient,
};
