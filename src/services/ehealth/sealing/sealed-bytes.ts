import { decodeBase64, decodeText, looksBinary } from '../../../codecs/text.js';
import { childText, findElement, textOf, type XmlElement } from '../../../codecs/xml/tree.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';

const PEM_LINE = /^-----(BEGIN|END) [\w ]+-----/gm;

const WANTED = {
  sealed: { area: 'cms', what: 'sealed message', elements: ['Base64EncryptedValue'] },
  etk: { area: 'etk', what: 'ETK', elements: ['ETK', 'Etk'] },
} as const;

type Wanted = keyof typeof WANTED;

function notFound(wanted: Wanted, name: string, why: string): InvalidInputError {
  const { area, what, elements } = WANTED[wanted];
  const hint = `give it as binary, as base64, or in XML that has the element ${elements[0]}`;
  return new InvalidInputError(
    error(`${area}/structure`, `${name} holds no ${what}: ${why}`, { hint }),
  );
}

/** The sealed message or the ETK that an XML message carries. */
export function cmsInXml(wanted: Wanted, name: string, root: XmlElement): Buffer {
  const { elements } = WANTED[wanted];
  const [element] = elements.flatMap((local) => findElement(root, local) ?? []);
  if (!element) {
    const said = childText(findElement(root, 'Status'), 'StatusMessage');
    throw notFound(wanted, name, said ? `it says "${said}"` : `it has no ${elements[0]}`);
  }
  const bytes = decodeBase64(textOf(element));
  if (!bytes) throw notFound(wanted, name, `its ${element.local} is not base64`);
  return bytes;
}

/** The CMS bytes in a file: as they are, or out of base64, PEM or XML. */
export async function cmsInFile(wanted: Wanted, name: string, bytes: Buffer): Promise<Buffer> {
  if ((bytes[0] === 0x30 && (bytes[1] ?? 0) >= 0x80) || looksBinary(bytes)) return bytes;
  const { text } = decodeText(bytes);
  if (/^\s*</.test(text)) {
    const { parseXml } = await import('../../../codecs/xml/parse.js');
    return cmsInXml(wanted, name, parseXml({ name, text }));
  }
  const decoded = decodeBase64(text.replace(PEM_LINE, ''));
  if (decoded?.length) return decoded;
  throw notFound(wanted, name, decoded ? 'it is empty' : 'it is text, and not whole base64');
}
