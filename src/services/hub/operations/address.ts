import { UsageError } from '../../../core/errors.js';
import {
  parsePath,
  textAt,
  valueAt,
  valueMap,
  withValueAt,
  type Value,
  type ValueMap,
} from '../../../core/value.js';
import type { BuildInput } from '../../service.js';
import { envelop, hubTime, recipientList, textValue } from '../message/compose.js';
import { RECIPIENT_PATH, routeOf, type HubMessage } from '../message/message.js';
import { kindFor, KINDS, STATUSES } from '../vocabulary.js';
import { edited, type Edit } from './gather.js';
import { usualStatus } from './outgoing.js';

/** What the flags say of the envelope. */
interface Asked {
  id?: string;
  recipient?: string;
  kind?: string;
  status?: string;
  expires?: Date;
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
export function readdressed(message: HubMessage, envelope: ValueMap, asked: Asked): HubMessage {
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

const isOneOf = (words: readonly string[], text: string | undefined): boolean =>
  words.includes(text ?? '');

/** What is kept of a header that came without an envelope: nothing that would contradict ours. */
function ownHeader(header: ValueMap, asked: Asked, recipient: string): ValueMap {
  if (header.entries.size === 0) return header;
  const entries = new Map(header.entries);
  if (asked.kind) entries.delete('kind');
  if (asked.status || isOneOf(STATUSES, textAt(header, 'status'))) entries.delete('status');
  const parties = valueAt(header, 'recipient');
  const names = (party: Value): boolean => !!textAt(party, 'URI')?.endsWith(`:${recipient}`);
  if (parties?.type === 'list' && !parties.items.some(names)) entries.delete('recipient');
  return { ...header, entries };
}

export function wrapped(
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
  const headerKind = KINDS.find((kind) => kind === textAt(first.header, 'kind'));
  // Only --status makes an exercise real.
  const isExercise = (before.status ?? textAt(first.header, 'status')) === 'Exercise';
  const addressing = {
    id: asked.id,
    expires: asked.expires,
    sender,
    recipient,
    kind: asked.kind ?? before.kind ?? headerKind ?? kindFor(first.useCase?.key),
    status: asked.status ?? (isExercise ? 'Exercise' : usualStatus(input)),
    now: input.reading.now,
  };
  // An old envelope's headers describe the old sending.
  const bare = message.contents.map((each) => ({
    ...each,
    header: message.envelope ? valueMap() : ownHeader(each.header, asked, recipient),
  }));
  const all = (bare.length > 0 ? bare : [first]).map((content) =>
    envelop(content, addressing, message.format, message.namespace),
  );
  return { ...(all[0] as HubMessage), contents: all.flatMap(({ contents }) => contents) };
}

export function withOuterEdits(message: HubMessage, edits: readonly Edit[]): HubMessage {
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
