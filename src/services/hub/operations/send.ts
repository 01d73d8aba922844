import { parseDuration } from '../../../core/duration.js';
import { UsageError } from '../../../core/errors.js';
import { hasErrors, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import {
  parsePath,
  valueMap,
  withValueAt,
  type Value,
  type ValueMap,
} from '../../../core/value.js';
import { quote } from '../../../core/words.js';
import type { BuildInput } from '../../service.js';
import { envelop, hubTime, recipientList, textValue } from '../message/compose.js';
import { inFormat } from '../message/convert.js';
import { judgeMessage } from '../message/judge.js';
import { RECIPIENT_PATH, routeOf, type HubMessage } from '../message/message.js';
import { writeMessage } from '../message/write.js';
import { Coercer, readTime } from '../models/coerce.js';
import { modelsFor } from '../models/models.js';
import { KINDS, STATUSES } from '../vocabulary.js';
import { coerced, edited, gather, withoutRepeats, type Edit } from './gather.js';
import { choiceOf, outgoing, ownId, standInSender, usualStatus } from './outgoing.js';

/** What the flags say of the envelope. */
interface Asked {
  id?: string;
  recipient?: string;
  kind?: string;
  status?: string;
  expires?: Date;
}

const USUAL_WAIT_MS = 30_000;
const LONGEST_WAIT_MS = 2 ** 31 - 1;
const LONGEST_EXPIRY_MS = 36_500 * 86_400_000;

function expiryOf({ flags, reading }: BuildInput): Date | undefined {
  if (flags.expires === undefined) return undefined;
  const text = String(flags.expires);
  const span = parseDuration(text) ?? Infinity;
  const time =
    span < LONGEST_EXPIRY_MS ? new Date(reading.now.getTime() + span) : readTime(text, reading);
  if (time instanceof Date) return time;
  throw new UsageError(
    `--expires: ${time.message}`,
    `write a span such as 10m, or a time: ${time.hint}`,
  );
}

function waitOf({ waitAck }: BuildInput['flags']): number | undefined {
  if (waitAck === undefined || waitAck === false) return undefined;
  const span = waitAck === true ? USUAL_WAIT_MS : parseDuration(String(waitAck));
  if (span && span <= LONGEST_WAIT_MS) return span;
  const hint = 'write a span such as 10s; a file goes before --wait-ack, not after it';
  throw new UsageError(`--wait-ack cannot be ${quote(String(waitAck))}`, hint);
}

function recipientsOf({ to }: BuildInput['flags']): string[] {
  const ids = [to ?? []].flat().flatMap((each) =>
    String(each)
      .split(',')
      .map((id) => id.trim()),
  );
  if (ids.includes('')) throw new UsageError('--to is empty', 'give an id, such as fr.health.echo');
  return [...new Set(ids)];
}

function changed(
  map: ValueMap,
  changes: [path: string, value: string | Value | undefined][],
): ValueMap {
  return changes.reduce<Value | undefined>((root, [path, value]) => {
    if (value === undefined) return root;
    return withValueAt(root, parsePath(path), typeof value === 'string' ? textValue(value) : value);
  }, map) as ValueMap;
}

/** Someone's own envelope with what the flags change, mirrored in its headers. */
function readdressed(message: HubMessage, envelope: ValueMap, asked: Asked): HubMessage {
  const { id, kind, status, expires } = asked;
  const recipient = asked.recipient === routeOf(message).recipient ? undefined : asked.recipient;
  if (!(id ?? recipient ?? kind ?? status ?? expires)) return message;
  return {
    ...message,
    envelope: changed(envelope, [
      ['distributionID', id],
      ['distributionKind', kind],
      ['distributionStatus', status],
      ['dateTimeExpires', expires && hubTime(expires)],
      [RECIPIENT_PATH, recipient],
    ]),
    contents: message.contents.map((content) => {
      if (content.header.entries.size === 0) return content;
      const header = changed(content.header, [
        ['messageId', id],
        ['kind', kind],
        ['status', status],
        ['recipient', recipient && recipientList(recipient)],
      ]);
      return { ...content, header };
    }),
  };
}

function wrapped(
  message: HubMessage,
  asked: Asked & { id: string },
  sender: string,
  input: BuildInput,
): HubMessage {
  const before = routeOf(message);
  const recipient = asked.recipient ?? before.recipient;
  if (recipient === undefined) {
    throw new UsageError('the message has no recipient', 'give --to, as in --to fr.health.echo');
  }
  const [first = { header: valueMap() }] = message.contents;
  const key = first.useCase?.key;
  const usualKind = (key === 'reference' && 'Ack') || (key === 'error' && 'Error') || 'Report';
  const addressing = {
    ...asked,
    sender,
    recipient,
    kind: asked.kind ?? before.kind ?? usualKind,
    status: asked.status ?? usualStatus(input),
    now: input.reading.now,
  };
  // An old envelope's headers describe the old sending.
  const bare = message.contents.map((each) =>
    message.envelope ? { ...each, header: valueMap() } : each,
  );
  const all = (bare.length > 0 ? bare : [first]).map((content) =>
    envelop(content, addressing, message.format, message.namespace),
  );
  return { ...(all[0] as HubMessage), contents: all.flatMap(({ contents }) => contents) };
}

function withOuterEdits(message: HubMessage, edits: readonly Edit[]): HubMessage {
  return edits.reduce((result, { steps: [part, ...steps], value }): HubMessage => {
    if (part === 'envelope')
      return { ...result, envelope: edited(result.envelope, { steps, value }) };
    const contents = result.contents.map((content) => ({
      ...content,
      header: edited(content.header, { steps, value }),
    }));
    return { ...result, contents };
  }, message);
}

/** A wire envelope that nothing changes leaves as it is, but for its encoding. */
function untouchedText({ document, template, overrides }: BuildInput): string | undefined {
  if (template || overrides.length > 0) return undefined;
  if (document?.format === 'json') return document.source.text.trim();
  if (document?.format !== 'xml') return undefined;
  return document.source.text.trim().replace(/^(<\?xml[^>]*?encoding\s*=\s*["'])[^"']*/, '$1UTF-8');
}

/** One message for each recipient: bare content in a new envelope, or an envelope as it is. */
export async function buildSend(input: BuildInput): Promise<Message[]> {
  const { flags, document, reading, random } = input;
  const models = modelsFor(input);
  const waitAckMs = waitOf(flags);
  const recipients = recipientsOf(flags);
  const common = {
    kind: choiceOf('kind', flags.kind, KINDS),
    status: choiceOf('status', flags.status, STATUSES),
    expires: expiryOf(input),
  };
  const clientId = await ownId(input);
  const { message: given, findings: framing, outerEdits } = gather(input, clientId);
  const kept = flags.rewrap ? undefined : given.envelope;
  const shared = [...(document?.findings ?? []), ...framing];
  const sender = clientId ?? (kept && routeOf(given).sender) ?? standInSender(shared);
  // A wire envelope is sent as its author wrote it, so that its mistakes show.
  const forgiving = input.validate && (!kept || document?.format === 'yaml' || !document);

  const build = async (recipient: string | undefined): Promise<Message> => {
    const id = `${sender}_${random.uuid(`distribution ${recipient}`)}`;
    let message = kept
      ? readdressed(given, kept, {
          ...common,
          recipient,
          id: recipients.length > 1 ? id : undefined,
        })
      : wrapped(given, { ...common, recipient, id }, sender, input);
    const coercer = new Coercer(reading, forgiving);
    message = coerced(withOuterEdits(message, outerEdits), coercer, models);
    const sending = { now: reading.now, routingKey: sender };
    const judged = await judgeMessage({ message, findings: shared }, models, sending);
    const writing: Finding[] = [];
    if (flags.xml) message = inFormat(message, 'xml', writing);
    const body =
      (message === given && untouchedText(input)) ||
      writeMessage(message, writing, input.dryRun && !flags.wire);
    const findings = withoutRepeats(coercer.findings, judged);
    return outgoing(
      'send',
      message,
      body,
      hasErrors(findings) ? findings : findings.concat(writing),
      waitAckMs,
    );
  };
  return Promise.all(recipients.length > 0 ? recipients.map(build) : [build(undefined)]);
}
