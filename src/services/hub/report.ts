import { formatDuration } from '../../core/duration.js';
import type { Report, ReportRow, ReportSection } from '../../core/report.js';
import { joinPath, toJson, type Value } from '../../core/value.js';
import { HUB_CATALOGUE } from './catalogue.js';
import { errorOf, referenceOf, routeOf, secondsLeft } from './message/message.js';
import type { Content, HubMessage } from './message/message.js';
import { KNOWN_USE_CASES, queueFor } from './vocabulary.js';

const MOST_FIELDS = 40;

/** What a message is and where it goes, as `inspect --json` and `hub listen --json` give it. */
export function factsOf(message: HubMessage): Record<string, unknown> {
  const { id, sender, recipient, kind, status, sentAt, expiresAt } = routeOf(message);
  const [first] = message.contents;
  return {
    id,
    from: sender,
    to: recipient,
    distributionKind: kind,
    distributionStatus: status,
    sentAt,
    expiresAt,
    format: message.format,
    useCase: first?.useCase?.name,
    reference: referenceOf(message),
    error: errorOf(message),
    content: first?.body && toJson(first.body),
  };
}

function routeSection(message: HubMessage, now: Date): ReportSection {
  const route = routeOf(message);
  const left = secondsLeft(route, now);
  const span = formatDuration(Math.abs(left ?? 0) * 1000);
  const when = left === undefined ? '' : left > 0 ? ` (in ${span})` : ` (expired ${span} ago)`;
  const rows: ReportRow[] = [
    ['Id', route.id],
    ['From', route.sender],
    ['To', route.recipient],
    ['Queue', route.recipient && `${route.recipient}.${queueFor(route.kind)}`],
    ['Kind', route.kind],
    ['Status', route.status],
    ['Sent', route.sentAt],
    ['Expires', route.expiresAt && route.expiresAt + when],
  ];
  return { title: 'Route', rows };
}

function* leavesOf(value: Value, path: string): Generator<ReportRow> {
  if (value.type === 'scalar') return yield [path, value.text];
  const children = value.type === 'map' ? value.entries : value.items.entries();
  for (const [step, child] of children) yield* leavesOf(child, joinPath(path, step));
}

function contentSection({ useCase, body }: Content): ReportSection {
  if (!useCase || !body) return {};
  const purpose = KNOWN_USE_CASES.get(useCase.key)?.[1];
  const leaves = [...leavesOf(body, '')];
  const lines = leaves.slice(0, MOST_FIELDS).map(([path, text]) => `${path}: ${text}`);
  if (leaves.length > MOST_FIELDS) lines.push(`... and ${leaves.length - MOST_FIELDS} more fields`);
  return { title: purpose ? `${useCase.name}: ${purpose}` : useCase.name, text: lines.join('\n') };
}

function replySection(message: HubMessage): ReportSection | undefined {
  const [reference, error] = [referenceOf(message), errorOf(message)];
  if (reference) {
    const rows: ReportRow[] = [
      [reference.refused ? 'Refuses' : 'Acknowledges', reference.id],
      ['Step', reference.step],
      ['Explained by', reference.errorId],
    ];
    return { title: 'RC-REF: an acknowledgement', rows };
  }
  if (!error) return undefined;
  const entry = HUB_CATALOGUE.find(({ code }) => code === `hub:${error.code}`);
  const rows: ReportRow[] = [
    ['Code', `${error.code} ${error.name}`],
    ['About', error.id],
    ['Cause', error.cause],
    ['Meaning', entry?.meaning],
    ['What to do', entry?.action],
  ];
  return { title: 'RS-ERROR: an error', rows };
}

export function reportOn(message: HubMessage, now: Date): Report {
  const what = message.envelope ? 'message' : 'content without an envelope';
  const sections = message.contents.map(
    (content, index) => (index === 0 && replySection(message)) || contentSection(content),
  );
  const left = secondsLeft(routeOf(message), now);
  return {
    title: `Hub Santé ${what}, in ${message.format.toUpperCase()}`,
    sections: [routeSection(message, now), ...sections],
    data: { ...factsOf(message), expired: left === undefined ? undefined : left <= 0 },
  };
}
