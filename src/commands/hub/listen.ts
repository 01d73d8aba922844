import { UsageError, VerdictError } from '../../core/errors.js';
import { findingToJson } from '../../core/findings.js';
import { listOf, plural, quote } from '../../core/words.js';
import { keepsBodies } from '../../services/common-settings.js';
import { hubClient } from '../../services/hub/exchange/channel.js';
import { listen, type Arrival } from '../../services/hub/exchange/listener.js';
import { describeContent } from '../../services/hub/exchange/received.js';
import { hub } from '../../services/hub/index.js';
import { errorOf, referenceOf, routeOf } from '../../services/hub/message/message.js';
import { writeMessage } from '../../services/hub/message/write.js';
import { factsOf } from '../../services/hub/report.js';
import { QUEUES, type QueueKind } from '../../services/hub/vocabulary.js';
import type { Output } from '../../terminal/output.js';
import { safeJson, safeLine, safeText } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { openServiceRun } from '../send/service-run.js';
import { surroundingsFor } from '../surroundings.js';

/** Stdout took no more, so what was to be printed must stay in its queue. */
class OutputClosed extends Error {}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

function queuesFrom(words: readonly string[]): readonly QueueKind[] {
  const named = words.flatMap((word) => word.split(','));
  const unknown = named.find((word) => !QUEUES.includes(word as QueueKind));
  if (unknown === undefined)
    return named.length > 0 ? QUEUES.filter((kind) => named.includes(kind)) : QUEUES;
  throw new UsageError(`no queue is called ${quote(unknown)}`, `write ${listOf(QUEUES)}`);
}

function spanFrom(flags: Flags, name: string): number | undefined {
  const span = flags[name] as number | undefined;
  if (span === undefined || (span > 0 && span <= LONGEST_TIMER_MS)) return span;
  throw new UsageError(`--${name} must be from 1ms to 24d`, 'leave it out to listen until Ctrl-C');
}

function rowOf(arrival: Arrival): Record<string, unknown> {
  const { message, queue, redelivered, duplicate, file, journalId, ackId, text: body } = arrival;
  return {
    ...(message && factsOf(message)),
    queue,
    readable: message !== undefined,
    redelivered,
    duplicate,
    file,
    journalId,
    ackId,
    findings: arrival.findings.map(findingToJson),
    body,
  };
}

/** Without a file, the terminal has the only copy in production, so the content is shown whole. */
function detailsOf({ message, text, file }: Arrival): string[] {
  if (file) return [`written to ${file}`];
  if (!message) return text.split('\n');
  const [reference, error] = [referenceOf(message), errorOf(message)];
  if (error) return [`${error.name}: ${error.cause}`, `more: emsctl explain hub:${error.code}`];
  if (reference) {
    const { step, errorId } = reference;
    return [step && `step ${step}`, errorId && `the reason is in ${errorId}`].filter(
      (line) => line !== undefined,
    );
  }
  const contents = message.contents.filter(({ useCase }) => useCase);
  if (contents.length === 0 || contents.length < message.contents.length) return text.split('\n');
  return contents.map((content) => {
    const bare = { ...content, header: { ...content.header, entries: new Map() } };
    const written = writeMessage({ ...message, envelope: undefined, contents: [bare] }, [], true);
    return written.replace(/^<\?xml.*\n/, '');
  });
}

function show(arrival: Arrival, out: Output): void {
  const { message, queue, duplicate, findings } = arrival;
  const { bold, red, dim } = out.style;
  const route = message && routeOf(message);
  const marks = [route?.status, duplicate && 'duplicate'].filter(Boolean).join(', ');
  const headline = message
    ? [
        bold(safeLine(`${describeContent(message)} from ${route?.sender}`)) +
          safeLine(` (${marks})`),
        dim(safeLine(`  ${route?.id}, sent ${route?.sentAt}`)),
      ]
    : [`${red.bold('unreadable')} ${safeLine(`message in ${queue}`)}`];
  const details = detailsOf(arrival).flatMap((text) => safeText(text).split('\n'));
  out.styled([...headline, ...details.map((line) => `  ${line}`)]);
  // A partner's mistake is worth a word, but it is no failure of ours.
  out.findings(findings.map((finding) => ({ ...finding, severity: 'warning' })));
}

async function print(arrivals: readonly Arrival[], out: Output): Promise<void> {
  if (out.asJson) out.data(arrivals.map((arrival) => `${safeJson(rowOf(arrival))}\n`).join(''));
  else for (const arrival of arrivals) show(arrival, out);
  await out.flushed();
  if (out.closed) throw new OutputClosed();
}

export async function runListen(
  context: Context,
  words: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const wants = context.overseer?.wants;
  const count = flags.count as number | undefined;
  const options = {
    queues: queuesFrom(words),
    count,
    durationMs: spanFrom(flags, 'timeout'),
    idleMs: spanFrom(flags, 'idle'),
    out: flags.out as string | undefined,
    autoAck: flags.autoAck === true,
    peek: flags.peek === true,
  };
  if (count === 0)
    throw new UsageError('--count must be 1 or more', 'to only count: emsctl hub status');
  const around = surroundingsFor(context, hub, { ...flags, timeout: flags.connectTimeout });
  const { settings } = around;
  settings.checkAll();
  const run = await openServiceRun(context, around, flags, hubClient.targets(settings));
  try {
    const journalled = keepsBodies(settings, run.production);
    if (out.quiet && !out.asJson && !options.out && !options.peek && !journalled) {
      throw new UsageError('with -q, the messages would be kept nowhere', 'add --out DIR');
    }
    const taken = await listen(run, {
      ...options,
      wanted:
        wants &&
        (({ message, text: body }, queue) =>
          wants({ ...(message && factsOf(message)), queue, readable: !!message, body })),
      onListening: (queues) => {
        if (!options.peek) out.note(`Listening on ${listOf(queues, 'and')}. Ctrl-C stops.`);
      },
      onArrivals: (arrivals) => print(arrivals, out),
    });
    const counted = plural(taken, 'message');
    if (count !== undefined && taken < count && !run.signal.aborted) {
      const message = `${counted} came, not ${count}`;
      throw new VerdictError({ outcome: 'unknown', code: 'hub/too-few', message });
    }
    out.note(options.peek ? `${counted} seen, and left waiting.` : `${counted} received.`);
  } catch (thrown) {
    if (!(thrown instanceof OutputClosed)) throw thrown;
  } finally {
    await run.journal.close();
  }
}
