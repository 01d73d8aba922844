/** The names and numbers of the hub. It imports nothing, so that descriptors can use it. */

export const HUB_ID = 'fr.health.hub';
const HEALTH_DOMAIN = 'fr.health';
export const ADDRESS_SCHEME = 'hubex';
export const PARIS = 'Europe/Paris';

export const KINDS = ['Report', 'Update', 'Cancel', 'Ack', 'Error'] as const;
export const STATUSES = ['Actual', 'Exercise'] as const;
export const STEPS = ['RECU', 'ERREUR', 'INTEGRE', 'CONSULTE', 'SUPPRIME'] as const;

export const QUEUES = ['message', 'ack', 'info'] as const;
export type QueueKind = (typeof QUEUES)[number];

export type Format = 'json' | 'xml';
export const CONTENT_TYPES = { json: 'application/json', xml: 'application/xml' } as const;

/** The base XML namespace of models 3.x, then that of the earlier ones. */
export const CURRENT_NAMESPACE = 'urn:emergency:eda:1.9';
export const EARLIER_NAMESPACE = 'urn:emergency:cisu:2.0';

export const ERROR_NAMES = {
  100: 'DELIVERY_MODE_INCONSISTENCY',
  101: 'NOT_ALLOWED_CONTENT_TYPE',
  102: 'UNRECOGNIZED_MESSAGE_FORMAT',
  200: 'SENDER_INCONSISTENCY',
  300: 'INVALID_MESSAGE',
  301: 'SCHEMA_NOT_FOUND',
  400: 'EXPIRED_MESSAGE_BEFORE_ROUTING',
  500: 'DEAD_LETTER_QUEUED',
  501: 'UNROUTABLE_MESSAGE',
  600: 'MESSAGE_CONVERSION_ERROR',
  700: 'INTERNAL_CLIENT_ERROR',
  701: 'CASE_ALREADY_EXISTS',
  702: 'WRONG_MESSAGE_SEQUENCE',
  703: 'UNKNOWN_SENDER',
  704: 'INSUFFICIENT_DATA',
} as const;
export type ErrorNumber = keyof typeof ERROR_NAMES;

/** By root key: the model's name, and what it is for. A pack has its own list. */
export const KNOWN_USE_CASES: ReadonlyMap<string, readonly [name: string, purpose: string]> =
  new Map([
    ['createCaseHealth', ['RS-EDA', 'a case, between health actors']],
    ['createCaseHealthUpdate', ['RS-EDA-MAJ', 'an update of a case']],
    ['createCase', ['RC-EDA', 'a case, across services']],
    ['emsi', ['EMSI', 'a situation report']],
    ['resourcesInfo', ['RS-RI', 'the resources on a case']],
    ['resourcesInfoCisu', ['RC-RI', 'the resources on a case, across services']],
    ['resourcesStatus', ['RS-SR', "one resource's status"]],
    ['resourcesRequest', ['RS-DR', 'a request for a resource']],
    ['resourcesResponse', ['RS-RR', 'the answer to a request for a resource']],
    ['resourcesEngagement', ['RS-ER', 'the commitment of a resource']],
    ['rpis', ['RS-RPIS', 'the summary of a SMUR intervention']],
    ['interventionReport', ['RS-BPV', 'a patient report']],
    ['documentLink', ['RS-URL', 'links to documents']],
    ['appointment', ['RS-SAS-RDV', 'an appointment']],
    ['geoPositionsUpdate', ['GEO-POS', 'positions of vehicles']],
    ['geoResourcesRequest', ['GEO-REQ', 'a request for details of vehicles']],
    ['geoResourcesDetails', ['GEO-RES', 'details of vehicles']],
    ['reference', ['RC-REF', 'an acknowledgement']],
    ['error', ['RS-ERROR', 'an error']],
    ['customContent', ['customContent', 'free content, for connection tests']],
    ['technical', ['TECHNICAL', "ANS's test model"]],
    ['technicalNoreq', ['TECHNICAL_NOREQ', "ANS's test model, without a header"]],
  ]);

export function isHealthActor(id: string): boolean {
  return id.startsWith(HEALTH_DOMAIN);
}

export function queueFor(kind: string | undefined): QueueKind {
  if (kind === 'Ack') return 'ack';
  return kind === 'Error' ? 'info' : 'message';
}

/** The kind that suits a use case. */
export function kindFor(key: string | undefined): string {
  if (key === 'reference') return 'Ack';
  return key === 'error' ? 'Error' : 'Report';
}

/** A distributionID starts with its sender's id and an underscore. */
export function senderOfId(distributionId: string): string {
  return distributionId.split('_', 1)[0] ?? '';
}
