import type { Document } from '../../codecs/document.js';
import type { Service } from '../service.js';
import { SEALING_KINDS } from './sealing/kinds.js';
import { ETK_SETTINGS } from './sealing/settings.js';
import { EHEALTH_SETTINGS, PRESETS, PRODUCTION_HOSTS, TRUST_SETTING } from './settings.js';

const payloadIs = (document: Document, names: RegExp): boolean =>
  document.format === 'xml' && names.test(document.payload.local);

const isSaml = (document: Document): boolean =>
  document.format === 'xml' && /SAML:1\.0|ws-trust/.test(document.payload.uri);

/** A sequence that opens with version 3: the start of every PKCS#12 file. */
const isKeystore = ({ bytes }: Document): boolean =>
  /^30(8[1-4](..){1,4}|80)02010330/.test(bytes.toString('hex', 0, 10));

export const ehealth: Service = {
  name: 'ehealth',
  title: 'eHealth platform (Belgium): settings shared by SMUREG and EMSR',
  scopes: ['ehealth'],
  settings: [...EHEALTH_SETTINGS, TRUST_SETTING, ...ETK_SETTINGS],
  presets: PRESETS,
  productionHosts: PRODUCTION_HOSTS,
  kinds: [
    {
      name: 'token',
      matches: isSaml,
      load: async () => (await import('./examine-token.js')).tokenExaminer,
    },
    {
      name: 'fault',
      matches: (document) => payloadIs(document, /^(Fault|SystemError|BusinessError)$/),
      load: async () => (await import('./examine-fault.js')).faultExaminer,
    },
    {
      name: 'keystore',
      matches: isKeystore,
      load: async () => (await import('./examine-keystore.js')).keystoreExaminer,
    },
    ...SEALING_KINDS,
  ],
  catalogue: async () => (await import('./catalogue.js')).EHEALTH_CATALOGUE,
};
