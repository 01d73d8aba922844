import { error, warning, type Finding } from '../../core/findings.js';
import { parseXsDateTime } from '../../core/time.js';
import { didYouMean, listOf, quote } from '../../core/words.js';
import { decodeBase64 } from '../text.js';
import {
  attribute,
  childElements,
  placeOfName,
  placeOfText,
  textOf,
  type XmlElement,
} from '../xml/tree.js';
import { kmehr } from './message.js';
import { SHAPES, type Slot } from './shapes.js';

const ZONE = /(Z|[+-]\d\d:\d\d)$/;
const SEXES = ['male', 'female', 'unknown', 'changed', 'undefined'];
const FOREIGN = ['Signature', 'EncryptedData'];

type Form = readonly [fits: (text: string) => boolean, description: string];

const isDateTime = (text: string): boolean => parseXsDateTime(text) !== undefined;
const atMidnight = (rest: string) => (text: string) =>
  isDateTime(`${text.replace(ZONE, '')}${rest}T00:00:00`);
const BOOLEAN: Form = [(text) => /^(true|false|1|0)$/.test(text), 'true or false'];
const DATE: Form = [atMidnight(''), 'a date such as 2026-03-01'];

const FORMS = new Map<string, Form>([
  ['date', DATE],
  ['expirationdate', DATE],
  ['year', [atMidnight('-01-01'), 'a year such as 1980']],
  ['yearmonth', [atMidnight('-01'), 'a year and month such as 1980-03']],
  ['time', [(text) => isDateTime(`2000-01-01T${text}`), 'a time such as 14:05:00']],
  ['recorddatetime', [isDateTime, 'a date and time such as 2026-03-01T14:05:00']],
  ['decimal', [(text) => /^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(text), 'a number such as 37.5']],
  ['unsignedInt', [(text) => /^\+?\d+$/.test(text) && Number(text) < 2 ** 32, 'a whole number']],
  ['Base64EncryptedValue', [(text) => decodeBase64(text) !== undefined, 'base64']],
  ['boolean', BOOLEAN],
  ['iscomplete', BOOLEAN],
  ['isvalidated', BOOLEAN],
  ['isrelevant', BOOLEAN],
]);

const REQUIRED_ATTRIBUTES = new Map([
  ['id', ['S', 'SV']],
  ['cd', ['S', 'SV']],
  ['text', ['L']],
]);

const ATTRIBUTE_MEANINGS: Record<string, string> = {
  S: 'the scheme, such as ID-KMEHR, CD-ITEM or LOCAL',
  SV: "the scheme's version, such as 1.0",
  L: 'the language, such as nl or fr',
};

function refuse(element: XmlElement, path: string, message: string, hint: string): Finding {
  return error('kmehr/schema', message, { path, place: placeOfName(element), hint });
}

function checkSequence(parent: XmlElement, path: string, slots: readonly Slot[]): Finding[] {
  const findings: Finding[] = [];
  const filled = new Set<Slot>();
  let latest: { rank: number; name: string } | undefined;
  for (const element of childElements(parent)) {
    const name = element.local;
    const rank = slots.findIndex(({ names }) => names.includes(name));
    const slot = slots[rank];
    if (!slot) {
      const known = slots.flatMap(({ names }) => names);
      const hint = didYouMean(name, known) ?? `here it can hold ${listOf(known.slice(0, 12))}`;
      findings.push(refuse(element, path, `unexpected element ${name} in ${parent.local}`, hint));
      continue;
    }
    if (filled.has(slot) && !slot.repeats) {
      const message = `${parent.local} can hold only one ${listOf(slot.names.slice(0, 4))}`;
      findings.push(refuse(element, path, message, 'keep one of them'));
    } else if (latest && rank < latest.rank) {
      const hint = `it belongs before ${latest.name}`;
      findings.push(refuse(element, path, `${name} is out of order in ${parent.local}`, hint));
    } else if (rank !== latest?.rank) latest = { rank, name };
    filled.add(slot);
  }
  slots.forEach((slot, rank) => {
    if (!slot.required || filled.has(slot)) return;
    const before = slots.slice(0, rank).findLast((each) => filled.has(each));
    const hint = `add it ${before ? `after ${listOf(before.names)}` : 'first'}`;
    findings.push(refuse(parent, path, `${parent.local} has no ${listOf(slot.names)}`, hint));
  });
  return findings;
}

