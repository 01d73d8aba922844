import type { ReportRow, ReportSection } from '../../core/report.js';
import { decodeBase64 } from '../text.js';
import {
  attribute,
  child,
  childElements,
  childrenNamed,
  textOf,
  type XmlElement,
} from '../xml/tree.js';

/** Their children read as a phrase, without their names. */
const PHRASES = new Set([
  ...['content', 'unit', 'quantity', 'birthdate', 'deathdate', 'beginmoment', 'endmoment'],
  ...['sex', 'nationality', 'country', 'standard', 'lifecycle', 'severity', 'certainty'],
  ...['author', 'redactor', 'sender', 'recipient', 'telecom', 'site', 'route', 'urgency'],
]);

const SELF_EXPLAINING = new Set([
  ...['id', 'cd', 'text', 'decimal', 'unsignedInt', 'boolean', 'date', 'time', 'year'],
  ...['yearmonth', 'unit', 'hcparty', 'person', 'lnk', 'telecomnumber', 'content'],
]);

const FOLLOWS_ON = new Set(['time', 'unit', 'housenumber', 'city', 'familyname']);
const ADDRESS_ORDER = ['street', 'housenumber', 'postboxnumber', 'zip', 'city', 'country'];
const SCHEME_ATTRIBUTES = new Set(['S', 'SV', 'SL', 'DN', 'L']);

const LABELS = new Map([
  ['birthdate', 'Born'],
  ['deathdate', 'Died'],
  ['usuallanguage', 'Language'],
  ['iscomplete', 'Complete'],
  ['isvalidated', 'Validated'],
  ['recorddatetime', 'Recorded'],
  ['lnk', 'Link'],
]);

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
const labelOf = ({ local }: XmlElement): string => LABELS.get(local) ?? capitalised(local);

function describeLink(link: XmlElement): string {
  const bytes = decodeBase64(textOf(link))?.length;
  const embedded = bytes === undefined ? textOf(link).trim() : bytes > 0 && `${bytes} bytes`;
  return [...link.attributes.map(({ value }) => value), embedded].filter(Boolean).join(', ');
}

function describeLeaf(element: XmlElement): string {
  const text = textOf(element).trim();
  const label = attribute(element, 'DN');
  const repeats = label?.toLowerCase() === text.toLowerCase().replaceAll('-', ' ');
  const shown = label && text && !repeats ? `${label} (${text})` : label || text;
  const others = element.attributes
    .filter(({ local }) => !SCHEME_ATTRIBUTES.has(local))
    .map(({ local, value }) => `[${local}: ${value}]`);
  return [shown, ...others].filter(Boolean).join(' ');
}

function phrase(parts: readonly XmlElement[], isBare: (name: string) => boolean): string {
  return parts.reduce((text, part) => {
    const bare = isBare(part.local);
    const value = bare ? describe(part) : `${part.local}: ${describe(part) || '(empty)'}`;
    if (text === '' || value === '') return text + value;
    return `${text}${bare && FOLLOWS_ON.has(part.local) ? ' ' : ', '}${value}`;
  }, '');
}

/** The parts named in `first`, in that order and without their names; then the rest in brackets. */
function leadingWith(element: XmlElement, first: readonly string[]): string {
  const lead = phrase(
    first.flatMap((name) => childrenNamed(element, name)),
    () => true,
  );
  const others = childElements(element).filter(({ local }) => !first.includes(local));
  const rest = phrase(others, (name) => SELF_EXPLAINING.has(name));
  return lead && rest ? `${lead} (${rest})` : lead + rest;
}

/** Any element as one line of text. What is not known is shown under its own name. */
function describe(element: XmlElement): string {
  const { local } = element;
  const children = childElements(element);
  if (children.length === 0) return local === 'lnk' ? describeLink(element) : describeLeaf(element);
  let inner: string;
  if (local === 'address') inner = leadingWith(element, ADDRESS_ORDER);
  else if (local === 'hcparty' || local === 'person') {
    inner = leadingWith(element, ['name', 'firstname', 'familyname']);
  } else inner = phrase(children, (name) => PHRASES.has(local) && SELF_EXPLAINING.has(name));
  return [describeLeaf(element), inner].filter(Boolean).join(' ');
}

