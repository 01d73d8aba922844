import { InvalidInputError } from '../../core/errors.js';
import type { Finding } from '../../core/findings.js';
import { readBody } from '../../services/hub/exchange/received.js';
import { checkMessage } from '../../services/hub/message/check.js';
import type { Fault } from '../../services/hub/message/compose.js';
import { routeOf, type HubMessage } from '../../services/hub/message/message.js';
import { checkRouting } from '../../services/hub/message/routing.js';
import { messageToValue } from '../../services/hub/message/write.js';
import type { Models } from '../../services/hub/models/models.js';
import { CONTENT_TYPES, isHealthActor, type ErrorNumber } from '../../services/hub/vocabulary.js';

/** A message as a client published it. */
export interface Published {
  routingKey: string;
  contentType: unknown;
  persistent: boolean;
  text: string;
}

export interface Rules {
  models: Models;
  /** The use cases that this vhost does not carry, by root key. */
  disabled: readonly string[];
  now: Date;
}

export type Admission = { message: HubMessage; fault?: never } | { fault: Fault };

const NO_ID = 'distributionID_could_not_be_extracted';
const LONGEST_CAUSE_LINES = 20;

function searchId(text: string): string {
  return /distributionID(?:"\s*:\s*"|>)([\w.-]{1,1023})["<]/.exec(text)?.[1] ?? NO_ID;
}

export function causeOf(findings: readonly Finding[]): string {
  const lines = findings.slice(0, LONGEST_CAUSE_LINES).map(({ message }) => message);
  return lines.join('\n');
}

export function faultAbout(message: HubMessage, code: ErrorNumber, cause: string): Fault {
  return { code, cause, id: routeOf(message).id ?? NO_ID, source: messageToValue(message) };
}

function checkRoute(message: HubMessage, published: Published, rules: Rules): Fault | undefined {
  const { routingKey, persistent } = published;
  const useCase = message.contents[0]?.useCase;
  if (useCase && rules.disabled.includes(useCase.key)) {
    return faultAbout(message, 501, `the use case ${useCase.name} is not enabled on this vhost`);
  }
  const findings = checkRouting(message, { now: rules.now, routingKey });
  const failed = (rule: string, code: ErrorNumber): Fault | undefined => {
    const found = findings.find((each) => each.code === rule);
    return found && faultAbout(message, code, found.message);
  };
  const transient = !persistent && isHealthActor(routingKey);
  return (
    failed('hub/outside-health', 501) ??
    failed('hub/sender', 200) ??
    (transient ? faultAbout(message, 100, 'the delivery mode is not persistent') : undefined) ??
    failed('hub/distribution-id', 300) ??
    failed('hub/expired', 400)
  );
}

/** The hub's checks in the hub's order: the first failure wins. Only routing is left to try. */
export async function admit(published: Published, rules: Rules): Promise<Admission> {
  const { routingKey, contentType, text } = published;
  const format = contentType === CONTENT_TYPES.json ? 'json' : 'xml';
  if (contentType !== CONTENT_TYPES[format] && isHealthActor(routingKey)) {
    const cause = `the content type is ${String(contentType ?? 'not set')}, not application/json or application/xml`;
    return { fault: { code: 101, cause, id: searchId(text) } };
  }
  let read;
  try {
    read = readBody(text, format, rules.models);
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    // The hub takes JSON that does not parse for a schema that it cannot find.
    const code = format === 'json' ? 301 : 300;
    return {
      fault: { code, cause: `the body does not parse: ${thrown.message}`, id: searchId(text) },
    };
  }
  const { message } = read;
  if (!message.envelope) {
    return { fault: { code: 300, cause: 'the body is no EDXL-DE envelope', id: searchId(text) } };
  }
  const errors = [...read.findings, ...(await checkMessage(message, rules.models))].filter(
    ({ severity }) => severity === 'error',
  );
  const invalid = errors.filter(({ code }) => code !== 'hub/unloadable');
  if (invalid.length > 0) return { fault: faultAbout(message, 300, causeOf(invalid)) };
  if (errors.length > 0) return { fault: faultAbout(message, 102, causeOf(errors)) };
  const fault = checkRoute(message, published, rules);
  return fault ? { fault } : { message };
}
