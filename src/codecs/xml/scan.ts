import { MAX_DEPTH, MAX_XML_NODES } from '../../core/limits.js';
import type { Source } from '../../core/source.js';
import type { XmlAttribute, XmlElement, XmlSpan } from './tree.js';

/** One declaration, and those that were in force before it. */
interface Scope {
  prefix: string;
  uri: string;
  outer?: Scope;
}

/** Of one element, and of declarations in force: both are searched one by one. */
const MOST_ATTRIBUTES = 32;
const XML_PREFIX: Scope = { prefix: 'xml', uri: 'http://www.w3.org/XML/1998/namespace' };
const OUTERMOST: Scope = { prefix: '', uri: '', outer: XML_PREFIX };

const UNUSUAL_CHARACTER = /[\x00-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/;
const DECLARATION =
  /<\?xml +version ?= ?(["'])1\.0\1(?: +encoding ?= ?(["'])[A-Za-z][\w.-]*\2)?(?: +standalone ?= ?(["'])(?:yes|no)\3)? *\?>/y;
const NAME = /[A-Za-z_][\w.-]*(?::[A-Za-z_][\w.-]*)?/y;
const ATTRIBUTE =
  /[ \t\r\n]+(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*) ?= ?(?:"([^"<]*)"|'([^'<]*)')/y;
const WHITE_SPACE = /[ \t\r\n]+/y;
const TAG_END = /[ \t\r\n]*\/?>/y;
const REFERENCE = /&(?:(amp|lt|gt|quot|apos);|#(\d{1,5}|x[\dA-Fa-f]{1,4});)?/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const [SLASH, BANG, GREATER] = [0x2f, 0x21, 0x3e];

/** Thrown at whatever is wrong or rare. */
const NOT_PLAIN = Symbol('not plain');

function referent(_: string, entity?: string, number?: string): string {
  if (entity) return ENTITIES[entity] as string;
  const code = Number(`0${number ?? ''}`);
  const character = String.fromCharCode(code);
  if (code > 0xffff || UNUSUAL_CHARACTER.test(character)) throw NOT_PLAIN;
  return character;
}

const resolved = (raw: string): string =>
  raw.includes('&') ? raw.replace(REFERENCE, referent) : raw;

const withLineFeeds = (raw: string): string => raw.replace(/\r\n?/g, '\n');

function textFrom(raw: string): string {
  if (!/[&\r\]]/.test(raw)) return raw;
  if (raw.includes(']]>')) throw NOT_PLAIN;
  return resolved(withLineFeeds(raw));
}

function addText(element: XmlElement, text: string): void {
  const { children } = element;
  const last = children.length > 0 ? children[children.length - 1] : undefined;
  if (typeof last === 'string') children[children.length - 1] = last + text;
  else if (text !== '') children.push(text);
}

function uriOf(prefix: string, scope: Scope): string {
  let at: Scope | undefined = scope;
  for (let count = 0; at && count < MOST_ATTRIBUTES; at = at.outer, count++) {
    if (at.prefix === prefix) return at.uri;
  }
  throw NOT_PLAIN;
}

class Scanner {
  private readonly text: string;
  /** Whether every text stands for itself, as in most documents. */
  private readonly isLiteral: boolean;
  private nodes = 0;

  constructor(
    private readonly source: Source,
    private offset: number,
  ) {
    const { text } = source;
    this.text = text;
    this.isLiteral = !text.includes('\r') && !text.includes(']]>') && !text.includes('&');
  }

