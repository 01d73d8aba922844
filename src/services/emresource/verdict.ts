import { warning, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import { verdictOnForeignReply } from '../../transport/http-verdict.js';
import type { HttpReply } from '../../transport/http.js';
import { replyEntry } from './catalogue.js';
import { readReply, type Reply } from './reply.js';
import { GUIDE_ERRORS, guideErrorIn } from './wire.js';

const LONGEST_MESSAGE = 600;
const LONGEST_SHOWN_BODY = 200;
const LONGEST_KEPT_BODY = 10_000;
const CHECK_THE_BOARD = 'log in to EMResource, and see whether it shows the change';

/** A gateway's word on whether the request got through outweighs whatever its page says. */
const GATEWAY_STATUSES = [407, 408, 429, 502, 503, 504];

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 3)}...` : text;

export interface Refusal {
  /** What follows `emresource:` in the catalogue. */
  code: string;
  message: string;
}

/** Why a reply is a no, if it is one. The HTTP status plays no part. */
export function refusalIn({ fault, errors, counters, known }: Reply): Refusal | undefined {
  const { resourceFailures = 0, resourceSuccesses = 0 } = counters;
  const said = [fault ?? [], errors].flat().join('; ');
  const total = plural(resourceFailures + resourceSuccesses, 'resource');
  const parts = [
    resourceFailures > 0 && `${resourceFailures} of ${total} failed`,
    known && guideErrorIn(said) !== known && GUIDE_ERRORS[known].text,
    said,
  ].filter(Boolean);
  if (parts.length === 0) return undefined;
  const general = fault ? 'fault' : resourceFailures > 0 ? 'resource-failures' : 'error';
  return { code: known ?? general, message: cut(parts.join(': '), LONGEST_MESSAGE) };
}

function statusFailuresNote({ counters: { statusFailures } }: Reply): string | undefined {
  if (!statusFailures) return undefined;
  return `statusFailures is ${statusFailures}, which is usually harmless: an unchanged value counts as one`;
}

/** A yes to helicopters that does not account for each of them is worth a look. */
function* unconfirmed({ counters }: Reply, { operation, body }: Message): Generator<Finding> {
  const sent = body.match(/<(\w+:)?resource[\s>]/g)?.length ?? 0;
  const taken = counters.resourceSuccesses;
  if (operation !== 'helicopter' || (taken ?? 0) >= sent) return;
  const message =
    taken === undefined
      ? 'the answer reports no error, and counts no resources either'
      : `the answer counts ${taken} of ${plural(sent, 'resource')} as updated, and none as failed`;
  yield warning('emresource/unconfirmed', message, { hint: CHECK_THE_BOARD });
}

function describeAcceptance(reply: Reply, text: string): string | undefined {
  const { resourceSuccesses } = reply.counters;
  if (resourceSuccesses !== undefined) return `${plural(resourceSuccesses, 'resource')} updated`;
  const shown = reply.json === undefined ? text.replace(/\s+/g, ' ') : JSON.stringify(reply.json);
  return text === '' ? undefined : `EMResource answered ${cut(shown, LONGEST_SHOWN_BODY)}`;
}

export async function verdictOn(http: HttpReply, message: Message): Promise<Verdict> {
  const { status } = http;
  const text = http.text.trim();
  const reply = await readReply(text);
  const { form, counters, errors, warnings } = reply;
  const findings = warnings.map((each) =>
    warning('emresource/service-warning', `EMResource warns: ${cut(each, LONGEST_MESSAGE)}`),
  );
  const body = text === '' ? undefined : cut(text, LONGEST_KEPT_BODY);
  const data = { httpStatus: status, ...counters, errors, warnings, body };

  const refusal = refusalIn(reply);
  const redirected = status >= 300 && status < 400;
  if (refusal && !redirected && !GATEWAY_STATUSES.includes(status)) {
    const turnedAway = status === 401 || status === 403 || refusal.code === 'specify-username';
    const general = turnedAway && !reply.known ? 'check the user and the password' : undefined;
    const hint = general ?? replyEntry(refusal.code)?.action;
    return {
      outcome: turnedAway ? 'unauthenticated' : 'refused',
      ...refusal,
      hint,
      data,
      findings,
    };
  }
  // A login page comes with 200 too, and an error may stand in the part that was cut off.
  const unreadable = form === 'broken' || (form === 'page' && !('resourceFailures' in counters));
  if (status < 200 || status >= 300 || unreadable) return verdictOnForeignReply(http);
  const said = [describeAcceptance(reply, text), statusFailuresNote(reply)].filter(Boolean);
  return {
    outcome: 'accepted',
    message: said.join('; ') || undefined,
    data,
    findings: [...findings, ...unconfirmed(reply, message)],
  };
}
