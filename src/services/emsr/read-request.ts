import { decodeBase64 } from '../../codecs/text.js';
import { fieldsFromXml } from '../../codecs/xml/fields.js';
import {
  attribute,
  child,
  childElements,
  placeOfName,
  textOf,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { checkFields, checkLeaf } from '../../core/fields/check.js';
import type { LeafField } from '../../core/fields/model.js';
import { error, type Finding } from '../../core/findings.js';
import type { Place } from '../../core/source.js';
import { scalar, valueMap, type ValueMap } from '../../core/value.js';
import { didYouMean, listOf } from '../../core/words.js';
import { CRITERIA } from './criteria.js';
import { consultation, core, type OperationName } from './protocol.js';
import { camelName, flatten } from './search.js';

export interface WireRequest {
  /** Flat, with `id`, `offset` and `maxElements`. */
  search: ValueMap;
  etk?: XmlElement;
  /** What a schema would reject. */
  findings: Finding[];
}

const XS_INT = { type: 'integer', required: true, min: -(2 ** 31), max: 2 ** 31 - 1 } as const;

const ATTRIBUTES: readonly LeafField[] = [
  { name: 'Id', type: 'token', help: "the caller's own id for the request" },
  { name: 'IssueInstant', type: 'instant', required: true, help: 'the time of the request' },
  { name: 'Offset', ...XS_INT, help: 'how many results to skip, from 0' },
  { name: 'MaxElements', ...XS_INT, help: 'how many results to give, 1 to 100' },
];

function refuse(element: XmlElement, message: string, hint: string): Finding {
  return error('emsr/schema', message, { place: placeOfName(element), hint });
}

function placeOfAttribute(element: XmlElement, name: string): Place | undefined {
  const { span } = element;
  const tag = span?.source.text.slice(span.start, span.contentStart) ?? '';
  const found = new RegExp(`(\\s${name}\\s*=\\s*["'])([^"']+)`).exec(tag);
  if (!span || !found?.[1] || !found[2]) return placeOfName(element);
  const offset = span.start + found.index + found[1].length;
  return { source: span.source, offset, length: found[2].length };
}

function readAttributes(root: XmlElement, fields: readonly LeafField[], into: ValueMap): Finding[] {
  const names = fields.map(({ name }) => name);
  const findings = root.attributes
    .filter(({ uri, local }) => uri === '' && !names.includes(local))
    .map(({ local }) =>
      refuse(root, `unexpected attribute ${local}`, didYouMean(local, names) ?? 'remove it'),
    );
  for (const field of fields) {
    const text = attribute(root, field.name);
    if (text === undefined) {
      const message = `the attribute ${field.name} is missing`;
      if (field.required) findings.push(refuse(root, message, `add it: ${field.help}`));
      continue;
    }
    const [path, place] = [camelName(field.name), placeOfAttribute(root, field.name)];
    const problem = checkLeaf(field, text);
    if (problem) {
      const details = { path, place, hint: problem.hint };
      findings.push(error('emsr/schema', `${field.name}: ${problem.message}`, details));
    } else if (field.name !== 'IssueInstant') into.entries.set(path, scalar(text.trim(), place));
  }
  return findings;
}

function checkChildren(root: XmlElement, expected: readonly string[]): Finding[] {
  const children = childElements(root);
  const order = `${root.local} holds ${expected.join(', then ')}`;
  const missing = expected.filter((name) => !child(root, name));
  if (missing.length > 0) return [refuse(root, `${listOf(missing, 'and')} is missing`, order)];
  const stray = children.find(({ local }, index) => local !== expected[index]);
  if (stray) return [refuse(stray, `unexpected element ${stray.local}`, order)];
  const foreign = [root, ...children].find(({ uri }) => uri !== consultation.uri);
  const hint = `its namespace must be ${consultation.uri}`;
  return foreign ? [refuse(foreign, `${foreign.local} is in the wrong namespace`, hint)] : [];
}

function readCriteria(operation: OperationName, element: XmlElement): [ValueMap, Finding[]] {
  const model = CRITERIA[operation];
  const { value, findings, misplaced } = fieldsFromXml(model, element, core.uri);
  const searches = model.fields.map(({ name }) => name).filter((name) => /^SearchBy/.test(name));
  const given = searches.filter((name) => value.entries.has(name)).length;
  if (searches.length > 0 && given !== 1 && findings.length === 0) {
    const message = `Criteria holds ${given === 0 ? 'no search' : `${given} searches`}`;
    findings.push(refuse(element, message, `give one of ${listOf(searches)}`));
  }
  return [flatten(value), [...findings, ...misplaced, ...checkFields(model, value, false)]];
}

/** Reads a request as the service would: strictly, and as far as it can be read. */
export function readRequest(operation: OperationName, root: XmlElement): WireRequest {
  const fetches = operation === 'sheet';
  const criteria = child(root, 'Criteria');
  const [search, findings] = criteria ? readCriteria(operation, criteria) : [valueMap(), []];
  findings.unshift(
    ...readAttributes(root, ATTRIBUTES.slice(0, fetches ? 2 : undefined), search),
    ...checkChildren(root, fetches ? ['Etk', 'Criteria'] : ['Criteria']),
  );
  const etk = child(root, 'Etk');
  if (etk && !decodeBase64(textOf(etk))) {
    findings.push(refuse(etk, 'Etk is not base64', 'it holds the whole ETK file, in base64'));
  }
  return { search, etk, findings };
}
