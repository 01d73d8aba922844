import { UsageError } from '../../../core/errors.js';
import { warning, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { textAt } from '../../../core/value.js';
import { quote } from '../../../core/words.js';
import type { BuildInput } from '../../service.js';
import { acknowledgement, envelop, errorReport } from '../message/compose.js';
import { judgeMessage } from '../message/judge.js';
import { routeOf, type Content, type Route } from '../message/message.js';
import { readMessage } from '../message/read.js';
import { speaksFor } from '../message/routing.js';
import { writeMessage } from '../message/write.js';
import { modelsFor, type Models } from '../models/models.js';
import {
  EARLIER_NAMESPACE,
  ERROR_NAMES,
  senderOfId,
  STATUSES,
  STEPS,
  type ErrorNumber,
} from '../vocabulary.js';
import { choiceOf, isForReading, outgoing, ownId, standInSender, usualStatus } from './outgoing.js';

/** The final acknowledgement of a message that has just come in. */
export function automaticAck(about: Route, id: string, sender: string, models: Models): Message {
  const addressing = {
    id,
    sender,
    recipient: about.sender ?? '',
    kind: 'Ack',
    status: about.status === 'Actual' ? 'Actual' : 'Exercise',
    now: new Date(),
  };
  const content = acknowledgement({ id: about.id, refused: false }, models);
  const message = envelop(content, addressing, 'json', models.namespace);
  return outgoing('ack', message, writeMessage(message, []), []);
}

/** From an id, a received message, or a line of `hub listen --json`. */
function acknowledged(input: BuildInput): Route & { id: string } {
  const { document, flags } = input;
  if (!document) return { id: String(flags.id) };
  const row = 'value' in document ? document.value : undefined;
  const route: Route = textAt(row, 'queue')
    ? {
        id: textAt(row, 'id'),
        sender: textAt(row, 'from'),
        recipient: textAt(row, 'to'),
        kind: textAt(row, 'distributionKind'),
        status: textAt(row, 'distributionStatus'),
      }
    : routeOf(readMessage(document, modelsFor(input)).message);
  if (route.id === undefined) {
    const hint = 'give a message that hub listen received, or its distributionID';
    throw new UsageError(`${document.name} has no distributionID`, hint);
  }
  if (route.kind === 'Ack' || route.kind === 'Error') {
    throw new UsageError(`${route.id} is an ${route.kind}, and those are not acknowledged`);
  }
  return { ...route, id: route.id };
}

function refusalCode({ code, refuse }: BuildInput['flags'], models: Models): ErrorNumber {
  // The codes from 600 on came with models 3.
  if (code === undefined) return models.namespace === EARLIER_NAMESPACE ? 300 : 700;
  if (refuse === undefined) throw new UsageError('--code goes with --refuse', 'add --refuse "why"');
  const pairs = Object.entries(ERROR_NAMES);
  const found = pairs.find((pair) => pair.includes(String(code).toUpperCase() as never));
  if (found) return Number(found[0]) as ErrorNumber;
  const usual = pairs.filter(([number]) => number.startsWith('7')).map((pair) => pair.join(' '));
  throw new UsageError(`the hub has no error ${quote(String(code))}`, `write ${usual.join(', ')}`);
}

/** An acknowledgement; for a refusal, first the error that it then points at. */
export async function buildAck(input: BuildInput): Promise<Message[]> {
  const { flags, random, reading } = input;
  const models = modelsFor(input);
  const about = acknowledged(input);
  const recipient = (flags.to as string | undefined) ?? about.sender ?? senderOfId(about.id);
  if (recipient === about.id || recipient === '') {
    const hint = 'an id looks like fr.health.samuA_42; for any other, name its sender with --to';
    throw new UsageError(`${quote(about.id)} is no file, and no id that names its sender`, hint);
  }
  const notes: Finding[] = [];
  const sender = (await ownId(input)) ?? about.recipient ?? standInSender(notes);
  if (about.recipient !== undefined && !speaksFor(sender, about.recipient)) {
    const text = `${quote(about.id)} was sent to ${quote(about.recipient)}, not to ${sender}`;
    const hint = 'answer as its recipient: check --profile and --client-id';
    notes.push(warning('hub/not-recipient', text, { hint }));
  }
  const status = choiceOf('status', flags.status, STATUSES) ?? about.status ?? usualStatus(input);
  const idFor = (kind: string): string => `${sender}_${random.uuid(`${kind} ${about.id}`)}`;
  const build = async (kind: string, content: Content): Promise<Message> => {
    const addressing = { id: idFor(kind), sender, recipient, kind, status, now: reading.now };
    const message = envelop(content, addressing, flags.xml ? 'xml' : 'json', models.namespace);
    const sending = { now: reading.now, routingKey: sender };
    const findings = await judgeMessage({ message, findings: notes }, models, sending);
    return outgoing('ack', message, writeMessage(message, findings, isForReading(input)), findings);
  };

  const code = refusalCode(flags, models);
  const cause = flags.refuse as string | undefined;
  const reference = { id: about.id, refused: false, step: choiceOf('step', flags.step, STEPS) };
  if (cause === undefined) return [await build('Ack', acknowledgement(reference, models))];
  if (cause.trim() === '') throw new UsageError('--refuse is empty', 'say why, for the sender');
  const refusal = { ...reference, refused: true, errorId: idFor('Error') };
  return [
    await build('Error', errorReport({ code, cause, id: about.id }, models)),
    await build('Ack', acknowledgement(refusal, models)),
  ];
}
