import { findKmehrMessage, kmehr, kmehrToJson, readFolders } from '../../codecs/kmehr/message.js';
import { decodeText } from '../../codecs/text.js';
import { child, childElements, childrenNamed, type XmlElement } from '../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import { InvalidInputError } from '../../core/errors.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Settings } from '../../core/settings.js';
import type { Json } from '../../core/value.js';
import type { Etk } from '../../security/cms/etk.js';
import { unseal, type Trust } from '../../security/cms/unseal.js';
import type { Keystore } from '../../security/keystore.js';
import { signerOf, type Signer } from '../ehealth/sealing/signer.js';
import { cmsInXml } from '../ehealth/sealing/sealed-bytes.js';

/** The `data` of `emsr sheet --json`. */
export interface SheetData {
  /** Absent only when the folders came in clear. */
  signer?: Signer;
  kmehr: Json;
  /** The whole message, with its folders in the place of the encrypted data. */
  xml: string;
}

/** What goes in a request's Etk element. */
export function etkValue(etk: Etk, settings: Settings): string {
  const whole = settings.text('etkForm') === 'token';
  return (whole ? etk.bytes : etk.certificate.raw).toString('base64');
}

function readContent(plaintext: Buffer): XmlElement[] {
  let parts: XmlElement[] = [];
  try {
    parts = readFolders({ name: 'the sheet', text: decodeText(plaintext).text });
  } catch (thrown) {
    // The parser's own finding would quote the patient's data, and this message is journalled.
    if (!(thrown instanceof InvalidInputError)) throw thrown;
  }
  if (parts.some(({ local }) => local === 'folder')) return parts;
  const hint = 'save the reply that emsctl log show prints, and open it with emsctl ehealth unseal';
  throw new InvalidInputError(error('kmehr/content', 'the decrypted sheet is no KMEHR', { hint }));
}

function dataOf(parts: readonly XmlElement[], signer?: Signer): SheetData {
  const message = kmehr('kmehrmessage', parts);
  const xml = `${XML_DECLARATION}\n${writeXml(message, { indent: true })}\n`;
  return { signer, kmehr: kmehrToJson(message), xml };
}

/** Verifies and decrypts the sheet in a reply or a KMEHR message. Throws an InvalidInputError. */
export async function openSheet(
  carrier: XmlElement,
  keystore: Keystore,
  trust: Trust,
): Promise<{ data: SheetData; findings: Finding[] }> {
  const message = findKmehrMessage(carrier) ?? carrier;
  if (childrenNamed(message, 'folder').length > 0 && !child(message, 'Base64EncryptedData')) {
    // Whoever names trust anchors wants proof of the author, and there is none.
    const found = (trust.anchors.length > 0 ? error : warning)(
      'emsr/not-sealed',
      'the sheet came in clear, so nothing proves who wrote it',
      { hint: 'check the endpoint: EMSR always seals a sheet' },
    );
    if (found.severity === 'error') throw new InvalidInputError(found);
    return { data: dataOf(childElements(message)), findings: [found] };
  }
  const opened = await unseal(cmsInXml('sealed', 'the reply', message), keystore.entries, trust);
  const sealed = readContent(opened.plaintext);
  // A header that was sealed along is the one to believe, and no folder counts unless it was.
  const superseded = ['Base64EncryptedData', 'folder', ...sealed.map(({ local }) => local)];
  const clear = childElements(message).filter(({ local }) => !superseded.includes(local));
  return { data: dataOf([...clear, ...sealed], signerOf(opened)), findings: opened.findings };
}
