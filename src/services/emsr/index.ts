import type { Document } from '../../codecs/document.js';
import type { SettingSpec } from '../../core/settings.js';
import { looseKey } from '../../core/words.js';
import { ETK_SETTINGS } from '../ehealth/sealing/settings.js';
import {
  EHEALTH_SETTINGS,
  PRODUCTION_HOSTS,
  SOAP_ACTION_SETTING,
  TRUST_SETTING,
} from '../ehealth/settings.js';
import type { Service } from '../service.js';
import { consultation, OPERATION_NAMES, OPERATIONS } from './protocol.js';

const MESSAGE_NAME = /^Get(SheetList|Sheet|SDS)(Request|Response)$/i;
const TELLING_KEY =
  /^((team|mission)identification|patientssin|ssin|recordnumber|startdate|get(sheet(list)?|sds)request)$/;

function isEmsr(document: Document): boolean {
  if (document.format === 'xml') {
    const { uri, local } = document.payload;
    return uri.includes(':emsr:consultation:') || MESSAGE_NAME.test(local);
  }
  if (!('value' in document) || document.value.type !== 'map') return false;
  return [...document.value.entries.keys()].some((key) => TELLING_KEY.test(looseKey(key)));
}

const isKmehr = (document: Document): boolean =>
  document.format === 'xml' && /^(kmehrmessage|folder)$/i.test(document.payload.local);

const ASSUMPTIONS: readonly SettingSpec[] = [
  SOAP_ACTION_SETTING,
  ...OPERATION_NAMES.map((name): SettingSpec => ({
    key: `${name}Action`,
    type: 'textOrEmpty',
    default: `${consultation.uri}:${OPERATIONS[name].action}`,
    advanced: true,
    help: `the SOAPAction of emsr ${name}`,
  })),
  {
    key: 'timeForm',
    type: 'choice',
    choices: ['offset', 'local'],
    default: 'offset',
    advanced: true,
    help: "whether a period's times carry their offset, or are bare Belgian time",
  },
  {
    key: 'firstOffset',
    type: 'choice',
    choices: ['0', '1'],
    default: '0',
    advanced: true,
    help: 'the Offset of the first result',
  },
  {
    key: 'etkForm',
    type: 'choice',
    choices: ['token', 'certificate'],
    default: 'token',
    advanced: true,
    help: 'whether Etk holds the whole token, or only its certificate',
  },
];

export const emsr: Service = {
  name: 'emsr',
  title: 'EMSR Consultation (Belgium)',
  scopes: ['emsr', 'ehealth'],
  settings: [...EHEALTH_SETTINGS, TRUST_SETTING, ...ETK_SETTINGS, ...ASSUMPTIONS],
  productionHosts: PRODUCTION_HOSTS,
  kinds: [
    { name: 'emsr', matches: isEmsr, load: async () => (await import('./examine.js')).examiner },
    {
      name: 'kmehr',
      matches: isKmehr,
      load: async () => (await import('./examine-kmehr.js')).examiner,
    },
  ],
  catalogue: async () => (await import('./catalogue.js')).CATALOGUE,
  operations: async () => (await import('./operations.js')).EMSR_OPERATIONS,
  client: async () => (await import('./client.js')).emsrClient,
};
