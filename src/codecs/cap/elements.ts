import { parseXsDateTime } from '../../core/time.js';
import { didYouMean, listOf } from '../../core/words.js';

export const CAP_NAMESPACE = 'urn:oasis:names:tc:emergency:cap:1.2';

/** Returns how to put a text right, or nothing when it is right. */
export type TextRule = (text: string) => string | undefined;

export interface ElementRule {
  name: string;
  required: boolean;
  repeats: boolean;
  /** In their fixed order. Absent: the element holds text. */
  children?: readonly ElementRule[];
  text?: TextRule;
}

/** A name followed by `?` is optional, by `*` optional and repeatable, by `+` repeatable. */
function element(spec: string, content?: TextRule | ElementRule[]): ElementRule {
  return {
    name: spec.replace(/[?*+]$/, ''),
    required: !/[?*]$/.test(spec),
    repeats: /[*+]$/.test(spec),
    children: Array.isArray(content) ? content : undefined,
    text: Array.isArray(content) ? undefined : content,
  };
}

function oneOf(list: string): TextRule {
  const words = list.split(' ');
  return (text) => {
    if (words.includes(text)) return undefined;
    if (words.includes(text.trim())) return 'remove the white space around it';
    return didYouMean(text, words) ?? `write ${listOf(words)}`;
  };
}

function matching(form: RegExp, hint: string): TextRule {
  return (text) => (form.test(text.trim()) ? undefined : hint);
}

const time: TextRule = (text) =>
  /^[\d-]{10}T[\d:]{8}[+-][\d:]{5}$/.test(text.trim()) && parseXsDateTime(text.trim())
    ? undefined
    : 'the form is 2026-03-01T14:05:00+02:00: whole seconds and a numeric offset, never Z';

// An empty element takes the default, en-US.
const language: TextRule = (text) =>
  text === '' || /^[a-z]{1,8}(-[a-z0-9]{1,8})*$/i.test(text.trim())
    ? undefined
    : 'write a language tag, such as en-US';

const uri: TextRule = (text) => {
  const address = text.trim();
  const badScheme = /^[^/?#]*:/.test(address) && !/^[a-z][a-z0-9+.-]*:/i.test(address);
  return badScheme || /%(?![0-9a-f]{2})|#[^#]*#/i.test(address)
    ? 'write a URI, with % as %25 and at most one #'
    : undefined;
};

const integer = matching(/^[+-]?\d+$/, 'write a whole number');
const decimal = matching(/^[+-]?(\d+(\.\d*)?|\.\d+)$/, 'write a number, with a point if needed');
const namedValue = [element('valueName'), element('value')];

const RESOURCE = element('resource*', [
  element('resourceDesc'),
  element('mimeType'),
  element('size?', integer),
  element('uri?', uri),
  element('derefUri?'),
  element('digest?'),
]);

const AREA = element('area*', [
  element('areaDesc'),
  element('polygon*'),
  element('circle*'),
  element('geocode*', namedValue),
  element('altitude?', decimal),
  element('ceiling?', decimal),
]);

const INFO = element('info*', [
  element('language?', language),
  element(
    'category+',
    oneOf('Geo Met Safety Security Rescue Fire Health Env Transport Infra CBRNE Other'),
  ),
  element('event'),
  element(
    'responseType*',
    oneOf('Shelter Evacuate Prepare Execute Avoid Monitor Assess AllClear None'),
  ),
  element('urgency', oneOf('Immediate Expected Future Past Unknown')),
  element('severity', oneOf('Extreme Severe Moderate Minor Unknown')),
  element('certainty', oneOf('Observed Likely Possible Unlikely Unknown')),
  element('audience?'),
  element('eventCode*', namedValue),
  element('effective?', time),
  element('onset?', time),
  element('expires?', time),
  element('senderName?'),
  element('headline?'),
  element('description?'),
  element('instruction?'),
  element('web?', uri),
  element('contact?'),
  element('parameter*', namedValue),
  RESOURCE,
  AREA,
]);

/** The elements of a CAP 1.2 alert. XML signatures may follow the last one. */
export const ALERT = element('alert', [
  element('identifier'),
  element('sender'),
  element('sent', time),
  element('status', oneOf('Actual Exercise System Test Draft')),
  element('msgType', oneOf('Alert Update Cancel Ack Error')),
  element('source?'),
  element('scope', oneOf('Public Restricted Private')),
  element('restriction?'),
  element('addresses?'),
  element('code*'),
  element('note?'),
  element('references?'),
  element('incidents?'),
  INFO,
]);