  document(): XmlElement {
    this.skip(DECLARATION);
    this.skipOutsideRoot();
    if (this.text[this.offset] !== '<') throw NOT_PLAIN;
    const root = this.element(undefined, OUTERMOST, 1);
    this.skipOutsideRoot();
    if (this.offset < this.text.length) throw NOT_PLAIN;
    return root;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  private skipOutsideRoot(): void {
    do this.skip(WHITE_SPACE);
    while (this.skipComment());
  }

  private skipComment(): boolean {
    if (!this.text.startsWith('<!--', this.offset)) return false;
    const end = this.text.indexOf('--', this.offset + 4);
    if (end < 0 || this.text[end + 2] !== '>') throw NOT_PLAIN;
    this.offset = end + 3;
    return true;
  }

  private element(parent: XmlElement | undefined, outer: Scope, depth: number): XmlElement {
    const { text, source } = this;
    const start = this.offset++;
    if (depth > MAX_DEPTH || !this.skip(NAME)) throw NOT_PLAIN;
    const name = text.slice(start + 1, this.offset);
    const colon = name.indexOf(':');
    const span: XmlSpan = { source, start, contentStart: 0, contentEnd: 0, end: 0 };
    const element: XmlElement = {
      type: 'element',
      prefix: colon < 0 ? '' : name.slice(0, colon),
      local: colon < 0 ? name : name.slice(colon + 1),
      uri: '',
      attributes: [],
      declarations: undefined,
      children: [],
      parent,
      span,
    };
    let scope = outer;
    if (text.charCodeAt(this.offset) === GREATER) this.offset++;
    else scope = this.restOfTag(element, outer);
    if (++this.nodes > MAX_XML_NODES) throw NOT_PLAIN;
    element.uri = uriOf(element.prefix, scope);
    span.contentStart = span.contentEnd = span.end = this.offset;
    if (text.charCodeAt(this.offset - 2) === SLASH) return element;

    this.content(element, scope, depth);
    span.contentEnd = this.offset;
    const nameEnd = this.offset + 2 + name.length;
    const closes = text.charCodeAt(nameEnd) === GREATER;
    if (!closes || text.slice(this.offset + 2, nameEnd) !== name) throw NOT_PLAIN;
    span.end = this.offset = nameEnd + 1;
    return element;
  }

  /** Reads the attributes, and gives the namespaces in force inside the element. */
  private restOfTag(element: XmlElement, outer: Scope): Scope {
    let scope = outer;
    for (let count = 1; !this.skip(TAG_END); count++) {
      ATTRIBUTE.lastIndex = this.offset;
      const match = ATTRIBUTE.exec(this.text);
      if (!match || count > MOST_ATTRIBUTES) throw NOT_PLAIN;
      this.offset = ATTRIBUTE.lastIndex;
      this.nodes++;
      const [prefix, local] = [match[1] ?? '', match[2] as string];
      const value = resolved((match[3] ?? match[4] ?? '').replace(/\r\n|[\t\n\r]/g, ' '));
      if (prefix === 'xmlns') scope = declare(element, local, value, scope);
      else if (prefix === '' && local === 'xmlns') scope = declare(element, '', value, scope);
      else element.attributes.push({ prefix, local, uri: '', value });
    }
    const { attributes } = element;
    for (const each of attributes) if (each.prefix) each.uri = uriOf(each.prefix, scope);
    if (attributes.length > 1 && attributes.some(hasTwin)) throw NOT_PLAIN;
    return scope;
  }

  /** Reads up to the end tag. */
  private content(element: XmlElement, scope: Scope, depth: number): void {
    const { text } = this;
    for (;;) {
      const markup = text.indexOf('<', this.offset);
      if (markup < 0) throw NOT_PLAIN;
      if (markup > this.offset) {
        const raw = text.slice(this.offset, markup);
        addText(element, this.isLiteral ? raw : textFrom(raw));
        this.offset = markup;
      }
      const next = text.charCodeAt(markup + 1);
      if (next === SLASH) return;
      if (next !== BANG) element.children.push(this.element(element, scope, depth + 1));
      else if (!this.skipComment()) addText(element, this.characterData());
    }
  }

  private characterData(): string {
    const start = this.offset + '<![CDATA['.length;
    const end = this.text.indexOf(']]>', start);
    if (end < 0 || !this.text.startsWith('<![CDATA[', this.offset)) throw NOT_PLAIN;
    this.offset = end + 3;
    return withLineFeeds(this.text.slice(start, end));
  }
}

function declare(element: XmlElement, prefix: string, uri: string, outer: Scope): Scope {
  const declarations = (element.declarations ??= Object.create(null) as Record<string, string>);
  const isReserved = /^xml(ns)?$/.test(prefix) || /\/(XML\/1998\/namespace|xmlns\/)$/.test(uri);
  const isOdd = /\s/.test(uri) || (uri === '' && prefix !== '');
  if (isReserved || isOdd || prefix in declarations) throw NOT_PLAIN;
  declarations[prefix] = uri;
  return { prefix, uri: interned(uri), outer };
}

/** V8 keeps one copy of each property name, and compares those with literals by address alone. */
const interned = (text: string): string => Object.keys({ [text]: true })[0] as string;

const hasTwin = (one: XmlAttribute, index: number, all: XmlAttribute[]): boolean =>
  all.findIndex(({ local, uri }) => local === one.local && uri === one.uri) !== index;

/**
 * The tree of a plain, well-formed document, several times sooner than saxes gives it. It judges
 * nothing: for whatever is wrong or rare (an instruction, a name beyond ASCII, a limit passed) it
 * gives undefined, and saxes decides. A property test holds the two equal.
 */
export function scanPlainXml(source: Source, start: number): XmlElement | undefined {
  if (UNUSUAL_CHARACTER.test(source.text)) return undefined;
  try {
    return new Scanner(source, start).document();
  } catch (thrown) {
    if (thrown === NOT_PLAIN) return undefined;
    throw thrown;
  }
}
