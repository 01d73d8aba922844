import type { Place, Source } from '../../core/source.js';

export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

export interface XmlName {
  prefix: string;
  local: string;
  /** The namespace, or '' for none. */
  uri: string;
}

export interface XmlAttribute extends XmlName {
  value: string;
}

/** Where a parsed element stood in its source. */
export interface XmlSpan {
  source: Source;
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

export interface XmlElement extends XmlName {
  type: 'element';
  attributes: XmlAttribute[];
  /** The namespaces declared on this element, by prefix; '' is the default one. */
  declarations?: Record<string, string>;
  children: XmlNode[];
  parent?: XmlElement;
  span?: XmlSpan;
  /** Written in place of the element, for what someone else signed. */
  verbatim?: string;
}

export interface XmlInstruction {
  type: 'instruction';
  target: string;
  body: string;
}

/** Text is a plain string. Comments are not kept: no signature here covers them. */
export type XmlNode = XmlElement | XmlInstruction | string;

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node !== 'string' && node.type === 'element';
}

export function qualifiedName({ prefix, local }: XmlName): string {
  return prefix ? `${prefix}:${local}` : local;
}

/** Whether an element has this local name, and this namespace if one is given. */
export function isNamed(element: XmlElement | undefined, local: string, uri?: string): boolean {
  return element?.local === local && (uri === undefined || element.uri === uri);
}

export function childElements(parent: XmlElement | undefined): XmlElement[] {
  return parent?.children.filter(isElement) ?? [];
}

export function childrenNamed(
  parent: XmlElement | undefined,
  local: string,
  uri?: string,
): XmlElement[] {
  const named: XmlElement[] = [];
  for (const node of parent?.children ?? []) {
    if (isElement(node) && isNamed(node, local, uri)) named.push(node);
  }
  return named;
}

export function child(
  parent: XmlElement | undefined,
  local: string,
  uri?: string,
): XmlElement | undefined {
  return parent?.children.find(
    (node): node is XmlElement => isElement(node) && isNamed(node, local, uri),
  );
}

/** Follows local names downwards, taking the first of each. */
export function childAt(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((element, local) => child(element, local), parent);
}

/** The element itself and every element below it, in document order. */
export function allElements(root: XmlElement, into: XmlElement[] = []): XmlElement[] {
  into.push(root);
  for (const node of root.children) if (isElement(node)) allElements(node, into);
  return into;
}

/** The first element of that name at any depth, the root included. */
export function findElement(
  root: XmlElement | undefined,
  local: string,
  uri?: string,
): XmlElement | undefined {
  if (!root || isNamed(root, local, uri)) return root;
  for (const node of root.children) {
    const found = isElement(node) ? findElement(node, local, uri) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** An element's own text, exactly; text inside its child elements is not part of it. */
export function textOf(element: XmlElement): string {
  let text = '';
  for (const node of element.children) if (typeof node === 'string') text += node;
  return text;
}

/** The trimmed text at a path of local names. */
export function childText(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  const element = childAt(parent, ...path);
  return element && textOf(element).trim();
}

export function attribute(
  element: XmlElement | undefined,
  local: string,
  uri = '',
): string | undefined {
  return element?.attributes.find((each) => each.local === local && each.uri === uri)?.value;
}

/** Every namespace declaration in force at an element, by prefix. */
export function namespacesInScope(element: XmlElement | undefined): Record<string, string> {
  return element ? { ...namespacesInScope(element.parent), ...element.declarations } : {};
}

/** The name in an element's start tag. */
export function placeOfName(element: XmlElement): Place | undefined {
  const { span } = element;
  const length = qualifiedName(element).length;
  return span && { source: span.source, offset: span.start + 1, length };
}

/** An element's content, or its name when it has none. */
export function placeOfText(element: XmlElement): Place | undefined {
  const { span } = element;
  if (!span || span.contentEnd <= span.contentStart) return placeOfName(element);
  const length = span.contentEnd - span.contentStart;
  return { source: span.source, offset: span.contentStart, length };
}
