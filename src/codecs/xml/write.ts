import {
  isElement,
  namespacesInScope,
  qualifiedName,
  type XmlElement,
  type XmlInstruction,
} from './tree.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeCharacter(character: string): string {
  return ENTITIES[character] ?? `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`;
}

/** Escapes these characters. Most texts have none, and looking is much quicker than replacing. */
export function escaping(character: RegExp): (text: string) => string {
  const every = new RegExp(character, 'g');
  return (text) => (character.test(text) ? text.replace(every, escapeCharacter) : text);
}

// A raw CR would be read back as a line feed; the controls would act on a terminal.
const escapeText = escaping(/[&<>\x00-\x08\x0B-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]/);

const escapeAttribute = escaping(/[&<>"\x00-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]/);

export function writeInstruction({ target, body }: XmlInstruction): string {
  return `<?${target}${body ? ` ${body}` : ''}?>`;
}

type Scope = Readonly<Record<string, string | undefined>>;

function writeElement(
  element: XmlElement,
  outer: Scope,
  margin: string | undefined,
  moved: boolean,
): string {
  if (element.verbatim !== undefined) return element.verbatim;
  let scope = outer;
  let tag = qualifiedName(element);
  const declare = (prefix: string, uri: string): void => {
    if (prefix === 'xml' || (scope[prefix] ?? '') === uri) return;
    scope = { ...scope, [prefix]: uri };
    tag += ` ${prefix ? `xmlns:${prefix}` : 'xmlns'}="${escapeAttribute(uri)}"`;
  };
  // Text and attribute values may use a prefix, so a parsed element takes all of its own along.
  const declared = moved && element.span ? namespacesInScope(element) : element.declarations;
  declare(element.prefix, element.uri);
  for (const prefix in declared) declare(prefix, declared[prefix] ?? '');
  for (const { prefix, uri } of element.attributes) if (prefix) declare(prefix, uri);
  for (const each of element.attributes) {
    tag += ` ${qualifiedName(each)}="${escapeAttribute(each.value)}"`;
  }
  if (element.children.length === 0) return `<${tag}/>`;

  const indenting =
    margin !== undefined &&
    element.children.some(isElement) &&
    element.children.every((node) => typeof node !== 'string' || /^[ \t\r\n]*$/.test(node));
  const inner = indenting ? `${margin}  ` : undefined;
  let content = '';
  for (const node of element.children) {
    if (typeof node === 'string') {
      if (!indenting) content += escapeText(node);
      continue;
    }
    if (indenting) content += `\n${inner}`;
    content += isElement(node)
      ? writeElement(node, scope, inner, node.parent !== element)
      : writeInstruction(node);
  }
  return `<${tag}>${content}${indenting ? `\n${margin}` : ''}</${qualifiedName(element)}>`;
}

/**
 * Writes an element so that it reads back the same and stands alone. `indent` lays out elements
 * that hold only elements; never use it on anything signed.
 */
export function writeXml(element: XmlElement, { indent = false } = {}): string {
  return writeElement(element, {}, indent ? '' : undefined, true);
}

/** A parsed element's own characters, plus the inherited namespaces it needs to stand alone. */
export function excerptOf(element: XmlElement): string {
  const { span } = element;
  if (!span) return writeXml(element);
  const text = span.source.text.slice(span.start, span.end);
  const nameEnd = 1 + qualifiedName(element).length;
  const inherited = Object.entries(namespacesInScope(element.parent))
    .filter(([prefix, uri]) => uri !== '' && element.declarations?.[prefix] === undefined)
    .filter(([prefix]) => text.includes(prefix))
    .map(([prefix, uri]) => ` ${prefix ? `xmlns:${prefix}` : 'xmlns'}="${escapeAttribute(uri)}"`);
  return text.slice(0, nameEnd) + inherited.join('') + text.slice(nameEnd);
}
