import { findingToJson, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { EXIT_CODES, type SendResult } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import { safeLine } from '../../terminal/safe-text.js';
import type { Context } from '../context.js';

export function resultToJson(result: SendResult): Record<string, unknown> {
  const { service, operation, outcome, id, code, message, data, hint, journalId, attempts } =
    result;
  const findings = result.findings.map(findingToJson);
  return {
    service,
    operation,
    outcome,
    id,
    code,
    message,
    data,
    findings,
    hint,
    journalId,
    attempts,
  };
}

/** The result of a message that was not sent because of its findings. */
export function invalidResult(
  { service, operation, id }: Pick<Message, 'service' | 'operation' | 'id'>,
  findings: Finding[],
): SendResult {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const counted = errors.length
    ? plural(errors.length, 'error')
    : plural(findings.length, 'warning');
  const code = (errors[0] ?? findings[0])?.code;
  return {
    service,
    operation,
    outcome: 'invalid',
    id,
    code,
    message: `${counted}; nothing was sent`,
    findings,
  };
}

function explainCommand({ service, code, outcome }: SendResult): string | undefined {
  if (!code || outcome === 'invalid' || code.includes('/')) return undefined;
  return `emsctl explain ${code.startsWith('SOA-') ? code : `${service}:${code}`}`;
}

/** One result for a person: acceptance on stdout, a failure and its next steps on stderr. */
export function showResult(
  result: SendResult,
  summary: string | undefined,
  { out }: Context,
): void {
  const { service, operation, outcome, id, code, message, hint, journalId } = result;
  const what = `${service} ${operation} ${id}`.trimEnd();
  out.findings(result.findings);
  if (outcome === 'accepted') {
    const about = safeLine(summary ? `${what}: ${summary}` : what);
    out.styled([
      `${out.style.green.bold(outcome)} ${about}`,
      ...(message ? [`  ${safeLine(message)}`] : []),
    ]);
    if (hint) out.note(hint);
    return;
  }
  const label = code && outcome !== 'invalid' ? `${outcome}[${code}]` : outcome;
  const unsure = outcome === 'unknown' && journalId;
  out.error(
    message ?? what,
    {
      hint,
      note: unsure
        ? `it left, and may have been acted on: emsctl log show ${journalId}`
        : undefined,
      more: explainCommand(result),
    },
    label,
  );
}

/** Prints a result as the flags ask, and raises the exit code to its outcome's. */
export function reportResult(
  context: Context,
  result: SendResult,
  show: () => void = () => showResult(result, undefined, context),
): void {
  context.exitWith(EXIT_CODES[result.outcome]);
  if (context.out.asJson) context.out.json(resultToJson(result));
  else show();
}
