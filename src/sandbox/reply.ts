import { STATUS_CODES } from 'node:http';
import { create } from 'xmlbuilder2';
import { soap11 } from '../codecs/soap.js';
import type { SandboxReply } from './stand-in.js';

/** xmlbuilder2's object form: `@name` is an attribute, `#` is text, and an array repeats. */
export interface XmlObject {
  [name: string]: string | undefined | XmlObject | readonly (string | XmlObject)[];
}

/** The library takes `&name;` for an entity, and would leave the `&` of `AT&T; x` as it is. */
function escaped(content: unknown): unknown {
  if (typeof content === 'string') {
    return content
      .replaceAll('&', '&amp;')
      .replace(/[\x00-\x08\x0B\x0C\x0E-\x1F]/g, '\uFFFD')
      .replaceAll('\r', '&#13;');
  }
  if (Array.isArray(content)) return content.map(escaped);
  const entries = Object.entries(content as object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([name, value]) => [name, escaped(value)]));
}

/**
 * XML for a stand-in's answer. It is written by a library and not by the client's own writer, so
 * that one mistake cannot hide on both sides.
 */
export function xmlText(content: XmlObject): string {
  return create({ version: '1.0', encoding: 'UTF-8' }, escaped(content) as object).end();
}

export function xmlReply(body: string, status = 200): SandboxReply {
  return { status, headers: { 'Content-Type': 'text/xml; charset=utf-8' }, body };
}

export function soapReply(payload: XmlObject, status = 200): SandboxReply {
  return xmlReply(
    xmlText({ 'soap:Envelope': { '@xmlns:soap': soap11.uri, 'soap:Body': payload } }),
    status,
  );
}

export function jsonReply(value: unknown, status = 200): SandboxReply {
  return { status, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
}

/** What a web server or gateway answers when no service does. */
export function pageReply(status: number): SandboxReply {
  const title = `${status} ${STATUS_CODES[status] ?? 'Error'}`;
  const body = `<html><head><title>${title}</title></head><body><h1>${title}</h1></body></html>`;
  return { status, headers: { 'Content-Type': 'text/html' }, body };
}