const rowOf = (element: XmlElement): ReportRow => [
  labelOf(element),
  describe(element) || '(empty)',
];

function titleOf(element: XmlElement): string {
  const names = childrenNamed(element, 'cd').map(
    (code) => attribute(code, 'DN') ?? textOf(code).trim(),
  );
  return names.join(', ') || capitalised(element.local);
}

/** A KMEHR id only numbers its element, and the codes are in the title, unless either holds more. */
function contentsOf(element: XmlElement): XmlElement[] {
  return childElements(element).filter(
    (each) =>
      childElements(each).length > 0 ||
      (each.local !== 'cd' && !(each.local === 'id' && attribute(each, 'S') === 'ID-KMEHR')),
  );
}

function itemRow(item: XmlElement): ReportRow {
  const parts = contentsOf(item).map((part) =>
    part.local === 'content' || part.local === 'text'
      ? describe(part)
      : phrase([part], () => false),
  );
  return [titleOf(item), parts.filter(Boolean).join('; ') || '(no value)'];
}

function rowsOf(parts: readonly XmlElement[]): ReportRow[] {
  return parts.flatMap((part, index): ReportRow[] => {
    if (part.local === 'item') return [itemRow(part)];
    if (part.local === 'time' && parts[index - 1]?.local === 'date') return [];
    const next = parts[index + 1];
    if (part.local !== 'date' || next?.local !== 'time') return [rowOf(part)];
    return [['Date', `${describe(part)} ${describe(next)}`]];
  });
}

function sectionsOf(element: XmlElement, title: string): ReportSection[] {
  const parts = contentsOf(element);
  const rows = rowsOf(parts.filter(({ local }) => local !== 'heading'));
  const below = childrenNamed(element, 'heading').flatMap((heading) =>
    sectionsOf(heading, `${title} > ${titleOf(heading)}`),
  );
  return [{ title, rows, text: parts.length === 0 ? '(empty)' : undefined }, ...below];
}

function patientRows(patient: XmlElement): ReportRow[] {
  const isName = ({ local }: XmlElement): boolean => /^(first|family)name$/.test(local);
  const parts = childElements(patient);
  const others = parts
    .filter((part) => !isName(part))
    .map((part): ReportRow => {
      if (part.local !== 'id') return rowOf(part);
      const scheme = attribute(part, 'SL') ?? attribute(part, 'S') ?? 'Id';
      return [/^(ID-PATIENT|INSS)$/.test(scheme) ? 'SSIN' : scheme, describe(part) || '(empty)'];
    });
  return [['Name', parts.filter(isName).map(describe).join(' ')], ...others];
}

function folderSections(folder: XmlElement, prefix: string): ReportSection[] {
  const patient = child(folder, 'patient');
  const others = contentsOf(folder).filter(
    (part) => part !== patient && part.local !== 'transaction',
  );
  return [
    { title: `${prefix}Patient`, rows: patient && patientRows(patient) },
    ...childrenNamed(folder, 'transaction').flatMap((transaction, index) =>
      sectionsOf(transaction, `${prefix}Transaction ${index + 1}: ${titleOf(transaction)}`),
    ),
    { title: `${prefix}Also in the folder`, rows: rowsOf(others) },
  ];
}

/** A header, folders and whatever else stands beside them, for a person. Nothing is dropped. */
export function displayKmehr(parts: readonly XmlElement[]): ReportSection[] {
  const folders = parts.filter(({ local }) => local === 'folder');
  return parts.flatMap((part): ReportSection[] => {
    if (part.local === 'header') return [{ title: 'Header', rows: rowsOf(childElements(part)) }];
    if (part.local !== 'folder') return [{ rows: [rowOf(part)] }];
    return folderSections(part, folders.length > 1 ? `Folder ${folders.indexOf(part) + 1}, ` : '');
  });
}
