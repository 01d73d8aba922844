import { readSoap, soapEnvelope, type SoapVersion } from '../../codecs/soap.js';
import { namespace, type Namespace } from '../../codecs/xml/build.js';
import { fieldsFromXml, fieldsToXml } from '../../codecs/xml/fields.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import {
  attribute,
  child,
  childElements,
  placeOfName,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import { InvalidInputError } from '../../core/errors.js';
import type { Field, Model } from '../../core/fields/model.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { parseXsDateTime } from '../../core/time.js';
import { joinPath, textAt, valueMap, withValueAt } from '../../core/value.js';
import type { Value, ValueMap } from '../../core/value.js';
import { HELICOPTER } from './model.js';
import { at, flatten, unitPath, within, type Roster, type Unit } from './roster.js';
import { judgeRoster } from './rules.js';

const HEADER_ATTRIBUTES = ['actionName', 'systemName', 'divisionName'] as const;

export type RequestDefinition = Partial<Record<(typeof HEADER_ATTRIBUTES)[number], string>>;

const leaf = (name: string): Field => ({ name, help: name, type: 'text' });
const group = (name: string, ...members: string[]): Field => ({
  name,
  help: name,
  type: 'group',
  fields: members.map(leaf),
});

/** Only how the elements nest and follow each other; the flat model judges their content. */
const RESOURCE: Model = {
  ...HELICOPTER.unit,
  fields: [
    leaf('resourceId'),
    leaf('name'),
    group('location', 'latitude', 'longitude'),
    group('availability', 'code', 'label', 'commentText'),
    leaf('lastUpdateTime'),
  ],
};

const GROUPED: Readonly<Record<string, readonly string[]>> = {
  latitude: ['location', 'latitude'],
  longitude: ['location', 'longitude'],
  availability: ['availability', 'code'],
  label: ['availability', 'label'],
  commentText: ['availability', 'commentText'],
};

function resourceElement({ fields }: Unit, make: Namespace): XmlElement {
  let nested: Value | undefined = valueMap();
  for (const [name, value] of fields.entries) {
    nested = withValueAt(nested, GROUPED[name] ?? [name], value);
  }
  return make('resource', fieldsToXml(RESOURCE.fields, nested as ValueMap, make));
}

export function writeResources({ units }: Roster, uri = ''): string {
  const make = namespace('', uri);
  const resources = units.map((unit) => resourceElement(unit, make));
  return writeXml(make('resourceStatus', resources), { indent: true });
}

/** The whole request. `resources` may be wrong on purpose, so only our own layout is laid out anew. */
export function writeEnvelope(
  resources: string,
  header: RequestDefinition,
  uri?: string,
  version?: SoapVersion,
): string {
  const parsed = tryParseXml(resources);
  const make = namespace('', uri ?? parsed?.uri ?? '');
  const ours = parsed && writeXml(parsed, { indent: true }) === resources;
  const envelope = soapEnvelope(
    ours ? parsed : { ...make('resourceStatus'), verbatim: resources },
    {
      header: make.with('requestDefinition', header),
      version,
    },
  );
  return `${XML_DECLARATION}\n${writeXml(envelope, { indent: true })}`;
}

const schemaError = (element: XmlElement, message: string, hint: string): Finding =>
  error('emresource/schema', message, { place: placeOfName(element), hint });

/** The `requestDefinition` of an envelope, or the root when a file holds only that. */
function headerElement(root: XmlElement): XmlElement | undefined {
  if (root.local === 'requestDefinition') return root;
  return child(readSoap(root)?.header, 'requestDefinition');
}

export function readHeader(root: XmlElement): RequestDefinition {
  const header = headerElement(root);
  return Object.fromEntries(
    HEADER_ATTRIBUTES.map((name) => [name, attribute(header, name)?.trim() || undefined]),
  );
}

/** What is wrong with an envelope's header. A bare body needs none. */
export function judgeHeader(root: XmlElement): Finding[] {
  const element = headerElement(root);
  const hint = "EMResource's Interface Summary lists the action name and the division";
  if (!element) {
    const message = 'the SOAP header has no requestDefinition';
    return readSoap(root) ? [schemaError(root, message, hint)] : [];
  }
  const header = readHeader(root);
  return HEADER_ATTRIBUTES.filter((name) => !header[name]).map((name) =>
    schemaError(element, `requestDefinition has no ${name}`, hint),
  );
}

export interface ReadResources {
  /** Under the flat model's names. */
  units: Unit[];
  findings: Finding[];
  /** Elements out of order, kept apart because building can put them right. */
  misplaced: Finding[];
}

export function readResources(payload: XmlElement): ReadResources {
  const hint = 'a helicopter message is a resourceStatus that holds one or more resource elements';
  if (payload.local !== 'resourceStatus') {
    throw new InvalidInputError(
      schemaError(payload, `${payload.local} is not a resourceStatus`, hint),
    );
  }
  const read: ReadResources = { units: [], findings: [], misplaced: [] };
  for (const element of childElements(payload)) {
    if (element.local !== 'resource') {
      read.findings.push(schemaError(element, `unexpected element ${element.local}`, hint));
      continue;
    }
    const path = unitPath(HELICOPTER, read.units.length);
    const { value, findings, misplaced } = fieldsFromXml(RESOURCE, element, element.uri);
    const members = [...flatten(value).entries].map(([name, member]): [string, Value] => [
      name === 'code' ? HELICOPTER.state : name,
      member,
    ]);
    read.units.push({ path, fields: valueMap(members, value.place) });
    read.findings.push(...within(path, findings));
    read.misplaced.push(...within(path, misplaced));
  }
  if (read.units.length > 0) return read;
  const empty = schemaError(payload, 'resourceStatus holds no resource', hint);
  throw new InvalidInputError([...read.findings, empty]);
}

function* timeFormRule(unit: Unit): Generator<Finding> {
  const text = textAt(unit.fields, HELICOPTER.time)?.trim();
  const path = joinPath(unit.path, HELICOPTER.time);
  const details = at(unit, HELICOPTER.time, 'the form is 2026-03-01T13:05:00, in UTC');
  if (text === undefined) yield warning('emresource/wire-form', `${path} is missing`, details);
  else if (parseXsDateTime(text)?.instant) {
    yield warning('emresource/wire-form', `${path} has a zone, which may be ignored`, details);
  }
}

/** A `resourceStatus`, judged as the service would. */
export function judgeWireResources(payload: XmlElement, now: Date): Roster {
  const { units, findings, misplaced } = readResources(payload);
  const earlier = [...findings, ...misplaced, ...units.flatMap((unit) => [...timeFormRule(unit)])];
  const roster = { agency: valueMap(), units, findings: earlier };
  return judgeRoster(HELICOPTER, roster, { now, building: false });
}
