import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const A = 'fr.health.samuA';
export const B = 'fr.health.samuB';
export const BASE = 'urn:emergency:eda:1.9';

const text = { type: 'string' };
const time = {
  type: 'string',
  format: 'date-time',
  pattern: String.raw`^\d{4}-\d{2}-\d{2}T\d{2}:\d{2}:\d{2}[\-+]\d{2}:\d{2}$`,
};
const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
const party = object({ name: text, URI: text });

/** An invented use case, with one field of each sort. */
const DRILL = {
  ...object(
    {
      caseId: { type: 'string', title: 'The case', pattern: '^([a-zA-Z0-9_-]+\\.?){4,10}$' },
      at: time,
      level: { type: 'string', enum: ['LOW', 'HIGH'] },
      postcode: { type: 'string', pattern: '^[0-9]{5}$' },
      crew: { type: 'array', items: { $ref: '#/definitions/member' }, maxItems: 2 },
      distance: { type: 'number' },
      urgent: { type: 'boolean' },
      note: text,
    },
    ['caseId', 'at', 'level'],
  ),
  definitions: { member: object({ role: text, age: { type: 'integer' } }, ['role']) },
};

/** A small pack of our own, laid out as the published one is. By path. */
export function packFiles({ base = BASE, drill = {} } = {}) {
  const branch = (key, file) => ({
    properties: { message: { properties: { [key]: { $ref: file } }, required: [key] } },
  });
  const headed = (key, file) => ({
    allOf: [{ properties: { message: { $ref: 'RC-DE.schema.json' } } }, branch(key, file)],
  });
  const oneOf = [
    headed('drill', 'XX-DRILL.schema.json'),
    headed('reference', 'RC-REF.schema.json'),
    branch('customContent', 'customContent.schema.json'),
  ];
  const schemas = {
    'EDXL-DE-full': { definitions: { EmbeddedJsonContent: { oneOf } } },
    'RC-DE': {
      version: '26.01.01',
      ...object({
        messageId: text,
        sender: party,
        sentAt: time,
        kind: text,
        status: text,
        recipient: { type: 'array', items: party },
      }),
    },
    'RC-REF': object({ distributionID: text }),
    'XX-DRILL': { ...DRILL, ...drill },
    customContent: { type: 'object', properties: {} },
  };
  const namespaces = {
    'RC-DE': '',
    customContent: '',
    'RC-REF': ':reference',
    'XX-DRILL': ':Drill',
  };
  return Object.fromEntries([
    ...Object.entries(schemas).map(([name, schema]) => [
      `json-schema/${name}.schema.json`,
      JSON.stringify(schema),
    ]),
    ...Object.entries(namespaces).map(([name, suffix]) => [
      `xsd/${name}.xsd`,
      `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${base}${suffix}"/>`,
    ]),
  ]);
}

export function writePack(folder, options = {}) {
  for (const [path, content] of Object.entries(packFiles(options))) {
    mkdirSync(join(folder, path, '..'), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const drill = (more = {}) => ({
  drill: { caseId: `${A}.1`, at: '2026-03-02T09:15:00+01:00', level: 'LOW', ...more },
});

export const header = (more = {}) => ({
  messageId: `${A}_1`,
  sender: { name: A, URI: `hubex:${A}` },
  sentAt: '2026-03-02T09:15:00+01:00',
  kind: 'Report',
  status: 'Exercise',
  recipient: [{ name: B, URI: `hubex:${B}` }],
  ...more,
});

export const envelope = (message = { customContent: { n: '1' } }, { to = B, ...more } = {}) => ({
  distributionID: `${A}_1`,
  senderID: A,
  dateTimeSent: '2026-03-02T09:15:00+01:00',
  dateTimeExpires: '2099-03-03T09:15:00+01:00',
  distributionStatus: 'Exercise',
  distributionKind: 'Report',
  descriptor: {
    language: 'fr-FR',
    explicitAddress: { explicitAddressScheme: 'hubex', explicitAddressValue: to },
  },
  content: [{ jsonContent: { embeddedJsonContent: { message } } }],
  ...more,
});

export const messageIn = (whole) => whole.content[0].jsonContent.embeddedJsonContent.message;
