import type * as Libxml2 from 'libxml2-wasm';
import { UsageError } from '../../core/errors.js';
import { error, type Finding } from '../../core/findings.js';
import { listOf } from '../../core/words.js';
import { childElements, placeOfName, placeOfText, qualifiedName, type XmlElement } from './tree.js';
import { excerptOf } from './write.js';

/** The bytes of a schema file by its URL; undefined when there is none to be had. */
export type SchemaReader = (url: string) => Buffer | undefined;

const XSD_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';
const WARNING_LEVEL = 1;

/** Loaded by `Xsd.compile`: it awaits its WebAssembly, so the bundle cannot import it statically. */
let libxml2: typeof Libxml2;

const safe = (): number =>
  libxml2.ParseOption.XML_PARSE_NONET | libxml2.ParseOption.XML_PARSE_NO_XXE;
// Our own reader has already bounded the document, and a sealed sheet is one very long text.
const large = (): number =>
  libxml2.ParseOption.XML_PARSE_HUGE | libxml2.ParseOption.XML_PARSE_BIG_LINES;

const withoutNamespaces = (text: string): string => text.replace(/\{[^\s{}']*[:/][^\s{}']*\}/g, '');

function problemsOf(thrown: unknown): Libxml2.ErrorDetail[] {
  if (!(thrown instanceof libxml2.XmlError)) throw thrown;
  const details = thrown instanceof libxml2.XmlLibError ? thrown.details : [];
  const errors = details.filter(({ level }) => level > WARNING_LEVEL);
  return errors.length > 0 ? errors : [{ message: thrown.message, level: 2, line: 0, col: 0 }];
}

function hintFor(message: string, root: XmlElement): string {
  if (!message.includes('No matching global declaration')) {
    const expected = /Expected is (?:one of )?\( (.*) \)/.exec(message)?.[1];
    if (!expected) return 'see its definition in the schema';
    return `the schema expects ${listOf(withoutNamespaces(expected).split(', '))}`;
  }
  const where = root.uri ? `the namespace ${root.uri}` : 'no namespace';
  return `give the schema that declares ${root.local} in ${where}`;
}

/** Follows libxml2's path to a node, such as `/a/b:c[2]/@d`, as far as it names elements. */
function elementAt(root: XmlElement, xpath = ''): XmlElement {
  let element = root;
  for (const step of xpath.split('/').slice(2)) {
    const [, name, position = '1'] = /^([^[]*)(?:\[(\d+)\])?$/.exec(step) ?? [];
    const named = childElements(element).filter(
      (each) => name === '*' || (qualifiedName(each) === name && (each.prefix || !each.uri)),
    );
    const next = named[Number(position) - 1];
    if (!next) break;
    element = next;
  }
  return element;
}

/** A user's XML Schema, with all it includes and imports. It reads nothing from the network. */
export class Xsd {
  private constructor(
    private readonly schema: Libxml2.XmlDocument,
    private readonly validator: Libxml2.XsdValidator,
    readonly targetNamespace: string,
  ) {}

  /** `name` is for messages. Throws a UsageError when the schema cannot be used. */
  static async compile(name: string, url: string, bytes: Buffer, read: SchemaReader): Promise<Xsd> {
    libxml2 = await import('libxml2-wasm');
    const missing: string[] = [];
    libxml2.xmlRegisterInputProvider({
      match: () => true,
      open: (wanted) => {
        const found = read(wanted);
        if (!found) missing.push(wanted);
        return found && libxml2.openBuffer(found);
      },
      read: libxml2.readBuffer,
      close: (descriptor) => (libxml2.closeBuffer(descriptor), true),
    });
    let schema: Libxml2.XmlDocument | undefined;
    try {
      schema = libxml2.XmlDocument.fromBuffer(bytes, { url, option: safe() });
      const { root } = schema;
      if (root.namespaceUri !== XSD_NAMESPACE) {
        const hint = 'give the .xsd file; a WSDL names it in an import';
        throw new UsageError(`${name} is no XML Schema: its root is ${root.name}`, hint);
      }
      const target = root.attr('targetNamespace')?.value ?? '';
      return new Xsd(schema, libxml2.XsdValidator.fromDoc(schema), target);
    } catch (thrown) {
      schema?.dispose();
      const [first] = problemsOf(thrown);
      if (missing[0]) {
        const hint = 'imports are read from disk only: keep the folders as they were published';
        throw new UsageError(`${name} needs ${missing[0]}, which cannot be read`, hint);
      }
      const where = first?.file && first.file !== url ? `${first.file}, ` : '';
      const problem = `${where}line ${first?.line}: ${first?.message.trim()}`;
      throw new UsageError(`the schema ${name} is broken: ${problem}`, 'download it again');
    } finally {
      libxml2.xmlCleanupInputProvider();
    }
  }

  /** Judges a parsed element, and points into the text that it came from. */
  validate(root: XmlElement): Finding[] {
    const bytes = Buffer.from(excerptOf(root).replace(/\r\n?/g, '\n'));
    let document: Libxml2.XmlDocument | undefined;
    try {
      document = libxml2.XmlDocument.fromBuffer(bytes, { option: safe() | large() });
      this.validator.validate(document);
      return [];
    } catch (thrown) {
      return problemsOf(thrown).map(({ message, xpath }) => {
        const element = elementAt(root, xpath);
        const aboutValue = /facet|not a valid value/.test(message) && !/, attribute/.test(message);
        const place = aboutValue ? placeOfText(element) : placeOfName(element);
        const text = withoutNamespaces(message.replace(/ Expected is .*/s, '')).trim();
        const shortened = text.length > 300 ? `${text.slice(0, 297)}...` : text.replace(/\.$/, '');
        return error('xsd/schema', shortened, { place, hint: hintFor(message, root) });
      });
    } finally {
      document?.dispose();
    }
  }

  dispose(): void {
    this.validator.dispose();
    this.schema.dispose();
  }
}
