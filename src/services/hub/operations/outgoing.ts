import { UsageError } from '../../../core/errors.js';
import { warning, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { didYouMean, listOf, quote } from '../../../core/words.js';
import type { BuildInput } from '../../service.js';
import { describeContent } from '../exchange/received.js';
import { clientIdOf, findClientId } from '../exchange/identity.js';
import { EXAMPLE_CLIENT } from '../generators.js';
import { routeOf, type HubMessage } from '../message/message.js';
import { CONTENT_TYPES } from '../vocabulary.js';

/** One of a flag's words, typed in any case. */
export function choiceOf(
  flag: string,
  given: unknown,
  choices: readonly string[],
): string | undefined {
  if (given === undefined) return undefined;
  const choice = choices.find((each) => each.toLowerCase() === String(given).toLowerCase());
  if (choice) return choice;
  const hint = didYouMean(String(given), choices) ?? `write ${listOf(choices)}`;
  throw new UsageError(`--${flag} cannot be ${quote(String(given))}`, hint);
}

/** Who we are. Only a dry run can do without knowing. */
export function ownId(input: BuildInput): Promise<string | undefined> {
  return input.dryRun ? findClientId(input) : clientIdOf(input);
}

/** Indented for a person who reads it, and compact on the wire. */
export function isForReading({ dryRun, flags }: BuildInput): boolean {
  return dryRun && !flags.wire && (flags.dryRun === true || flags.interactive === true);
}

export function standInSender(findings: Finding[]): string {
  const text = `no client id is set, so the sender is shown as ${EXAMPLE_CLIENT}`;
  findings.push(warning('hub/sender', text, { hint: 'give --client-id, or a profile' }));
  return EXAMPLE_CLIENT;
}

/** Exercise is the default wherever a mistake could otherwise look real. */
export function usualStatus({ production }: BuildInput): string {
  return production ? 'Actual' : 'Exercise';
}

/** A hub message as the send pipeline takes it. */
export function outgoing(
  operation: string,
  message: HubMessage,
  body: string,
  findings: Finding[],
  waitAckMs?: number,
): Message {
  const { id = '', recipient: to = '' } = routeOf(message);
  const routing: Record<string, string> = { to, contentType: CONTENT_TYPES[message.format] };
  const useCase = message.contents[0]?.useCase?.name;
  if (useCase) routing.useCase = useCase;
  if (waitAckMs) routing.waitAckMs = String(waitAckMs);
  const summary = `${describeContent(message)} to ${to}`;
  return { service: 'hub', operation, id, body, summary, routing, findings };
}
