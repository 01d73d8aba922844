import type { Document } from '../../codecs/document.js';
import { child, childrenNamed, childText, type XmlElement } from '../../codecs/xml/tree.js';

const isAlert = ({ local, uri }: XmlElement): boolean =>
  local === 'alert' && (uri === '' || uri.startsWith('urn:oasis:names:tc:emergency:cap'));

/** By any of its marks, so that an alert that lacks one is told what it lacks. */
function hasProfileMarks(alert: XmlElement): boolean {
  const info = child(alert, 'info');
  return (
    childText(alert, 'code')?.startsWith('CAP-eCall') ||
    childrenNamed(child(info, 'parameters') ?? info, 'parameter').some((parameter) =>
      childText(parameter, 'valueName')?.startsWith('TPS_ECALL_'),
    )
  );
}

export function isRomanianAlert(document: Document): boolean {
  if (document.format !== 'xml') return false;
  const { payload } = document;
  return payload.local === 'SendData' || (isAlert(payload) && hasProfileMarks(payload));
}

/** JSON or YAML with the fields that `ecall insert` takes. */
export function isCallFields(document: Document): boolean {
  if (!('value' in document) || document.value.type !== 'map') return false;
  const { entries } = document.value;
  return (
    entries.get('msd')?.type === 'scalar' || (entries.has('callType') && entries.has('activation'))
  );
}

export function isPlainCap(document: Document): boolean {
  return document.format === 'xml' && isAlert(document.payload);
}

/** A request or reply of the proxy that carries no alert. */
export function isProxyCall(document: Document): boolean {
  return (
    document.format === 'xml' &&
    /^(GetAcces(Response)?|SendDataResponse)$/.test(document.payload.local)
  );
}

const MSD_TEXT =
  /^(\s*#.*[\r\n])*\s*((0x)?0[123]([\s,:-]*(0x)?[0-9a-f]{2}){8}|A[Q-Za-z0-9+/][\w+/]{40}|\{.*"msdStructure")/i;

export function isMsd(document: Document): boolean {
  const first = document.bytes[0] ?? 0;
  if (first >= 1 && first <= 3) return true;
  if (document.format === 'xml') return document.root.local === 'ECallMessage';
  if (document.format === 'binary') return false;
  const start = document.source.text.slice(0, 2000);
  return document.format === 'text' ? MSD_TEXT.test(start) : start.includes('"msdStructure"');
}

export function isWsdl(document: Document): boolean {
  return document.format === 'xml' && document.root.local === 'definitions';
}
