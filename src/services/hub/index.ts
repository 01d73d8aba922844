import type { Document } from '../../codecs/document.js';
import { lazy } from '../../core/lazy.js';
import type { Operation, Preset, Service } from '../service.js';
import { CONNECTION_SETTINGS, MESSAGE_SETTINGS, SCHEMAS_URL_SETTING } from './settings.js';
import { KNOWN_USE_CASES } from './vocabulary.js';

const PRODUCTION_HOST = 'messaging.hub.esante.gouv.fr';
const TELLTALE_KEYS = ['distributionID', 'senderID', 'distributionKind', 'messageId'];

function isHubMessage(document: Document): boolean {
  if (document.format === 'xml') {
    const { local, uri } = document.root;
    return local === 'edxlDistribution' || uri.startsWith('urn:emergency:');
  }
  if (!('value' in document) || document.value.type !== 'map') return false;
  const inner = document.value.entries.get('message');
  const { entries } = inner?.type === 'map' ? inner : document.value;
  return [...entries].some(([key, value]) => {
    // Other services have an `error` too.
    if (key === 'error') return value.type === 'map' && value.entries.has('errorCause');
    return TELLTALE_KEYS.includes(key) || (KNOWN_USE_CASES.has(key) && value.type === 'map');
  });
}

function preset(name: string, help: string, host: string, environment: string): Preset {
  return { name, help, settings: { environment, 'hub.endpoint': `amqps://${host}:5671` } };
}

const sending = lazy(() => import('./operations/send.js'));

export const SEND: Operation = { build: async (input) => (await sending()).buildSend(input) };

export const ACK: Operation = {
  build: async (input) => (await import('./operations/ack.js')).buildAck(input),
};

export const hub: Service = {
  name: 'hub',
  title: 'Hub Santé',
  scopes: ['hub'],
  settings: [...CONNECTION_SETTINGS, ...MESSAGE_SETTINGS, { ...SCHEMAS_URL_SETTING, flag: false }],
  presets: [
    preset(
      'hub-bac-a-sable',
      "Hub Santé, ANS's test hub",
      'messaging.bac-a-sable.hub.esante.gouv.fr',
      'test',
    ),
    preset(
      'hub-preprod',
      'Hub Santé, pre-production',
      'messaging.pre-prod.hub.esante.gouv.fr',
      'acceptance',
    ),
    preset('hub-production', 'Hub Santé, production', PRODUCTION_HOST, 'production'),
  ],
  productionHosts: [PRODUCTION_HOST],
  kinds: [
    {
      name: 'hub',
      matches: isHubMessage,
      load: async () => (await import('./examiner.js')).hubExaminer,
    },
  ],
  catalogue: async () => (await import('./catalogue.js')).HUB_CATALOGUE,
  generators: async () => (await import('./generators.js')).generatorsFor(),
  makeTemplate: async (name, around) =>
    (await import('./models/skeleton.js')).skeletonFor(name, around),
  operations: async () => ({ send: SEND, ack: ACK }),
  client: async () => (await import('./exchange/channel.js')).hubClient,
};
