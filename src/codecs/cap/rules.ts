import type { Finding } from '../../core/findings.js';
import { parseXsDateTime } from '../../core/time.js';
import { quote } from '../../core/words.js';
import { decodeBase64 } from '../text.js';
import { child, childrenNamed, childText, textOf, type XmlElement } from '../xml/tree.js';
import { itemsOf, Notes } from './paths.js';
import { centreOf, polygonProblem } from './shapes.js';

const ABSOLUTE_URI = /^[a-z][a-z0-9+.-]*:/i;
const ADVISED_HEADLINE_LENGTH = 160;

const trimmed = (element: XmlElement | undefined): string =>
  element ? textOf(element).trim() : '';

const instantOf = (text: string | undefined): number | undefined =>
  parseXsDateTime(text ?? '')?.instant?.getTime();

function checkNames(alert: XmlElement, notes: Notes): void {
  for (const name of ['identifier', 'sender']) {
    const element = child(alert, name);
    if (!element || /^[^\s,<&]+$/.test(textOf(element))) continue;
    const hint = 'write it without spaces, commas, < and &: references are made of it';
    notes.error(`cap/${name}`, element, `${name} cannot be ${quote(textOf(element))}`, hint);
  }
}

function checkAudience(alert: XmlElement, notes: Notes): void {
  const scope = child(alert, 'scope');
  const addresses = child(alert, 'addresses');
  const restriction = child(alert, 'restriction');
  if (scope && trimmed(scope) === 'Private' && trimmed(addresses) === '') {
    const hint = 'list the recipients in addresses, with spaces between them';
    notes.error('cap/addresses', addresses ?? scope, 'a Private alert has no addresses', hint);
  } else if (addresses && trimmed(addresses).split('"').length % 2 === 0) {
    const hint = 'put double quotes around each address that has spaces';
    notes.error('cap/addresses', addresses, 'a quote in addresses is not closed', hint);
  }
  if (restriction && trimmed(restriction) !== '' && trimmed(scope) !== 'Restricted') {
    const message = 'restriction is given, and the scope is not Restricted';
    notes.error('cap/restriction', restriction, message, 'remove it, or change the scope');
  }
}

function checkReferences(alert: XmlElement, notes: Notes): void {
  const references = child(alert, 'references');
  const msgType = child(alert, 'msgType');
  const hint = 'list the earlier messages as sender,identifier,sent, with spaces between them';
  if (trimmed(references) === '') {
    if (msgType && /^(Update|Cancel|Ack|Error)$/.test(trimmed(msgType))) {
      const message = `this ${trimmed(msgType)} refers to no earlier message`;
      notes.warn('cap/no-references', references ?? msgType, message, hint);
    }
    return;
  }
  for (const reference of trimmed(references).split(/\s+/)) {
    const [sender, identifier, sent, ...rest] = reference.split(',');
    const refuse = (problem: string): void =>
      notes.error('cap/references', references ?? alert, `${quote(reference)} ${problem}`, hint);
    if (!sender || !identifier || instantOf(sent) === undefined || rest.length > 0) {
      refuse('is not sender,identifier,sent');
    } else if (identifier === childText(alert, 'identifier')) {
      if (sender === childText(alert, 'sender')) refuse('is this message itself');
    } else if ((instantOf(sent) ?? 0) > (instantOf(childText(alert, 'sent')) ?? Infinity)) {
      const message = `${quote(reference)} was sent after this message`;
      notes.warn('cap/references', references ?? alert, message, 'check both clocks');
    }
  }
}

function checkResource(resource: XmlElement, notes: Notes): void {
  const [mimeType, uri, content, digest] = ['mimeType', 'uri', 'derefUri', 'digest'].map((name) =>
    child(resource, name),
  );
  if (mimeType && !/^[\w.+-]+\/[\w.+-]+\s*(;|$)/.test(trimmed(mimeType))) {
    const message = `${quote(trimmed(mimeType))} is no media type`;
    notes.error('cap/mime-type', mimeType, message, 'write type/subtype, as in text/xml');
  }
  if (uri && !content && !ABSOLUTE_URI.test(trimmed(uri))) {
    const hint = 'write a whole URI; a relative one may only name a derefUri';
    notes.error('cap/uri', uri, `${quote(trimmed(uri))} is not absolute`, hint);
  }
  if (content && !decodeBase64(textOf(content))) {
    notes.error('cap/deref-uri', content, 'derefUri is not base64', 'encode the whole resource');
  }
  if (digest && !/^([0-9a-f]{40}|[a-z0-9+/]{27}=)$/i.test(trimmed(digest))) {
    notes.warn('cap/digest', digest, 'digest is not a SHA-1 hash', 'write its 40 hex digits');
  }
}

function checkArea(area: XmlElement, notes: Notes): void {
  for (const polygon of childrenNamed(area, 'polygon')) {
    const problem = polygonProblem(textOf(polygon));
    const hint = 'write four or more latitude,longitude pairs, the last equal to the first';
    if (problem) notes.error('cap/polygon', polygon, `polygon: ${problem}`, hint);
  }
  for (const circle of childrenNamed(area, 'circle')) {
    if (centreOf(textOf(circle))) continue;
    const hint = 'write latitude,longitude, a space and the radius in km: 44.4231,26.9847 0';
    notes.error('cap/circle', circle, `circle cannot be ${quote(trimmed(circle))}`, hint);
  }
  const ceiling = child(area, 'ceiling');
  const altitude = child(area, 'altitude');
  if (ceiling && (!altitude || Number(trimmed(ceiling)) < Number(trimmed(altitude)))) {
    const message = altitude ? 'ceiling is below altitude' : 'ceiling is given without altitude';
    notes.error('cap/ceiling', ceiling, message, 'altitude is the lower limit, ceiling the upper');
  }
}

function checkInfo(info: XmlElement, notes: Notes, withResources: boolean): void {
  const [headline, web, expires] = ['headline', 'web', 'expires'].map((name) => child(info, name));
  if (headline && trimmed(headline).length > ADVISED_HEADLINE_LENGTH) {
    const message = `headline has ${trimmed(headline).length} characters`;
    notes.warn('cap/headline', headline, message, `CAP advises about ${ADVISED_HEADLINE_LENGTH}`);
  }
  if (web && trimmed(web) !== '' && !ABSOLUTE_URI.test(trimmed(web))) {
    notes.error('cap/uri', web, `${quote(trimmed(web))} is not absolute`, 'write a whole URL');
  }
  if (expires) {
    const start = instantOf(childText(info, 'effective') ?? childText(info.parent, 'sent'));
    if ((instantOf(trimmed(expires)) ?? Infinity) < (start ?? -Infinity)) {
      const message = 'the alert expires before it takes effect';
      notes.warn('cap/expires', expires, message, 'check both times and their offsets');
    }
  }
  if (withResources) for (const each of itemsOf(info, 'resource')) checkResource(each, notes);
  for (const area of childrenNamed(info, 'area')) checkArea(area, notes);
}

/** The rules that CAP 1.2 states in words, and that its schema lets through. */
export function checkCapRules(alert: XmlElement, { withResources = true } = {}): Finding[] {
  const notes = new Notes();
  checkNames(alert, notes);
  checkAudience(alert, notes);
  checkReferences(alert, notes);
  for (const info of childrenNamed(alert, 'info')) checkInfo(info, notes, withResources);
  return notes.findings;
}
