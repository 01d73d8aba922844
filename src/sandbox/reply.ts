import { STATUS_CODES } from 'node:http';
import { create } from 'xmlbuilder2';
import { soap11 } from '../codecs/soap.js';
import type { SandboxReply } from './stand-in.js';

/** xmlbuilder2's object form: `@name` is an attribute, `#` is text, and an array repeats. */
export interface XmlObject {
  [name: string]: string | undefined | XmlObject | readonly (string | XmlObject)[];
}

type Builder = ReturnType<typeof create>;

/** The library takes `&name;` for an entity, and would leave the `&` of `AT&T; x` as it is. */
function escaped(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replace(/[\x00-\x08\x0B\x0C\x0E-\x1F]/g, '\uFFFD')
    .replaceAll('\r', '&#13;');
}

/** Node by node, because the library's own reader of objects would undo the escaping. */
function fill(parent: Builder, content: XmlObject): Builder {
  for (const [name, value] of Object.entries(content)) {
    if (value === undefined || name.startsWith('@')) continue;
    for (const item of [value].flat()) {
      const inner = typeof item === 'string' ? { '#': item } : item;
      if (name === '#') parent.txt(escaped(item as string));
      else fill(parent.ele(name, attributesOf(inner)), inner);
    }
  }
  return parent;
}

function attributesOf(content: XmlObject): Record<string, string> {
  return Object.fromEntries(
    Object.entries(content).flatMap(([name, value]) =>
      name.startsWith('@') && typeof value === 'string' ? [[name.slice(1), escaped(value)]] : [],
    ),
  );
}

/**
 * XML for a stand-in's answer. It is written by a library and not by the client's own writer, so
 * that one mistake cannot hide on both sides.
 */
export function xmlText(content: XmlObject): string {
  return fill(create({ version: '1.0', encoding: 'UTF-8' }), content).end();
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
