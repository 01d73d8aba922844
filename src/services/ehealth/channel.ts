import { parseXml } from '../../codecs/xml/parse.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { orVerdict } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import type { Attempt, Channel, Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import { listOf } from '../../core/words.js';
import { maskSecurity } from '../../security/ws-security.js';
import { retryAfterMs, verdictOnForeignReply } from '../../transport/http-verdict.js';
import { readPlatformFault, TOKEN_FAULTS, verdictOnFault } from './faults.js';
import { ROLES, type Role } from './identity.js';
import type { EhealthSession } from './session.js';
import { clockFindings, type SoapReply } from './soap-caller.js';
import { lifetimeWarnings, type Token } from './token.js';

/** What one business service adds to the platform's way of calling. */
export interface EhealthProtocol {
  url(): URL;
  action(message: Message): string;
  /** The callers that it admits for this message; others get a warning. Absent: any. */
  roles?(message: Message): readonly Role[];
  /** The faults after which its cookbook says to try again. */
  retryable: readonly string[];
  /** Whether sending again is harmless when the first may have been acted on. */
  repeatable(message: Message): boolean;
  /** The verdict on a reply that is no fault; undefined when it is not this service's. */
  interpret(
    reply: XmlElement,
    message: Message,
    attempt: Attempt,
  ): Verdict | undefined | Promise<Verdict | undefined>;
  /** Removes from a request or reply what the journal and traces must not show. */
  mask?(body: string): string;
}

const payloadOf = ({ body, id }: Message): XmlElement =>
  parseXml({ name: `message ${id}`, text: body });

/** Signs with a token, posts, and handles what the platform itself may answer. */
export class EhealthChannel implements Channel {
  constructor(
    private readonly session: EhealthSession,
    private readonly protocol: EhealthProtocol,
  ) {}

  async preview(message: Message): Promise<{ body: string; findings: Finding[] }> {
    const token = await this.tokenForPreview();
    const hint = 'run emsctl ehealth token first, or give --token';
    const findings = token
      ? await this.tokenFindings(token, message)
      : [warning('ehealth/no-token', 'an empty assertion stands in for the token', { hint })];
    return { body: await this.session.sign(payloadOf(message), token), findings };
  }

  async attempt(message: Message, attempt: Attempt): Promise<Verdict> {
    const { session, protocol } = this;
    const payload = payloadOf(message);
    const token = await session.token();
    const envelope = await session.sign(payload, token);
    const verdict = await orVerdict(async () => {
      const reply = await session.soap.post(
        protocol.url(),
        protocol.action(message),
        envelope,
        attempt,
        protocol.mask,
      );
      return this.judge(reply, message, attempt);
    });
    const findings = [...(await this.tokenFindings(token, message)), ...(verdict.findings ?? [])];
    const repeat = verdict.outcome === 'unknown' && protocol.repeatable(message);
    // A fault may quote the request.
    const said = verdict.message && maskSecurity(verdict.message);
    return { ...verdict, message: said, findings, retry: repeat ? 'backoff' : verdict.retry };
  }

  close(): Promise<void> {
    return this.session.close();
  }

  /** A dry run contacts nothing but the sandbox. */
  private async tokenForPreview(): Promise<Token | undefined> {
    const { settings } = this.session.context;
    if (settings.environment === 'sandbox' && settings.find('stsEndpoint')?.layer === 'profile') {
      return this.session.token();
    }
    const mayHaveOne = ['token', 'endpoint', 'stsEndpoint'].some((key) => settings.text(key));
    return mayHaveOne ? this.session.tokenAtHand() : undefined;
  }

  private async judge(
    { http, payload }: SoapReply,
    message: Message,
    attempt: Attempt,
  ): Promise<Verdict> {
    const fault = readPlatformFault(payload);
    if (!fault) {
      const verdict = payload && (await this.protocol.interpret(payload, message, attempt));
      return verdict ?? verdictOnForeignReply(http);
    }
    const verdict = verdictOnFault(fault, this.protocol.retryable);
    if (!TOKEN_FAULTS.includes(fault.code)) return { ...verdict, retryAfterMs: retryAfterMs(http) };
    const renewable = !attempt.afterRenewal && (await this.session.discardToken());
    return { ...verdict, findings: clockFindings(http), retry: renewable ? 'now' : undefined };
  }

  private async tokenFindings(token: Token, message: Message): Promise<Finding[]> {
    const { caller } = token;
    const own = (await this.session.givenToken())?.findings ?? lifetimeWarnings(token);
    const admitted = this.protocol.roles?.(message);
    if (!caller || !admitted || admitted.includes(caller.role)) return own;
    const labels = listOf(admitted.map((role) => ROLES[role].label));
    const text = `${message.service} ${message.operation} is for the role ${labels}, and the caller's is ${ROLES[caller.role].label}`;
    return [...own, warning('ehealth/role', text, { hint: 'give the right one with --keystore' })];
  }
}