function checkLeaf(element: XmlElement, path: string): Finding[] {
  const { local } = element;
  const findings = (REQUIRED_ATTRIBUTES.get(local) ?? [])
    .filter((name) => attribute(element, name) === undefined)
    .map((name) =>
      refuse(element, path, `${local} has no ${name}`, `add it: ${ATTRIBUTE_MEANINGS[name]}`),
    );
  const text = textOf(element).trim();
  const details = { path, place: placeOfText(element) };
  const form = FORMS.get(local);
  if (form && !form[0](text)) {
    const hint = `write ${form[1]}`;
    findings.push(error('kmehr/schema', `${local} cannot be ${quote(text)}`, { ...details, hint }));
  }
  const scheme = attribute(element, 'S');
  if (scheme === 'CD-SEX' && !SEXES.includes(text)) {
    const hint = `write ${listOf(SEXES)}`;
    findings.push(error('kmehr/schema', `sex cannot be ${quote(text)}`, { ...details, hint }));
  }
  if (scheme === 'LOCAL' && attribute(element, 'SL') === undefined) {
    const hint = 'add SL with the name of the local scheme';
    const message = `a LOCAL ${local} does not say whose it is`;
    findings.push(warning('kmehr/local-scheme', message, { ...details, hint }));
  }
  return findings;
}

/** Calls `visit` for each element below the root, with a path such as `folder[0].patient.id[1]`. */
export function forEachChild(
  parent: XmlElement,
  path: string,
  visit: (element: XmlElement, path: string) => void,
): void {
  const children = childElements(parent);
  const totals = new Map<string, number>();
  for (const { local } of children) totals.set(local, (totals.get(local) ?? 0) + 1);
  const seen = new Map<string, number>();
  for (const element of children) {
    const index = seen.get(element.local) ?? 0;
    seen.set(element.local, index + 1);
    const step = totals.get(element.local) === 1 ? element.local : `${element.local}[${index}]`;
    visit(element, `${path}.${step}`);
  }
}

function knowsAllChildren(slots: readonly Slot[], parent: XmlElement): boolean {
  return childElements(parent).every(({ local }) =>
    slots.some(({ names }) => names.includes(local)),
  );
}

function checkElement(element: XmlElement, name: string, path: string, into: Finding[]): void {
  const alternatives = SHAPES.get(name);
  if (!alternatives) {
    into.push(...checkLeaf(element, path));
    return;
  }
  if (textOf(element).trim() !== '') {
    into.push(refuse(element, path, `${name} holds text of its own`, 'it may hold only elements'));
  }
  // The others would each make findings, with hints that are slow to work out.
  const fitting = alternatives.find((slots) => knowsAllChildren(slots, element));
  const fits = fitting && checkSequence(element, path, fitting).length === 0;
  const closest = fits
    ? []
    : alternatives
        .map((slots) => checkSequence(element, path, slots))
        .reduce((best, next) => (next.length < best.length ? next : best));
  for (const finding of closest) into.push(finding);
  forEachChild(element, path, (inner, innerPath) => {
    if (FOREIGN.includes(inner.local)) return;
    // One wrong xmlns covers a whole subtree, and deserves one finding.
    if (inner.uri !== kmehr.uri && inner.uri !== element.uri) {
      into.push(wrongNamespace(inner, innerPath));
    }
    checkElement(inner, inner.local, innerPath, into);
  });
}

function wrongNamespace(element: XmlElement, path: string): Finding {
  const message = `${element.local} is in the wrong namespace`;
  return refuse(element, path, message, `its namespace must be ${kmehr.uri}`);
}

/** Checks the order, number and form of the common elements of a message or of one folder. */
export function checkKmehrStructure(root: XmlElement): Finding[] {
  const name = root.local.toLowerCase();
  // A service's own wrapper, such as EMSR's Kmehrmessage, is in that service's namespace.
  const findings =
    root.local === name && root.uri !== kmehr.uri ? [wrongNamespace(root, name)] : [];
  checkElement(root, name, name, findings);
  return findings;
}
