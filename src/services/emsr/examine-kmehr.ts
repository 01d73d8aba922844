import type { Document } from '../../codecs/document.js';
import { displayKmehr } from '../../codecs/kmehr/display.js';
import { findKmehrMessage, kmehrToJson } from '../../codecs/kmehr/message.js';
import { decodeBase64 } from '../../codecs/text.js';
import { childElements, childText, placeOfName, type XmlElement } from '../../codecs/xml/tree.js';
import { InvalidInputError } from '../../core/errors.js';
import { error, type Finding } from '../../core/findings.js';
import type { Report } from '../../core/report.js';
import type { ExamineContext, Examiner } from '../service.js';
import { checkKmehr } from './kmehr-rules.js';

function rootOf(document: Document): XmlElement {
  const payload = document.format === 'xml' ? document.payload : undefined;
  const root = payload?.local === 'folder' ? payload : payload && findKmehrMessage(payload);
  if (root) return root;
  const hint = 'it is XML with the element kmehrmessage, or with one folder as its root';
  const details = { place: payload && placeOfName(payload), hint };
  throw new InvalidInputError(error('kmehr/schema', `${document.name} holds no KMEHR`, details));
}

async function sealOf(message: XmlElement, context: ExamineContext): Promise<Report | undefined> {
  const text = childText(message, 'Base64EncryptedData', 'Base64EncryptedValue');
  const bytes = text === undefined ? undefined : decodeBase64(text);
  return bytes && (await import('../ehealth/sealing/examine.js')).reportOnSealed(bytes, context);
}

export async function validateKmehr(root: XmlElement, context: ExamineContext): Promise<Finding[]> {
  return [...checkKmehr(root), ...((await sealOf(root, context))?.findings ?? [])];
}

export async function reportOnKmehr(root: XmlElement, context: ExamineContext): Promise<Report> {
  const seal = await sealOf(root, context);
  const parts = root.local === 'folder' ? [root] : childElements(root);
  const clear = parts.filter(({ local }) => !seal || local !== 'Base64EncryptedData');
  const sealed = seal?.sections.map((section) => ({ title: 'Sealed content', ...section }));
  return {
    title: root.local === 'folder' ? 'KMEHR folder' : 'KMEHR message',
    sections: [...displayKmehr(clear), ...(sealed ?? [])],
    data: { kmehr: kmehrToJson(root), seal: seal?.data },
    findings: [...checkKmehr(root), ...(seal?.findings ?? [])],
  };
}

export const examiner: Examiner = {
  validate: (document, context) => validateKmehr(rootOf(document), context),
  inspect: (document, context) => reportOnKmehr(rootOf(document), context),
};
