import type { XmlDocument } from '../../codecs/document.js';
import { attribute, placeOfName, textOf } from '../../codecs/xml/tree.js';
import { excerptOf, writeXml } from '../../codecs/xml/write.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { checkFields, firstErrorPerField } from '../../core/fields/check.js';
import { normalise } from '../../core/fields/normalise.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { scalar, textAt, type ValueMap } from '../../core/value.js';
import { gatherFields } from '../gather.js';
import type { BuildInput } from '../service.js';
import { MODELS } from './model.js';
import { resolvePeriod, writeTime, type TimeForm } from './period.js';
import { operationOf, type OperationName } from './protocol.js';
import { readRequest, type WireRequest } from './read-request.js';
import { checkSearch } from './rules.js';
import { searchProblem, writeRequest } from './search.js';

const CRITERION_FLAGS = ['from', 'to', 'by', 'mission', 'team', 'record', 'ssin'];

function readWire(operation: OperationName, { name, payload }: XmlDocument): WireRequest {
  const found = operationOf(payload.local, 'Request');
  if (found === operation) return readRequest(operation, payload);
  const message = `${name} holds ${payload.local}, not ${MODELS[operation].name}`;
  const hint = found ? `send it with emsctl emsr ${found}` : 'emsctl inspect says what it is';
  throw new InvalidInputError(error('emsr/schema', message, { place: placeOfName(payload), hint }));
}

/** One line for the journal. It never names a patient. */
function summaryOf(operation: OperationName, search: ValueMap): string {
  const part = (label: string, path: string): string | undefined => {
    const text = textAt(search, path);
    return text && `${label} ${text}`;
  };
  if (operation === 'sheet') {
    return `${part('sheet', 'recordNumber')} ${part('of team', 'teamIdentification')}`;
  }
  const since = textAt(search, 'startDate')?.slice(0, 10);
  const parts = [
    search.entries.has('patientSsin') && 'one patient',
    part('mission', 'missionIdentification'),
    since && `${textAt(search, 'by') ?? 'call'} from ${since}`,
    part('team', 'teamIdentification'),
  ];
  return parts.filter(Boolean).join(', ');
}

function checkCombination(
  operation: OperationName,
  search: ValueMap,
  input: BuildInput,
): Finding[] {
  const problem = searchProblem(operation, search);
  if (!problem) return [];
  const flagsAlone = !input.document && !input.template && !input.flags.interactive;
  if (flagsAlone && input.validate) throw new UsageError(problem.message, problem.hint);
  return [error('emsr/criteria', problem.message, { place: search.place, hint: problem.hint })];
}

/** A script's unset variable must not turn one patient's search into everyone's. */
function refuseEmptyFlags({ flags }: BuildInput): void {
  const empty = CRITERION_FLAGS.find((flag) => String(flags[flag]).trim() === '');
  if (empty) throw new UsageError(`--${empty} is empty`, 'give it a value, or leave it out');
}

/** Empty for a real send: the channel fetches the token, and checks that its key is at hand. */
async function etkFor(input: BuildInput, wire: WireRequest | undefined): Promise<string> {
  if (!input.dryRun) return '';
  if (input.settings.text('etk') === undefined) return wire?.etk ? textOf(wire.etk).trim() : '';
  const { etkFromFile } = await import('../ehealth/sealing/etk-source.js');
  const { etkValue } = await import('./sheet.js');
  return etkValue(await etkFromFile(input.settings.required('etk')), input.settings);
}

export async function buildRequest(operation: OperationName, input: BuildInput): Promise<Message> {
  const { document, reading, random, settings } = input;
  refuseEmptyFlags(input);
  const model = MODELS[operation];
  const xml = document?.format === 'xml' ? document : undefined;
  const wire = xml && readWire(operation, xml);
  const gathered = gatherFields(model, input, { wire: wire?.search });
  const { value: search, findings: unreadable } = normalise(model, gathered.value, reading);
  const { entries } = search;

  const typedSsin = entries.get('patientSsin');
  if (typedSsin?.type === 'scalar') {
    entries.set('patientSsin', scalar(typedSsin.text.replace(/[\s.-]/g, ''), typedSsin.place));
  }
  if (!entries.has('id')) entries.set('id', scalar(`id-${random.uuid('request')}`));
  if (operation !== 'sheet' && !entries.has('offset')) {
    entries.set('offset', scalar(settings.required('firstOffset')));
  }
  const timeForm = settings.required('timeForm') as TimeForm;
  const findings = firstErrorPerField([
    ...(wire?.findings ?? []),
    ...gathered.findings,
    ...unreadable,
    ...(wire?.findings.length ? [] : checkCombination(operation, search, input)),
    ...resolvePeriod(search, reading, timeForm),
    ...(wire?.findings.length ? [] : checkFields(model, search, true)),
    ...checkSearch(search),
  ]);

  const etk = operation === 'sheet' ? await etkFor(input, wire) : undefined;
  if (etk === '' && input.flags.dryRun && !input.flags.wire) {
    const hint = 'it is filled in when the request is sent; --etk FILE puts it in now';
    findings.push(warning('emsr/etk', 'Etk is still empty', { hint }));
  }
  const request = writeRequest(operation, search, { issueInstant: writeTime(reading.now), etk });
  // A negative test must leave with its mistakes in it.
  const asGiven = !input.validate && input.overrides.length === 0 ? xml?.payload : undefined;
  const ssins = [typedSsin?.type === 'scalar' && typedSsin.text, textAt(search, 'patientSsin')];
  return {
    service: 'emsr',
    operation,
    id: attribute(asGiven ?? request, 'Id') ?? '',
    body: asGiven ? excerptOf(asGiven) : writeXml(request, { indent: true }),
    summary: summaryOf(operation, search),
    masked: input.production ? ssins.flatMap((ssin) => ssin || []) : undefined,
    findings,
  };
}
