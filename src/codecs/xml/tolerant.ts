import { XMLParser } from 'fast-xml-parser';
import type { Json } from '../../core/value.js';

/**
 * A JSON view of markup whose shape is unknown and which need not be well-formed, such as an
 * error page. Every value stays text. Never use it to judge a message.
 */
export function viewAsJson(markup: string): Json | undefined {
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    ignoreDeclaration: true,
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: true,
    htmlEntities: true,
    unpairedTags: ['br', 'hr', 'meta', 'link', 'img', 'input'],
  });
  try {
    return parser.parse(markup.replace(/<!DOCTYPE[^>[]*(\[[^]*?(\]\s*>|$)|>|$)/gi, '')) as Json;
  } catch {
    return undefined;
  }
}

/** The first text under a key of that name, at any depth and in any case. */
export function findText(view: Json | undefined, name: string): string | undefined {
  if (view === null || typeof view !== 'object') return undefined;
  for (const [key, value] of Object.entries(view)) {
    const matches = key.toLowerCase() === name.toLowerCase();
    if (matches && typeof value === 'string' && value !== '') return value;
    const found = findText(value, matches ? '#text' : name);
    if (found !== undefined) return found;
  }
  return undefined;
}
