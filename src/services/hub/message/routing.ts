import { formatDuration } from '../../../core/duration.js';
import { error, warning, type Finding, type FindingDetails } from '../../../core/findings.js';
import { textAt, valueAt } from '../../../core/value.js';
import { quote } from '../../../core/words.js';
import { ADDRESS_SCHEME, isHealthActor, kindFor, queueFor, senderOfId } from '../vocabulary.js';
import { RECIPIENT_PATH, routeOf, secondsLeft, type HubMessage, type Route } from './message.js';

export interface Sending {
  now: Date;
  /** The id under which the message is published; absent when it is only being looked at. */
  routingKey?: string;
}

const SCHEME_PATH = 'descriptor.explicitAddress.explicitAddressScheme';
const CLIENT_ID = /^[A-Za-z0-9.-]{1,200}$/;

function at({ envelope }: HubMessage, path: string, hint: string): FindingDetails {
  return { path: `envelope.${path}`, place: valueAt(envelope, path)?.place, hint };
}

const domainOf = (id: string): string => id.split('.', 2).join('.');

/** Outside fr.health, a service's own hub may answer for its members. */
export function speaksFor(id: string, recipient: string): boolean {
  return isHealthActor(recipient) ? id === recipient : domainOf(id) === domainOf(recipient);
}

/** The dispatcher's checks that a client can make too, in the dispatcher's order. */
export function checkRouting(message: HubMessage, { now, routingKey }: Sending): Finding[] {
  const route = routeOf(message);
  const { id, sender, recipient } = route;
  if (id === undefined || sender === undefined || recipient === undefined) return [];
  const findings: Finding[] = [];
  if (!isHealthActor(sender) && !isHealthActor(recipient)) {
    const text = `neither ${quote(sender)} nor ${quote(recipient)} is in fr.health`;
    const hint = 'the hub carries only messages from or to a health actor';
    findings.push(error('hub/outside-health', text, at(message, RECIPIENT_PATH, hint)));
  }
  // Another service's hub publishes for all of its members.
  const relayed = !isHealthActor(routingKey ?? sender);
  const mayPublish = relayed
    ? domainOf(sender) === domainOf(routingKey ?? '')
    : sender === routingKey;
  if (routingKey !== undefined && !mayPublish) {
    const text = `senderID is ${quote(sender)}, but the message is published as ${routingKey}`;
    const hint = 'send its content in an envelope of your own with --rewrap, or check --client-id';
    findings.push(error('hub/sender', text, at(message, 'senderID', hint)));
  }
  if (!relayed && senderOfId(id) !== sender) {
    const text = `distributionID ${quote(id)} does not start with the senderID and "_"`;
    const hint = sender.includes('_')
      ? 'a client id cannot hold "_"'
      : `write ${sender}_ and then an id of your own`;
    findings.push(error('hub/distribution-id', text, at(message, 'distributionID', hint)));
  }
  const left = secondsLeft(route, now);
  if (left !== undefined && left <= 0) {
    const hint = 'to send it now, give it a new expiry, as with --expires 1h';
    const when = left === 0 ? 'expires now' : `expired ${formatDuration(-left * 1000)} ago`;
    const report = routingKey === undefined ? warning : error;
    findings.push(
      report('hub/expired', `the message ${when}`, at(message, 'dateTimeExpires', hint)),
    );
  }
  return findings;
}

function headerDisagreements(message: HubMessage, route: Route): Finding[] {
  const header = message.contents[0]?.header;
  const pairs = [
    ['kind', route.kind],
    ['status', route.status],
  ] as const;
  return pairs.flatMap(([key, outer]) => {
    const inner = header?.entries.get(key);
    if (inner?.type !== 'scalar' || [outer, 'System'].includes(inner.text)) return [];
    const text = `the header's ${key} is ${inner.text}, but the envelope's is ${outer}`;
    const hint = 'make them agree: the hub goes by the envelope, a recipient may go by the header';
    return warning('hub/header', text, { path: `header.${key}`, place: inner.place, hint });
  });
}

/** What the hub lets through, but its recipients may trip over. For a valid envelope. */
export function checkConventions(message: HubMessage): Finding[] {
  const route = routeOf(message);
  const { id = '', recipient = '', kind } = route;
  const findings = headerDisagreements(message, route);
  if (textAt(message.envelope, SCHEME_PATH) === 'hubsante') {
    const details = at(message, SCHEME_PATH, `write ${ADDRESS_SCHEME}`);
    findings.push(warning('hub/2023-shape', 'the address scheme is that of 2023', details));
  }
  if (/[^\w.-]/.test(id)) {
    const hint = 'keep to ASCII letters, digits, ".", "_" and "-"';
    const text = 'the hub may be unable to name this id in an error';
    findings.push(warning('hub/id-characters', text, at(message, 'distributionID', hint)));
  }
  if (!CLIENT_ID.test(recipient)) {
    const details = at(message, RECIPIENT_PATH, 'an id looks like fr.health.samu440');
    findings.push(warning('hub/recipient', `${quote(recipient)} is no client id`, details));
  }
  const key = message.contents[0]?.useCase?.key;
  const due = kindFor(key);
  if (key !== 'customContent' && queueFor(kind) !== queueFor(due)) {
    const text = `the kind ${kind} sends this ${key} to the recipient's ${queueFor(kind)} queue`;
    findings.push(warning('hub/kind', text, at(message, 'distributionKind', `write ${due}`)));
  }
  return findings;
}
