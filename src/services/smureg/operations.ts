import { createHash } from 'node:crypto';
import { namespace } from '../../codecs/xml/build.js';
import { fieldsToXml } from '../../codecs/xml/fields.js';
import { placeOfName, type XmlElement } from '../../codecs/xml/tree.js';
import { excerptOf, writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import type { Model } from '../../core/fields/model.js';
import { normalise } from '../../core/fields/normalise.js';
import { error, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { scalar, textAt, toJson, valueAt, type ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { gatherFields } from '../gather.js';
import type { BuildInput, Operation, Override } from '../service.js';
import { formOf } from './event-number.js';
import { GENERATORS } from './generators.js';
import { REQUESTS, type OperationName } from './model.js';
import { judgeWireRequest, operationOfElement, readWire } from './read-wire.js';
import { checkRequest } from './rules.js';
import { SMUREG_NAMESPACE } from './wire.js';

export const sds = namespace('sds', SMUREG_NAMESPACE);

/** `--cad-server host:port`, as the list that it replaces. */
function cadServerOverrides({ cadServer }: BuildInput['flags']): Override[] {
  if (!Array.isArray(cadServer)) return [];
  const servers = (cadServer as string[]).flatMap((given, index) => {
    const [, host, port] = /^\[?(.+?)\]?:(\d+)$/.exec(given) ?? [];
    if (!host || !port)
      throw new UsageError(`--cad-server cannot be ${quote(given)}`, 'write host:port');
    return Object.entries({ host, port }).map(([part, text]) => ({
      path: `cadServers[${index}].${part}`,
      text,
    }));
  });
  return [{ path: 'cadServers', text: '' }, ...servers];
}

function wireRootOf(model: Model, { document }: BuildInput): XmlElement | undefined {
  if (document?.format !== 'xml') return undefined;
  const root = document.payload;
  if (root.local === model.name) return root;
  const other = operationOfElement(root);
  const hint = other ? `send it with emsctl smureg ${other}` : 'see what it is with emsctl inspect';
  const message = `${root.local} is not a ${model.name}`;
  throw new InvalidInputError(error('smureg/schema', message, { place: placeOfName(root), hint }));
}

/** What nobody should have to type: the message's id, and the originator that the event implies. */
function fillGenerated(message: ValueMap, { random }: BuildInput): void {
  const event = valueAt(message, 'eventNumber');
  if (event?.type === 'scalar') {
    const form = formOf(event.text.toUpperCase());
    if (form) message.entries.set('eventNumber', { ...event, text: event.text.toUpperCase() });
    const implied = form ?? (/^\d/.test(event.text) ? 'C100' : 'CIC');
    if (!message.entries.has('originator')) message.entries.set('originator', scalar(implied));
  }
  if (!message.entries.has('messageId'))
    message.entries.set('messageId', scalar(random.digits('messageId', 15)));
}

/** The wire values that the input comes to, and all that is wrong with them. */
export function buildValues(
  model: Model,
  input: BuildInput,
): { value: ValueMap; findings: Finding[] } {
  const root = wireRootOf(model, input);
  const wire = root && readWire(model, root);
  const overrides = [...cadServerOverrides(input.flags), ...input.overrides];
  const gathered = gatherFields(
    model,
    { ...input, overrides },
    { generators: GENERATORS, wire: wire?.value },
  );
  const { value, findings } = normalise(model, gathered.value, input.reading);
  if (!wire) fillGenerated(value, input);
  // A default would hide that a wire message lacks a field, or undo `--set field=` in a negative test.
  for (const name of value.entries.keys()) {
    const removed =
      !input.validate && overrides.some(({ path, text }) => path === name && text === '');
    if ((wire || removed) && !gathered.value.entries.has(name)) value.entries.delete(name);
  }
  const reordered = (wire?.misplaced ?? []).map((found): Finding => ({
    ...found,
    severity: 'warning',
    hint: 'emsctl put it in its place',
  }));
  const checked = checkRequest(model, value, !wire, findings).filter(
    // It would have followed from the event number.
    ({ path }) =>
      !!wire ||
      path !== 'originator' ||
      value.entries.has('eventNumber') ||
      value.entries.has('originator'),
  );
  return {
    value,
    findings: [...gathered.findings, ...(wire?.findings ?? []), ...reordered, ...checked],
  };
}

function describe(
  operation: OperationName,
  value: ValueMap,
  body: string,
  findings: Finding[],
): Message {
  const [event, unit, site] = ['eventNumber', 'unitId', 'site'].map(
    (path) => textAt(value, path) ?? '?',
  );
  const content = JSON.stringify([
    operation,
    { ...(toJson(value) as object), messageId: undefined },
  ]);
  return {
    service: 'smureg',
    operation,
    id: textAt(value, 'messageId')?.trim() ?? '',
    body: `${XML_DECLARATION}\n${body}`,
    summary: operation === 'alive' ? `site ${site}` : `event ${event}, unit ${unit}`,
    fingerprint: createHash('sha256').update(content).digest('hex').slice(0, 32),
    findings,
  };
}

/** A made-up event number looks like any other of today, and may be a real event's. */
function refuseMadeUpEvent(value: ValueMap, { template, production, flags }: BuildInput): void {
  const madeUp = valueAt(template, 'eventNumber');
  if (!production || flags.seed !== undefined || !textAt(template, 'eventNumber')?.includes('{{'))
    return;
  if (valueAt(value, 'eventNumber')?.place !== madeUp?.place) return;
  throw new UsageError(
    'a made-up event number could delete a real event in production',
    'give --event-number',
  );
}

function build(operation: OperationName, input: BuildInput): Message {
  const model = REQUESTS[operation];
  const { document, validate, overrides, template } = input;
  if (!validate && document?.format === 'xml' && overrides.length === 0 && !template) {
    const { value, findings } = judgeWireRequest(model, document.payload);
    return describe(operation, value, excerptOf(document.payload), findings);
  }
  const { value, findings } = buildValues(model, input);
  if (operation === 'delete') refuseMadeUpEvent(value, input);
  const body = writeXml(sds(model.name, fieldsToXml(model.fields, value)), { indent: true });
  return describe(operation, value, body, findings);
}

const operationNamed = (name: OperationName): Operation => ({
  model: REQUESTS[name],
  listIsBatch: true,
  repeatable: name !== 'delete',
  build: async (input) => [build(name, input)],
});

export const OPERATIONS: Readonly<Record<OperationName, Operation>> = {
  save: operationNamed('save'),
  delete: operationNamed('delete'),
  alive: operationNamed('alive'),
};
