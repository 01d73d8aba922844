import type { Document } from '../../codecs/document.js';
import { fieldNamed } from '../../core/fields/model.js';
import type { Value } from '../../core/value.js';
import { looseKey } from '../../core/words.js';
import { AMBULANCE, HELICOPTER, type Shape } from './model.js';
import { guideErrorIn } from './wire.js';

const TELLING_KEYS = {
  ambulance: /^(vehicles|ambulances|emsid|emsname|facilityid|updateambulancestatus)$/,
  helicopter: /^(helicopters|availability|availabilitycode|resourcestatus)$/,
};

const COUNTER = /<(\w+:)?(resource|status)(Failures|Successes)>/;
const LONGEST_REPLY = 65_536;

function describes(shape: Shape, value: Value | undefined): boolean {
  if (value?.type === 'list') return describes(shape, value.items[0]);
  if (value?.type !== 'map') return false;
  const keys = [...value.entries.keys()].map(looseKey);
  // Hub Santé's messages speak of resources and their status too, always within a case.
  if (keys.includes('caseid')) return false;
  if (keys.some((key) => TELLING_KEYS[shape.operation].test(key))) return true;
  const named = keys.map((key) => key !== 'id' && fieldNamed(shape.unit.fields, key)?.name);
  if (named.includes(shape.id) && named.includes(shape.state)) return true;
  return shape.listNames.some((name) => describes(shape, value.entries.get(name)));
}

/** Which of the two messages some fields describe, if they say. */
export function shapeOfValue(value: Value | undefined): Shape | undefined {
  return [AMBULANCE, HELICOPTER].find((shape) => describes(shape, value));
}

export function shapeOf(document: Document): Shape | undefined {
  if (document.format !== 'xml')
    return 'value' in document ? shapeOfValue(document.value) : undefined;
  const { local, uri } = document.payload;
  const ours = /^(resourceStatus|requestDefinition)$/.test(local) && !uri.includes('emergency:');
  return ours ? HELICOPTER : undefined;
}

export function isReply(document: Document): boolean {
  if (document.format !== 'xml' && document.format !== 'text') return false;
  const { text } = document.source;
  return text.length <= LONGEST_REPLY && (COUNTER.test(text) || guideErrorIn(text) !== undefined);
}
