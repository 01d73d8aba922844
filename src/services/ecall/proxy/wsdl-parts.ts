import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { decodeText } from '../../../codecs/text.js';
import {
  importsOf,
  targetNamespaceOf,
  WSDL_NAMESPACE,
  type WsdlImport,
} from '../../../codecs/wsdl.js';
import { parseXml } from '../../../codecs/xml/parse.js';
import { isNamed, placeOfName, type XmlElement } from '../../../codecs/xml/tree.js';
import { InvalidInputError, UsageError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import { listFolder, readUserFile } from '../../../store/files.js';

const MOST_PARTS = 100;
const SAVED_PART = /\.(wsdl|xsd|xml|svc)$|[?_@](wsdl|xsd)/i;

function readPart(path: string): XmlElement {
  return parseXml({ name: path, text: decodeText(readUserFile(path, 'the WSDL')).text });
}

function requireWsdl(root: XmlElement): XmlElement {
  if (isNamed(root, 'definitions', WSDL_NAMESPACE)) return root;
  const hint =
    'a WSDL 1.1 starts with definitions; a WCF service gives it at its address plus ?wsdl';
  const details = { place: placeOfName(root), hint };
  throw new InvalidInputError(error('wsdl/unresolved', `${root.local} is not a WSDL`, details));
}

/** The files beside a WSDL that may be its parts, under whatever names they were saved. */
function neighboursOf(path: string): XmlElement[] {
  const folder = dirname(path);
  return listFolder(folder)
    .filter((name) => SAVED_PART.test(name))
    .flatMap((name) => {
      try {
        const root = readPart(join(folder, name));
        return root.local === 'schema' || root.local === 'definitions' ? [root] : [];
      } catch (thrown) {
        if (thrown instanceof InvalidInputError || thrown instanceof UsageError) return [];
        throw thrown;
      }
    });
}

/**
 * A WSDL file and all it imports, without the network: the addresses inside it may be anyone's.
 * An import is the file at its relative path, or else the neighbours that define its namespace.
 */
export function readWsdlFile(path: string, root = readPart(path)): XmlElement[] {
  const parts = new Map([[resolve(path), requireWsdl(root)]]);
  let neighbours: XmlElement[] | undefined;
  const find = ({ kind, namespace, location }: WsdlImport, from: string): XmlElement[] => {
    const relative = /^[\w .-][\w ./-]*$/.test(location) && resolve(dirname(from), location);
    if (relative && existsSync(relative)) return parts.has(relative) ? [] : [readPart(relative)];
    neighbours ??= neighboursOf(path);
    return neighbours.filter(
      (each) => each.local === kind && targetNamespaceOf(each) === namespace,
    );
  };
  for (const [from, part] of parts) {
    for (const found of importsOf(part).flatMap((each) => find(each, from))) {
      const name = resolve(found.span?.source.name ?? '');
      if (!parts.has(name) && parts.size < MOST_PARTS) parts.set(name, found);
    }
  }
  return [...parts.values()];
}

/**
 * A served WSDL and all it imports. Every part is asked of the server that gave the first, since
 * WCF writes its internal host name into imports.
 */
export async function fetchWsdl(
  url: URL,
  get: (url: URL) => Promise<string>,
): Promise<XmlElement[]> {
  const addresses = new Set([url.href]);
  const parts: XmlElement[] = [];
  for (const address of addresses) {
    const part = parseXml({ name: address, text: await get(new URL(address)) });
    parts.push(parts.length === 0 ? requireWsdl(part) : part);
    for (const { location } of importsOf(part)) {
      if (!URL.canParse(location, address) || addresses.size >= MOST_PARTS) continue;
      const { pathname, search } = new URL(location, address);
      addresses.add(Object.assign(new URL(url), { pathname, search }).href);
    }
  }
  return parts;
}
