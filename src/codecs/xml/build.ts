import { isElement, type XmlAttribute, type XmlElement, type XmlNode } from './tree.js';

/** Plain attributes, as a record; those that are undefined are left out. */
export type Attributes = Record<string, string | undefined>;

/** Anything that can go inside an element. Undefined and false are skipped. */
export type Content = XmlNode | QualifiedAttribute | readonly Content[] | undefined | false;

interface QualifiedAttribute extends XmlAttribute {
  type: 'attribute';
}

export interface Namespace {
  uri: string;
  prefix: string;
  /** An element without attributes. */
  (local: string, ...content: Content[]): XmlElement;
  /** An element with attributes that are in no namespace. */
  with(local: string, attributes: Attributes, ...content: Content[]): XmlElement;
  /** An attribute in this namespace, to be given among an element's content. */
  attribute(local: string, value: string): QualifiedAttribute;
}

export function append(parent: XmlElement, content: Content): void {
  if (content === undefined || content === false || content === '') return;
  if (Array.isArray(content)) {
    for (const item of content as readonly Content[]) append(parent, item);
    return;
  }
  const node = content as XmlNode | QualifiedAttribute;
  if (typeof node !== 'string' && node.type === 'attribute') {
    parent.attributes.push(node);
    return;
  }
  // A parsed element keeps its parent, through which it still finds the prefixes it inherited.
  if (isElement(node)) node.parent ??= parent;
  parent.children.push(node);
}

/** Makes elements of one namespace. The writer declares it wherever that is needed. */
export function namespace(prefix: string, uri: string): Namespace {
  const make = (local: string, plain: Attributes, ...content: Content[]): XmlElement => {
    const attributes: XmlAttribute[] = [];
    for (const name in plain) {
      const value = plain[name];
      if (value !== undefined) attributes.push({ prefix: '', local: name, uri: '', value });
    }
    const element: XmlElement = { type: 'element', prefix, local, uri, attributes, children: [] };
    append(element, content);
    return element;
  };
  return Object.assign((local: string, ...content: Content[]) => make(local, {}, content), {
    uri,
    prefix,
    with: make,
    attribute: (local: string, value: string): QualifiedAttribute => ({
      type: 'attribute',
      prefix,
      local,
      uri,
      value,
    }),
  });
}

/** Makes elements that are in no namespace. */
export const unqualified = namespace('', '');

/** Declares namespaces once on an element, in place of on each child that uses them. */
export function declaring(element: XmlElement, ...namespaces: Namespace[]): XmlElement {
  for (const { prefix, uri } of namespaces) {
    element.declarations = { ...element.declarations, [prefix]: uri };
  }
  return element;
}
