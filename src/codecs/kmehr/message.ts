import type { Source } from '../../core/source.js';
import type { Json } from '../../core/value.js';
import { namespace } from '../xml/build.js';
import { parseXml } from '../xml/parse.js';
import { allElements, childElements, qualifiedName, textOf, type XmlElement } from '../xml/tree.js';

export const kmehr = namespace('', 'http://www.ehealth.fgov.be/standards/kmehr/schema/v1');

const DECLARATION = /^\s*<\?xml\s[^>]*\?>/;

/** The message in a document: its root, or the one that a reply carries. */
export function findKmehrMessage(root: XmlElement): XmlElement | undefined {
  return allElements(root).find(({ local }) => local.toLowerCase() === 'kmehrmessage');
}

/**
 * Reads what a sealed message holds: folders one after another without a common root, with or
 * without their namespace, or a whole message. Gives the elements that belong beside the header.
 */
export function readFolders({ name, text }: Source): XmlElement[] {
  const wrapped = `<folders xmlns="${kmehr.uri}">${text.replace(DECLARATION, '')}</folders>`;
  const contentsOf = (element: XmlElement): XmlElement[] =>
    element.local !== 'folder' && allElements(element).some(({ local }) => local === 'folder')
      ? childElements(element).flatMap(contentsOf)
      : [element];
  return childElements(parseXml({ name, text: wrapped })).flatMap(contentsOf);
}

/** These are lists even when there is one, so that a script meets one shape. */
const REPEATING = new Set([
  ...['folder', 'transaction', 'heading', 'item', 'content', 'text', 'lnk', 'id', 'cd'],
  ...['hcparty', 'recipient', 'firstname', 'address', 'telecom'],
]);

/** Every element and attribute, known or not. Text beside attributes is under `value`. */
export function kmehrToJson(element: XmlElement): Json {
  const text = textOf(element);
  const children = childElements(element);
  if (children.length === 0 && element.attributes.length === 0) return text;
  const groups = new Map<string, Json[]>();
  const add = (key: string, value: Json): void => {
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  };
  for (const each of element.attributes) add(qualifiedName(each), each.value);
  for (const each of children) add(each.local, kmehrToJson(each));
  if (children.length === 0 || text.trim() !== '') add('value', text);
  return Object.fromEntries(
    [...groups].map(([key, all]) => [key, all.length > 1 || REPEATING.has(key) ? all : all[0]]),
  ) as Json;
}
