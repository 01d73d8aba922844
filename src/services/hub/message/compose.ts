import { DAY_MS, formatWithOffset } from '../../../core/time.js';
import { scalar, valueMap, type Value, type ValueMap } from '../../../core/value.js';
import type { Models } from '../models/models.js';
import {
  ADDRESS_SCHEME,
  ERROR_NAMES,
  PARIS,
  type ErrorNumber,
  type Format,
} from '../vocabulary.js';
import type { Content, HubMessage, Reference } from './message.js';

/** What a new envelope says. */
export interface Addressing {
  id: string;
  sender: string;
  recipient: string;
  kind: string;
  status: string;
  now: Date;
  /** Absent: a day from now, which is as long as the hub keeps anything. */
  expires?: Date;
}

export const textValue = (text: string): Value => scalar(text, undefined, 'string');

/** By second: a batch asks for the same two times over and over. */
const recentTimes = new Map<number, string>();

export function hubTime(instant: Date): string {
  const second = Math.floor(instant.getTime() / 1000);
  const text = recentTimes.get(second) ?? formatWithOffset(instant, PARIS);
  if (recentTimes.size > 16) recentTimes.clear();
  recentTimes.set(second, text);
  return text;
}

/** An object of these fields, in this order; those that are undefined are left out. */
function object(fields: Record<string, string | Value | undefined>): ValueMap {
  const map = valueMap();
  for (const key in fields) {
    const value = fields[key];
    if (value === undefined) continue;
    map.entries.set(key, typeof value === 'string' ? textValue(value) : value);
  }
  return map;
}

const party = (id: string): ValueMap => object({ name: id, URI: `${ADDRESS_SCHEME}:${id}` });

export const recipientList = (id: string): Value => ({ type: 'list', items: [party(id)] });

/** Puts content in an envelope, with a header that mirrors it where the use case takes one. */
export function envelop(
  content: Content,
  { id, sender, recipient, kind, status, now, expires }: Addressing,
  format: Format,
  namespace: string,
): HubMessage {
  const sentAt = hubTime(now);
  const envelope = object({
    distributionID: id,
    senderID: sender,
    dateTimeSent: sentAt,
    dateTimeExpires: hubTime(expires ?? new Date(now.getTime() + DAY_MS)),
    distributionStatus: status,
    distributionKind: kind,
    descriptor: object({
      language: 'fr-FR',
      explicitAddress: object({
        explicitAddressScheme: ADDRESS_SCHEME,
        explicitAddressValue: recipient,
      }),
    }),
    content: valueMap(),
  });
  if (!content.useCase?.header) return { format, envelope, contents: [content], namespace };
  const header = object({
    messageId: id,
    sender: party(sender),
    sentAt,
    kind,
    status,
    recipient: recipientList(recipient),
  });
  for (const [key, value] of content.header.entries) header.entries.set(key, value);
  header.keyPlaces = content.header.keyPlaces;
  return { format, envelope, contents: [{ ...content, header }], namespace };
}

export function acknowledgement(reference: Reference, models: Models): Content {
  const body = object({
    distributionID: reference.id,
    refused: reference.refused ? scalar('true', undefined, 'boolean') : undefined,
    errorDistributionID: reference.errorId,
    step: reference.step,
  });
  return { header: valueMap(), useCase: models.useCase('reference'), body };
}

export interface Fault {
  code: ErrorNumber;
  cause: string;
  /** The id of the message that it is about. */
  id: string;
  source?: Value;
}

export function errorReport({ code, cause, id, source }: Fault, models: Models): Content {
  const body = object({
    errorCode: object({
      statusCode: scalar(String(code), undefined, 'number'),
      statusString: ERROR_NAMES[code],
    }),
    errorCause: cause,
    sourceMessage: source,
    referencedDistributionID: id,
  });
  return { header: valueMap(), useCase: models.useCase('error'), body };
}
