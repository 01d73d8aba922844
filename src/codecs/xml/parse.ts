import { SaxesParser } from 'saxes';
import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import { MAX_DEPTH, MAX_TEXT_PIECES, MAX_XML_NODES } from '../../core/limits.js';
import { positionOf, type Source } from '../../core/source.js';
import { holdsMoreThan } from '../text.js';
import { scanPlainXml } from './scan.js';
import { placeOfName, qualifiedName, type XmlAttribute, type XmlElement } from './tree.js';

const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const MAX_ATTRIBUTES = 1000;
const BARE_AMPERSAND =
  /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|&(?!(?:amp|lt|gt|quot|apos|#\w+);)/g;

const SYNTAX_HINTS: [RegExp, string][] = [
  [/unbound namespace prefix/, 'declare the prefix with xmlns:prefix="..."'],
  [/unclosed|unexpected end/, 'add the end tag, or check that the file is whole'],
  [/only one root|outside of root/, 'keep one root element, with nothing before or after it'],
  [/XML declaration/, 'remove what stands before <?xml'],
  [/disallowed character/, 'remove it; write < as &lt; in text'],
  [/attribute/, 'write each attribute once, as name="value"'],
];

/**
 * `on` adds its handlers under computed names, which makes V8 treat the whole parser as a
 * dictionary and read several times slower. Adding them by name first prevents that.
 */
function reserveHandlers(parser: object): void {
  const slots = parser as Record<string, undefined>;
  slots.errorHandler = slots.attributeHandler = slots.openTagHandler = undefined;
  slots.closeTagHandler = slots.textHandler = slots.cdataHandler = slots.piHandler = undefined;
}

class TreeBuilder {
  private readonly parser = new SaxesParser({
    xmlns: true,
    position: false,
    defaultXMLVersion: '1.0',
    forceXMLVersion: true,
  });
  private root?: XmlElement;
  private current?: XmlElement;
  private lastClosed?: XmlElement;
  private depth = 0;
  private nodes = 0;
  private attributes = 0;

  constructor(
    private readonly source: Source,
    private readonly skipped: number,
  ) {}

  private get offset(): number {
    return this.parser.position + this.skipped;
  }

  build(): XmlElement {
    const { parser, source } = this;
    reserveHandlers(parser);
    parser.on('error', (thrown) => this.refuseSyntax(thrown.message));
    parser.on('attribute', () => {
      if (++this.attributes > MAX_ATTRIBUTES) this.refuseSize(`${MAX_ATTRIBUTES} attributes`);
    });
    parser.on('opentag', (tag) => {
      const attributes: XmlAttribute[] = [];
      let declarations: Record<string, string> | undefined;
      for (const name in tag.attributes) {
        const { prefix, local, uri, value } = tag.attributes[name] as XmlAttribute;
        if (uri === XMLNS_NAMESPACE || name === 'xmlns') declarations = tag.ns;
        else attributes.push({ prefix, local, uri, value });
      }
      const contentStart = this.offset;
      const start = source.text.lastIndexOf('<', contentStart - 1);
      this.open({
        type: 'element',
        prefix: tag.prefix,
        local: tag.local,
        uri: tag.uri,
        attributes,
        declarations,
        children: [],
        parent: this.current,
        span: { source, start, contentStart, contentEnd: contentStart, end: contentStart },
      });
    });
    parser.on('closetag', (tag) => this.close(tag.isSelfClosing));
    parser.on('text', (text) => this.addText(text));
    parser.on('cdata', (text) => this.addText(text));
    parser.on('processinginstruction', ({ target, body }) => {
      if (++this.nodes > MAX_XML_NODES) this.refuseSize(`${MAX_XML_NODES} nodes`);
      this.current?.children.push({ type: 'instruction', target, body });
    });
    parser.write(source.text.slice(this.skipped)).close();
    return this.root as XmlElement;
  }

  private open(element: XmlElement): void {
    if (++this.depth > MAX_DEPTH) {
      this.refuse('xml/too-deep', `nested deeper than ${MAX_DEPTH} levels`, 'flatten it');
    }
    this.nodes += 1 + this.attributes;
    this.attributes = 0;
    if (this.nodes > MAX_XML_NODES) this.refuseSize(`${MAX_XML_NODES} nodes`);
    this.current?.children.push(element);
    this.root ??= element;
    this.current = element;
  }

  private close(selfClosing: boolean): void {
    const span = this.current?.span;
    if (span && !selfClosing) {
      span.end = this.offset;
      span.contentEnd = this.source.text.lastIndexOf('<', span.end - 1);
    }
    this.lastClosed = this.current;
    this.current = this.current?.parent;
    this.depth--;
  }

  private addText(text: string): void {
    const children = this.current?.children;
    if (!children || text === '') return;
    const last = children.at(-1);
    if (typeof last === 'string') children[children.length - 1] = last + text;
    else children.push(text);
  }

  private refuseSize(limit: string): never {
    return this.refuse('xml/too-large', `more than ${limit}`, 'split the document');
  }

  private refuseSyntax(reported: string): never {
    const { text } = this.source;
    // The parser reads on to the next semicolon before it complains, far from the cause.
    const ampersand = [...text.slice(0, Math.min(this.offset + 12, 1e6)).matchAll(BARE_AMPERSAND)]
      .filter((match) => match[0] === '&')
      .find((match) => match.index < this.offset);
    if (ampersand) {
      const hint = 'write & as &amp;, and other characters as themselves';
      this.refuse('xml/syntax', 'this & starts no entity that XML knows', hint, ampersand.index);
    }
    const unclosed = reported.includes('unexpected close tag') ? this.lastClosed : undefined;
    const opened = unclosed && placeOfName(unclosed);
    if (unclosed && opened) {
      const name = qualifiedName(unclosed);
      const message = `this end tag does not close <${name}> of line ${positionOf(opened).line}`;
      this.refuse(
        'xml/syntax',
        message,
        `write </${name}>`,
        text.lastIndexOf('<', this.offset - 1),
      );
    }
    const hint = SYNTAX_HINTS.find(([pattern]) => pattern.test(reported))?.[1];
    return this.refuse('xml/syntax', reported.replace(/\.$/, ''), hint ?? 'check the markup here');
  }

  private refuse(code: string, message: string, hint: string, offset = this.offset - 1): never {
    const inside = Math.max(0, Math.min(offset, this.source.text.length - 1));
    const place = { source: this.source, offset: inside, length: 1 };
    throw new InvalidInputError(error(code, message, { place, hint }));
  }
}

/** A DOCTYPE can only stand in the prolog, after white space, comments and instructions. */
function refuseDoctype(source: Source): void {
  const prolog = /\s+|<\?[^]*?\?>|<!--[^]*?-->/y;
  let offset = 0;
  while (prolog.test(source.text)) offset = prolog.lastIndex;
  if (source.text.slice(offset, offset + 9).toUpperCase() !== '<!DOCTYPE') return;
  throw new InvalidInputError(
    error('xml/doctype', 'a DOCTYPE is not allowed', {
      place: { source, offset, length: 9 },
      hint: 'remove it: its entities could read files or exhaust memory, and SOAP forbids it',
    }),
  );
}

/** Blank lines before the declaration come from pasting, and change nothing. */
const startOf = ({ text }: Source): number => Math.max(0, text.search(/[^ \t\r\n]/));

/** `parseXml` without its short cut. */
export function parseXmlInFull(source: Source): XmlElement {
  refuseDoctype(source);
  return new TreeBuilder(source, startOf(source)).build();
}

/** Reads well-formed XML with namespaces, and returns its root. Throws an InvalidInputError. */
export function parseXml(source: Source): XmlElement {
  if (holdsMoreThan(source.text, MAX_TEXT_PIECES, /[&\t\n\r?\]-]/g)) {
    const message = `more than ${MAX_TEXT_PIECES} entities, line breaks, tabs and marks (- ? ])`;
    throw new InvalidInputError(error('xml/too-large', message, { hint: 'split the document' }));
  }
  return scanPlainXml(source, startOf(source)) ?? parseXmlInFull(source);
}

/** The root of a text, or undefined when it is not well-formed XML. */
export function tryParseXml(text: string, name = 'reply'): XmlElement | undefined {
  try {
    return parseXml({ name, text });
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return undefined;
    throw thrown;
  }
}
