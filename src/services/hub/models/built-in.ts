import type { Shape } from '../../../codecs/edxl/shape.js';
import { KINDS, STATUSES, STEPS } from '../vocabulary.js';

const TEXT: Shape = { type: 'string' };

const oneOf = (values: readonly string[]): Shape => ({ type: 'string', enum: values });

export function closedObject(properties: Record<string, Shape>, ...optional: string[]): Shape {
  const required = Object.keys(properties).filter((key) => !optional.includes(key));
  return { type: 'object', properties, required, closed: true };
}

function envelope(text: Shape, time: Shape): Shape {
  return closedObject({
    distributionID: text,
    senderID: text,
    dateTimeSent: time,
    dateTimeExpires: time,
    distributionStatus: oneOf(STATUSES),
    distributionKind: oneOf(KINDS),
    descriptor: closedObject({
      language: text,
      explicitAddress: closedObject({ explicitAddressScheme: text, explicitAddressValue: text }),
    }),
    // Its form differs between JSON and XML, so each reader checks it.
    content: {},
  });
}

export const ENVELOPE = {
  json: envelope(TEXT, { type: 'string', time: 'zoned' }),
  xml: envelope(
    { type: 'string', minLength: 1, maxLength: 1023 },
    { type: 'string', time: 'strict' },
  ),
};

const PARTY = closedObject({ name: TEXT, URI: TEXT });

/** RC-DE: the keys of `message` that stand before the use case. */
export const HEADER = closedObject({
  messageId: TEXT,
  sender: PARTY,
  sentAt: { type: 'string', time: 'strict' },
  kind: oneOf(KINDS),
  status: oneOf([...STATUSES, 'System']),
  recipient: { type: 'array', items: PARTY, minItems: 1 },
});

export const HEADER_KEYS: readonly string[] = Object.keys(HEADER.properties ?? {});

/** The use cases that need no pack, by root key. */
export const BUILT_IN_SHAPES: ReadonlyMap<string, Shape> = new Map([
  [
    'reference',
    closedObject(
      {
        distributionID: TEXT,
        refused: { type: 'boolean' },
        errorDistributionID: TEXT,
        step: oneOf(STEPS),
      },
      'refused',
      'errorDistributionID',
      'step',
    ),
  ],
  [
    'error',
    closedObject(
      {
        errorCode: closedObject({ statusCode: { type: 'number' }, statusString: TEXT }),
        errorCause: TEXT,
        sourceMessage: { type: 'object' },
        referencedDistributionID: TEXT,
      },
      'sourceMessage',
    ),
  ],
  ['customContent', { type: 'object' }],
]);

export const WITHOUT_HEADER: readonly string[] = ['error', 'customContent', 'technicalNoreq'];
