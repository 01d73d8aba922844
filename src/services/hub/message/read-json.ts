import { propertyOf } from '../../../codecs/edxl/shape.js';
import { error, warning, type Finding } from '../../../core/findings.js';
import { valueMap, type Value, type ValueMap } from '../../../core/value.js';
import { nearest, quote } from '../../../core/words.js';
import { ENVELOPE } from '../models/built-in.js';
import { describeValue } from '../models/check.js';
import type { Models } from '../models/models.js';
import { contentOf } from './content.js';
import type { Content, HubMessage } from './message.js';

const ENVELOPE_KEYS = Object.keys(ENVELOPE.json.properties ?? {});
const WRAPPERS = ['jsonContent', 'embeddedJsonContent', 'message'];
const CONTENT_FORM =
  '"content": [{ "jsonContent": { "embeddedJsonContent": { "message": ... } } }]';

/** Two of its keys make an envelope: one alone may be a field of some content. */
export function isEnvelope({ entries }: ValueMap): boolean {
  return ENVELOPE_KEYS.filter((key) => entries.has(key)).length >= 2;
}

class JsonReader {
  constructor(
    private readonly models: Models,
    private readonly findings: Finding[],
  ) {}

  contents(content: Value): Content[] {
    if (content.type === 'list' && content.items.length > 0) {
      return content.items.flatMap((item) => this.unwrap(item));
    }
    const old = content.type === 'map' ? content.entries.get('contentObject') : undefined;
    if (!old) {
      const actual = content.type === 'list' ? 'an empty one' : describeValue(content);
      this.refuse('hub/schema', `content must be a list of messages, not ${actual}`, content);
      return [];
    }
    this.findings.push(
      error('hub/2023-shape', 'content is an object holding contentObject, as it was in 2023', {
        path: 'envelope.content',
        place: content.place,
        hint: `make it a list, without contentObject: ${CONTENT_FORM}`,
      }),
    );
    return (old.type === 'list' ? old.items : [old]).flatMap((item) => this.unwrap(item));
  }

  private unwrap(item: Value): Content[] {
    let value: Value | undefined = item;
    let parent = 'an item of content';
    for (const wrapper of WRAPPERS) {
      if (value?.type !== 'map') break;
      value = this.inside(value, wrapper, parent);
      parent = wrapper;
    }
    if (value?.type === 'map') return [contentOf(value, this.models, this.findings)];
    if (value) {
      this.refuse('hub/schema', `${parent} must be an object, not ${describeValue(value)}`, value);
    }
    return [];
  }

  private inside(map: ValueMap, wrapper: string, parent: string): Value | undefined {
    const keys = [...map.entries.keys()];
    const key = map.entries.has(wrapper) ? wrapper : keys.find((each) => nearest(each, [wrapper]));
    if (key === undefined) {
      const code = wrapper === 'message' ? 'hub/2023-shape' : 'hub/schema';
      const hint = 'put the RC-DE header and the use case together in one "message" object';
      const text = `${parent} has no ${wrapper}`;
      this.refuse(code, text, map, wrapper === 'message' ? hint : undefined);
      return undefined;
    }
    for (const each of keys) {
      const at = { place: map.keyPlaces?.get(each) };
      if (each === wrapper) continue;
      if (each === 'JsonContent' && each === key) {
        const text = 'the key is JsonContent, as it was spelt in 2023';
        this.refuse('hub/2023-shape', text, at, 'write jsonContent, with a small j');
      } else if (each === key) {
        this.refuse('hub/schema', `${quote(key)} is not in the model`, at, `write ${wrapper}`);
      } else {
        const text = `the hub cannot load the key ${quote(each)} in ${parent}`;
        this.refuse('hub/unloadable', text, at, 'remove it');
      }
    }
    return map.entries.get(key);
  }

  private refuse(
    code: string,
    message: string,
    { place }: Pick<Value, 'place'>,
    hint = `the form is ${CONTENT_FORM}`,
  ): void {
    this.findings.push(error(code, message, { path: 'envelope.content', place, hint }));
  }
}

/** The one model of the pack that content without a root key fits, if only one does. */
function recognise(bare: ValueMap, models: Models, findings: Finding[]): string | undefined {
  const keys = [...bare.entries.keys()];
  if (!models.packName) return undefined;
  const [only, second] = models.keys
    .map((key) => models.useCase(key))
    .filter(({ shape = {} }) => keys.every((key) => propertyOf(shape, key)))
    .filter(
      ({ shape }) => shape?.required?.length && shape.required.every((key) => keys.includes(key)),
    );
  if (!only || second) return undefined;
  const text = `the content has no root key, and was read as ${only.name}`;
  const hint = `put it under ${only.key}, or give --use-case ${only.name}`;
  findings.push(warning('hub/use-case', text, { place: bare.place, hint }));
  return only.key;
}

/**
 * Reads an envelope, a `message` or a bare use case. `useCase` is the root key of content that
 * comes without one.
 */
export function readJsonMessage(
  value: Value,
  models: Models,
  findings: Finding[],
  useCase?: string,
): HubMessage {
  const message: HubMessage = { format: 'json', contents: [], namespace: models.namespace };
  if (value.type !== 'map') {
    const text = `a hub message is an object, not ${describeValue(value)}`;
    const hint = 'see one with: emsctl template show hub/ping';
    findings.push(error('hub/schema', text, { place: value.place, hint }));
    return message;
  }
  if (isEnvelope(value)) {
    const content = value.entries.get('content');
    const contents = content ? new JsonReader(models, findings).contents(content) : [];
    return { ...message, envelope: value, contents };
  }
  const inner = value.entries.size === 1 ? value.entries.get('message') : undefined;
  let bare = inner?.type === 'map' && useCase === undefined ? inner : value;
  const rooted = models.keys.some((key) => bare.entries.has(key));
  const key = rooted ? undefined : (useCase ?? recognise(bare, models, findings));
  if (key !== undefined) bare = valueMap([[key, bare]]);
  return { ...message, contents: [contentOf(bare, models, findings)] };
}
