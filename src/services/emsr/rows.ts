import { child, childElements, textOf, type XmlElement } from '../../codecs/xml/tree.js';
import type { Json } from '../../core/value.js';
import { camelName } from './search.js';

/** One sheet's or one SDS's fields, under their wire names in camel case. */
export type Row = Record<string, Json>;

export type Listing = 'sheets' | 'sds';

export const LIST_ELEMENTS = { sheets: ['SheetList', 'Sheet'], sds: ['SDSList', 'SDS'] } as const;

const FLAGS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

function valueOf(element: XmlElement): Json {
  const attributes = element.attributes.filter(({ uri }) => uri === '');
  if (childElements(element).length > 0 || attributes.length > 0) return rowOf(element);
  const text = textOf(element).trim();
  return (element.local.endsWith('Flag') ? FLAGS.get(text.toLowerCase()) : undefined) ?? text;
}

/** Keeps every field, known or not. Numbers stay text, and a repeated field becomes a list. */
function rowOf(element: XmlElement): Row {
  const groups = new Map<string, Json[]>();
  const add = (name: string, value: Json): void => {
    if (!groups.get(camelName(name))?.push(value)) groups.set(camelName(name), [value]);
  };
  for (const { uri, local, value } of element.attributes) if (uri === '') add(local, value);
  for (const each of childElements(element)) add(each.local, valueOf(each));
  if (textOf(element).trim() !== '') add('value', textOf(element).trim());
  return Object.fromEntries(
    [...groups].map(([key, all]) => [key, all.length > 1 ? all : (all[0] ?? null)]),
  );
}

/** Undefined when the reply has no list at all. */
export function readRows(listing: Listing, reply: XmlElement): Row[] | undefined {
  const list = child(reply, LIST_ELEMENTS[listing][0]);
  return list && childElements(list).map(rowOf);
}

/** A row's values by their dotted paths, such as `timings.interventionTeamStart`. */
export function cellsOf(value: Json, path = ''): [path: string, text: string][] {
  if (value === null || typeof value !== 'object') return [[path, String(value ?? '')]];
  return Object.entries(value).flatMap(([key, inner]) =>
    cellsOf(inner, path ? `${path}.${key}` : key),
  );
}

/** A field at any depth: where the service puts some of them is not published. */
export function fieldOf(row: Row, name: string): string | undefined {
  return cellsOf(row).find(([path]) => path === name || path.endsWith(`.${name}`))?.[1];
}
