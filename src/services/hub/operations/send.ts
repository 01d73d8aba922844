import type { Written } from '../../../codecs/edxl/json-write.js';
import { parseDuration } from '../../../core/duration.js';
import { UsageError } from '../../../core/errors.js';
import { hasErrors, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { quote } from '../../../core/words.js';
import type { BuildInput } from '../../service.js';
import { inFormat } from '../message/convert.js';
import { judgeMessage } from '../message/judge.js';
import { routeOf } from '../message/message.js';
import { writeMessage } from '../message/write.js';
import { Coercer, readTime } from '../models/coerce.js';
import { modelsFor } from '../models/models.js';
import { KINDS, STATUSES } from '../vocabulary.js';
import { readdressed, withOuterEdits, wrapped } from './address.js';
import { coerced, gather, withoutRepeats } from './gather.js';
import { choiceOf, isForReading, outgoing, ownId, standInSender } from './outgoing.js';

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
  if (to === undefined) return [];
  const ids = String(to)
    .split(',')
    .map((id) => id.trim());
  if (ids.includes('')) throw new UsageError('--to is empty', 'give an id, such as fr.health.echo');
  return ids.length > 1 ? [...new Set(ids)] : ids;
}

/** A wire envelope that nothing changes leaves as it is, but for its encoding. */
function untouchedText({ document, template, overrides }: BuildInput): string | undefined {
  if (template || overrides.length > 0) return undefined;
  if (document?.format === 'json') return document.source.text.trim();
  if (document?.format !== 'xml') return undefined;
  return document.source.text.trim().replace(/^(<\?xml[^>]*?encoding\s*=\s*["'])[^"']*/, '$1UTF-8');
}

/** The content of a one-line `{"useCase": {...}}` as it stands there, for a batch's sake. */
function writtenContent({ document }: BuildInput): Written | undefined {
  if (document?.format !== 'json' || document.value.type !== 'map') return undefined;
  const [value, second] = document.value.entries.values();
  const { text } = document.source;
  if (second || value?.place?.source !== document.source || text.includes('\n')) return undefined;
  return { value, text: text.slice(value.place.offset, text.lastIndexOf('}')) };
}

/** Under one `--seed`, two different messages must not share an id: recipients drop duplicates. */
function contentLabel({ template, document, overrides, flags }: BuildInput): string {
  const source = document && 'source' in document ? document.source : undefined;
  // The rows of a batch have a stream each, and keep their ids when the file is saved again.
  if (flags.seed === undefined || source?.firstLine !== undefined) return '';
  return JSON.stringify([template?.place?.source.text, source?.text, overrides, flags.kind]);
}

/** One message for each recipient: bare content in a new envelope, or an envelope as it is. */
export async function buildSend(input: BuildInput): Promise<Message[]> {
  const { flags, document, reading } = input;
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
    const id = `${sender}_${input.random.uuid(`to ${recipient}${contentLabel(input)}`)}`;
    let message = kept
      ? readdressed(given, kept, {
          ...common,
          recipient,
          id: recipients.length > 1 ? id : undefined,
        })
      : wrapped(given, { ...common, recipient, id }, sender, input);
    const coercer = new Coercer(reading, forgiving);
    const sending = { now: reading.now, routingKey: sender };
    const judge = (): Promise<Finding[]> =>
      judgeMessage({ message, findings: shared }, models, sending);
    message = withOuterEdits(message, outerEdits);
    // Only what is wrong as it stands needs putting into its model's types.
    let judged = await judge();
    if (hasErrors(judged) || judged.some(({ code }) => code === 'hub/time-zone')) {
      message = coerced(message, coercer, models);
      judged = await judge();
    }
    const writing: Finding[] = [];
    if (flags.xml) message = inFormat(message, 'xml', writing);
    const body =
      (message === given && untouchedText(input)) ||
      writeMessage(message, writing, isForReading(input), writtenContent(input));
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
