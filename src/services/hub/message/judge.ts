import { hasErrors, type Finding } from '../../../core/findings.js';
import type { Models } from '../models/models.js';
import { checkMessage } from './check.js';
import type { ReadMessage } from './read.js';
import { checkConventions, checkRouting, type Sending } from './routing.js';

/** Everything there is to say about a message. Routing comes last, as it does at the hub. */
export async function judgeMessage(
  { message, findings: framing }: ReadMessage,
  models: Models,
  sending: Sending,
): Promise<Finding[]> {
  const findings = framing.concat(await checkMessage(message, models));
  if (!message.envelope) return findings;
  if (!hasErrors(findings)) {
    return findings.concat(checkRouting(message, sending), checkConventions(message));
  }
  const old = findings.some(({ code }) => code === 'hub/2023-shape');
  const hints = old ? checkConventions(message) : [];
  return findings.concat(hints.filter(({ code }) => code === 'hub/2023-shape'));
}
