import type { DataDocument } from '../../../codecs/document.js';
import { UsageError } from '../../../core/errors.js';
import type { Finding } from '../../../core/findings.js';
import { Random } from '../../../core/random.js';
import {
  mergeValues,
  parsePath,
  scalar,
  valueAt,
  valueMap,
  withValueAt,
  type PathStep,
  type Scalar,
  type Value,
  type ValueMap,
} from '../../../core/value.js';
import { expandPlaceholders } from '../../placeholders.js';
import type { BuildInput, ExamineContext } from '../../service.js';
import { isTemplate } from '../../templates.js';
import { generatorsFor } from '../generators.js';
import type { Content, HubMessage } from '../message/message.js';
import { isEnvelope, readJsonMessage } from '../message/read-json.js';
import { readMessage, type ReadMessage } from '../message/read.js';
import { ENVELOPE } from '../models/built-in.js';
import { Coercer } from '../models/coerce.js';
import { modelsFor, type Models } from '../models/models.js';

/** A field given by `--set`. Without a value, the field is removed. */
export interface Edit {
  steps: PathStep[];
  value?: Scalar;
}

export interface Gathered extends ReadMessage {
  /** Those of `envelope.` and `header.`, which wait for the envelope to be made. */
  outerEdits: Edit[];
}

type Gathering = Pick<BuildInput, 'template' | 'document' | 'overrides' | 'random'> &
  ExamineContext;

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** Where no model gives a type, a new value takes that of the one it replaces. */
function typedLike(value: Scalar, replaced: Value | undefined): Scalar {
  const as = replaced?.type === 'scalar' ? replaced.as : undefined;
  const fits = as === 'number' ? JSON_NUMBER.test(value.text) : /^(true|false)$/.test(value.text);
  return (as === 'number' || as === 'boolean') && fits ? { ...value, as } : value;
}

export function edited(root: Value | undefined, { steps, value }: Edit): ValueMap {
  const typed = value && typedLike(value, valueAt(root, steps.join('.')));
  const result = withValueAt(root, steps, typed);
  return result?.type === 'map' ? result : valueMap();
}

/** A file over a template may leave the use case's root key out. */
function overTemplate(template: ValueMap, given: Value, models: Models): Value {
  const key = [...template.entries.keys()].find((each) => models.keys.includes(each));
  if (key === undefined || given.type !== 'map') return mergeValues(template, given);
  if (isEnvelope(given)) throw new UsageError('a whole envelope cannot be laid over a template');
  const rooted = models.keys.some((each) => given.entries.has(each));
  return mergeValues(template, rooted ? given : valueMap([[key, given]]));
}

function readLayers(input: Gathering, edits: Edit[], clientId?: string): ReadMessage {
  const models = modelsFor(input);
  const { document, reading, random, settings } = input;
  const named = settings.text('useCase');
  if (!input.template && document) return readMessage(document, models, named);
  if (document && !('value' in document)) {
    throw new UsageError('only JSON or YAML can be laid over a template', 'leave --template out');
  }
  const findings: Finding[] = [];
  const fromEdit = edits
    .map(({ steps }) => String(steps[0]))
    .find((key) => models.keys.includes(key));
  const key = named === undefined ? undefined : models.useCaseNamed(named).key;
  if (!input.template) {
    if ((key ?? fromEdit) === undefined) {
      const hint = 'give a file, or start from a template: --template hub/ping';
      throw new UsageError('there is no message to send', hint);
    }
    return { message: readJsonMessage(valueMap(), models, findings, key ?? fromEdit), findings };
  }
  const filling = { generators: generatorsFor(clientId), now: reading.now, random };
  const template = expandPlaceholders(input.template, input.template.place?.source, filling);
  const value = document ? overTemplate(template, document.value, models) : template;
  return { message: readJsonMessage(value, models, findings, key), findings };
}

/** Lays template, file and `--set` over each other; the later wins. */
export function gather(input: Gathering, clientId?: string): Gathered {
  const edits = input.overrides.map(({ path, text }): Edit => {
    return { steps: parsePath(path), value: text === '' ? undefined : scalar(text) };
  });
  const { message, findings } = readLayers(input, edits, clientId);
  const outerEdits: Edit[] = [];
  for (const edit of edits) {
    const [first, ...rest] = edit.steps;
    const content = message.contents[0];
    if ((first === 'envelope' || first === 'header') && rest.length > 0) outerEdits.push(edit);
    else if (content?.useCase) {
      const steps = first === content.useCase.key ? rest : edit.steps;
      if (typeof steps[0] !== 'string') {
        throw new UsageError(
          '--set needs the path of a field',
          'write it as --set state.status=PEC',
        );
      }
      content.body = edited(content.body, { ...edit, steps });
    }
  }
  return { message, findings, outerEdits };
}

/** The message with its values in the types of its models; the same object if none changed. */
export function coerced(message: HubMessage, coercer: Coercer, models: Models): HubMessage {
  const { format } = message;
  const envelope =
    message.envelope && coercer.coerceMap(message.envelope, ENVELOPE[format], 'envelope');
  const contents = message.contents.map((content): Content => {
    const { useCase } = content;
    const header = coercer.coerceMap(content.header, models.header, 'header');
    const body =
      content.body && useCase && coercer.coerce(content.body, useCase.shape, useCase.key);
    return header === content.header && body === content.body ? content : { header, useCase, body };
  });
  const same = contents.every((content, index) => content === message.contents[index]);
  return same && envelope === message.envelope ? message : { ...message, envelope, contents };
}

/** A time that could not be read is reported once, not again as one in the wrong form. */
export function withoutRepeats(first: readonly Finding[], later: readonly Finding[]): Finding[] {
  return [...first, ...later.filter(({ path }) => !first.some((each) => each.path === path))];
}

/** A YAML file or template as the message it stands for. */
export function gatherDocument(document: DataDocument, context: ExamineContext): ReadMessage {
  const template =
    isTemplate(document) && document.value.type === 'map' ? document.value : undefined;
  const layers = template ? { template } : { document };
  const { message, findings } = gather({
    ...context,
    ...layers,
    overrides: [],
    random: new Random(),
  });
  const coercer = new Coercer(context.reading, true);
  return { message: coerced(message, coercer, modelsFor(context)), findings };
}
