import { parseXsDateTime } from '../../../core/time.js';
import { textAt, type Value, type ValueMap } from '../../../core/value.js';
import { isStrictTime } from '../models/check.js';
import type { UseCase } from '../models/models.js';
import type { Format } from '../vocabulary.js';

/** One `message` of an envelope: the RC-DE header, and the use case beside it. */
export interface Content {
  /** Every key of `message` but the use case; empty when there is no header. */
  header: ValueMap;
  /** Absent when the message names none. */
  useCase?: UseCase;
  body?: Value;
}

/** A message in either format, as the values that it has in JSON. */
export interface HubMessage {
  format: Format;
  /** Absent for bare content. Its `content` key is stale: `contents` is what counts. */
  envelope?: ValueMap;
  contents: Content[];
  /** The base XML namespace. */
  namespace: string;
}

export const RECIPIENT_PATH = 'descriptor.explicitAddress.explicitAddressValue';

/** What the hub routes by. Anything may be absent from a message that is not valid. */
export interface Route {
  id?: string;
  sender?: string;
  recipient?: string;
  kind?: string;
  status?: string;
  sentAt?: string;
  expiresAt?: string;
}

function textOf(value: Value | undefined, ...keys: string[]): string | undefined {
  let found = value;
  for (const key of keys) found = found?.type === 'map' ? found.entries.get(key) : undefined;
  return found?.type === 'scalar' && found.as !== 'null' ? found.text : undefined;
}

export function routeOf({ envelope }: HubMessage): Route {
  return {
    id: textOf(envelope, 'distributionID'),
    sender: textOf(envelope, 'senderID'),
    recipient: textOf(envelope, 'descriptor', 'explicitAddress', 'explicitAddressValue'),
    kind: textOf(envelope, 'distributionKind'),
    status: textOf(envelope, 'distributionStatus'),
    sentAt: textOf(envelope, 'dateTimeSent'),
    expiresAt: textOf(envelope, 'dateTimeExpires'),
  };
}

/** Whole seconds, as the hub counts them; undefined when the time cannot be read. */
export function secondsLeft({ expiresAt = '' }: Route, now: Date): number | undefined {
  const expiry = isStrictTime(expiresAt)
    ? Date.parse(expiresAt)
    : parseXsDateTime(expiresAt)?.instant?.getTime();
  if (expiry === undefined) return undefined;
  return Math.floor(expiry / 1000) - Math.floor(now.getTime() / 1000);
}

export interface Reference {
  /** The id of the message that it acknowledges. */
  id?: string;
  refused: boolean;
  errorId?: string;
  step?: string;
}

export interface ErrorReport {
  code?: string;
  name?: string;
  cause?: string;
  /** The id of the message that it is about. */
  id?: string;
}

function bodyOf({ contents: [first] }: HubMessage, key: string): Value | undefined {
  return first?.useCase?.key === key ? first.body : undefined;
}

export function referenceOf(message: HubMessage): Reference | undefined {
  const body = bodyOf(message, 'reference');
  return (
    body && {
      id: textAt(body, 'distributionID')?.trim(),
      refused: textAt(body, 'refused')?.toLowerCase() === 'true',
      errorId: textAt(body, 'errorDistributionID'),
      step: textAt(body, 'step'),
    }
  );
}

export function errorOf(message: HubMessage): ErrorReport | undefined {
  const body = bodyOf(message, 'error');
  return (
    body && {
      code: textAt(body, 'errorCode.statusCode')?.replace(/\.0+$/, ''),
      name: textAt(body, 'errorCode.statusString'),
      cause: textAt(body, 'errorCause'),
      id: textAt(body, 'referencedDistributionID')?.trim(),
    }
  );
}
