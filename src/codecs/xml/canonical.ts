import {
  isElement,
  namespacesInScope,
  qualifiedName,
  type XmlElement,
  type XmlName,
} from './tree.js';
import { escaping, writeInstruction } from './write.js';

export interface CanonicalOptions {
  /** An element to leave out: the signature, under the enveloped-signature transform. */
  without?: XmlElement;
  /** The InclusiveNamespaces PrefixList, where `#default` is the default namespace. */
  inclusivePrefixes?: readonly string[];
}

type Rendered = Readonly<Record<string, string | undefined>>;

const escapeText = escaping(/[&<>\r]/);
const escapeAttribute = escaping(/[&<"\t\n\r]/);

/** Code point order, which differs from JavaScript's once surrogates are involved. */
function compare(a: string, b: string): number {
  if (/[\uD800-\uDFFF]/.test(a + b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : Number(a > b);
}

const byName = (a: XmlName, b: XmlName): number =>
  compare(a.uri, b.uri) || compare(a.local, b.local);

function namespacesUsed(element: XmlElement, options: CanonicalOptions): [string, string][] {
  const used: [string, string][] = [[element.prefix, element.uri]];
  for (const { prefix, uri } of element.attributes) if (prefix) used.push([prefix, uri]);
  if (options.inclusivePrefixes?.length) {
    const inScope = namespacesInScope(element);
    for (const listed of options.inclusivePrefixes) {
      const prefix = listed === '#default' ? '' : listed;
      if (Object.hasOwn(inScope, prefix)) used.push([prefix, inScope[prefix] ?? '']);
    }
  }
  return used.length === 1 ? used : used.sort(([a], [b]) => compare(a, b));
}

function writeElement(element: XmlElement, outer: Rendered, options: CanonicalOptions): string {
  const name = qualifiedName(element);
  let rendered = outer;
  let text = `<${name}`;
  for (const [prefix, uri] of namespacesUsed(element, options)) {
    if (prefix === 'xml' || (rendered[prefix] ?? '') === uri) continue;
    rendered = { ...rendered, [prefix]: uri };
    text += ` ${prefix ? `xmlns:${prefix}` : 'xmlns'}="${escapeAttribute(uri)}"`;
  }
  const { attributes } = element;
  for (const each of attributes.length > 1 ? attributes.toSorted(byName) : attributes)
    text += ` ${qualifiedName(each)}="${escapeAttribute(each.value)}"`;
  text += '>';
  for (const node of element.children) {
    if (typeof node === 'string') text += escapeText(node);
    else if (!isElement(node)) text += writeInstruction(node);
    else if (node !== options.without) text += writeElement(node, rendered, options);
  }
  return `${text}</${name}>`;
}

/** Exclusive XML Canonicalization 1.0, without comments, of one element. */
export function canonicalise(element: XmlElement, options: CanonicalOptions = {}): string {
  return writeElement(element, {}, options);
}
