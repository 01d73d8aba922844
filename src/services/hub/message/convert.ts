import { originOf } from '../../../codecs/edxl/xml-read.js';
import { propertyOf, type Shape } from '../../../codecs/edxl/shape.js';
import { allElements, childElements, textOf } from '../../../codecs/xml/tree.js';
import { error, warning, type Finding } from '../../../core/findings.js';
import { parseXsDateTime } from '../../../core/time.js';
import {
  valueAt,
  withValueAt,
  type Scalar,
  type Value,
  type ValueMap,
} from '../../../core/value.js';
import { ENVELOPE, HEADER } from '../models/built-in.js';
import { ADD_A_PACK } from '../models/models.js';
import type { Format } from '../vocabulary.js';
import type { Content, HubMessage } from './message.js';

/** The one spelling that both formats take everywhere: whole seconds and a numeric offset. */
function inStrictForm(time: string): string {
  if (!parseXsDateTime(time)?.instant) return time;
  return time.replace(/\.\d+/, '').replace(/Z$/, '+00:00');
}

function withStrictTimes<T extends Value>(value: T, shape: Shape | undefined): T {
  if (!shape) return value;
  if (value.type === 'scalar') {
    return shape.time ? { ...value, text: inStrictForm((value as Scalar).text) } : value;
  }
  if (value.type === 'list') {
    return { ...value, items: value.items.map((item) => withStrictTimes(item, shape.items)) };
  }
  if (!shape.properties) return value;
  const entries = new Map<string, Value>();
  for (const [key, child] of (value as ValueMap).entries) {
    entries.set(key, withStrictTimes(child, propertyOf(shape, key)));
  }
  return { ...value, entries };
}

/** Free XML may hold attributes, and text between elements: JSON has no place for either. */
function losesMarkup(body: Value): boolean {
  const free = body.type === 'map' ? (body.entries.get('sourceMessage') ?? body) : body;
  const origin = originOf(body) ?? originOf(free);
  return (origin ? allElements(origin) : []).some(
    (each) => each.attributes.length > 0 || (childElements(each)[0] && textOf(each).trim() !== ''),
  );
}

/** An empty list leaves no trace in XML. */
function isHollow(body: Value): boolean {
  const fields = body.type === 'map' ? [...body.entries.values()] : [body];
  return fields.every((field) => field.type === 'list' && field.items.length === 0);
}

/** An error quotes an envelope, whose `content` in JSON is a list even when it holds one item. */
function withQuotedList(body: Value): Value {
  const item = valueAt(body, 'sourceMessage.content');
  if (item?.type !== 'map' || !item.entries.has('jsonContent')) return body;
  return withValueAt(body, ['sourceMessage', 'content'], { type: 'list', items: [item] }) ?? body;
}

function convertContent(content: Content, format: Format, findings: Finding[]): Content {
  const { header, useCase, body } = content;
  if (!useCase || !body) return content;
  const details = { path: useCase.key, place: body.place };
  if (!useCase.shape) {
    const unknown = format === 'xml' ? 'the order of its elements' : 'its lists and numbers';
    const text = `${useCase.name} cannot be converted without its model, which gives ${unknown}`;
    findings.push(error('hub/convert', text, { path: useCase.key, hint: ADD_A_PACK }));
  } else if (format === 'xml' && useCase.key === 'customContent' && isHollow(body)) {
    const text = 'an empty customContent has no XML form';
    findings.push(error('hub/convert', text, { ...details, hint: 'give it at least one field' }));
  } else if (format === 'json' && losesMarkup(body)) {
    const text = `attributes, and text between elements, in ${useCase.key} have no JSON form`;
    const hint = 'they are left out; move them into elements to keep them';
    findings.push(warning('hub/convert', text, { ...details, hint }));
  }
  const quotes = format === 'json' && useCase.key === 'error';
  return {
    useCase,
    header: withStrictTimes(header, HEADER),
    body: withStrictTimes(quotes ? withQuotedList(body) : body, useCase.shape),
  };
}

/** The same message in another format, ready to be checked and written. */
export function inFormat(message: HubMessage, format: Format, findings: Finding[]): HubMessage {
  if (message.format === format) return message;
  return {
    ...message,
    format,
    envelope: message.envelope && withStrictTimes(message.envelope, ENVELOPE[format]),
    contents: message.contents.map((content) => convertContent(content, format, findings)),
  };
}
