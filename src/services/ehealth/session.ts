import { decodeText } from '../../codecs/text.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { UsageError, VerdictError } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import { lazy } from '../../core/lazy.js';
import type { SendResult } from '../../core/outcome.js';
import type { Keystore } from '../../security/keystore.js';
import { signWithAssertion } from '../../security/ws-security.js';
import { ExpiringCache } from '../../store/cache.js';
import { readUserFile } from '../../store/files.js';
import { openKeystore } from '../connection.js';
import type { ServiceContext } from '../service.js';
import { stsUrl } from './settings.js';
import { callerOf, openSigner } from './signer.js';
import { SoapCaller } from './soap-caller.js';
import { certificationFindings, findToken, lifetimeFindings, saml, type Token } from './token.js';

const LONGEST_MARGIN_MS = 5 * 60_000;

interface HeldToken {
  token: Token;
  /** A little before it expires, so that it cannot run out on the way. */
  renewAt: number;
}

function hold(token: Token): HeldToken {
  const end = token.notOnOrAfter?.getTime() ?? 0;
  return { token, renewAt: end - Math.min(LONGEST_MARGIN_MS, Math.abs(end - Date.now()) / 5) };
}

/** One caller's dealings with the platform for one run: one opened keystore, one token. */
export class EhealthSession {
  readonly soap: SoapCaller;
  readonly keystore = lazy(
    async () =>
      this.opened ?? openKeystore(this.context, this.context.settings.required('keystore')),
  );
  readonly credential = lazy(async () => openSigner(this.context, await this.keystore()));
  readonly caller = lazy(async () => callerOf(this.context, await this.credential()));
  private readonly cache: ExpiringCache;
  private held?: HeldToken;
  private asking?: Promise<Token>;

  constructor(
    readonly context: ServiceContext,
    /** The keystore, when the caller has opened it already. */
    private readonly opened?: Keystore,
  ) {
    this.soap = new SoapCaller(context);
    this.cache = new ExpiringCache(context.home, 'tokens');
  }

  /** The token of `--token`, with what a service will hold against it. */
  readonly givenToken = lazy(
    async (): Promise<{ token: Token; findings: Finding[] } | undefined> => {
      const path = this.context.settings.text('token');
      if (path === undefined) return undefined;
      const token = findToken(tryParseXml(decodeText(readUserFile(path, 'the token')).text, path));
      if (!token)
        throw new UsageError(
          `${path} holds no SAML 1.1 assertion`,
          'save one with: emsctl ehealth token --out FILE',
        );
      const findings = [...lifetimeFindings(token, new Date()), ...certificationFindings(token)];
      if (!token.holder?.checkPrivateKey((await this.credential()).key)) {
        const hint = 'use the keystore that it was issued to';
        findings.push(
          warning('token/holder', `the token in ${path} is not for this keystore's key`, { hint }),
        );
      }
      return { token, findings: findings.map((each) => ({ ...each, severity: 'warning' })) };
    },
  );

  /** A token that needs no request: the given one, or one that is not near its end. */
  async tokenAtHand(): Promise<Token | undefined> {
    const given = await this.givenToken();
    if (given) return given.token;
    if (this.held && Date.now() < this.held.renewAt) return this.held.token;
    const cached = this.cache.get(await this.cacheKey());
    const token = cached === undefined ? undefined : findToken(tryParseXml(cached, 'token'));
    this.held = token && hold(token);
    return token;
  }

  /** Asks the STS, and keeps the token if it is usable. */
  async askSts(
    retries: number,
  ): Promise<{ result: SendResult; token?: Token; retry?: 'backoff' | 'now' }> {
    const { requestToken } = await import('./sts-client.js');
    const [credential, caller] = [await this.credential(), await this.caller()];
    const { result, token, verdict } = await requestToken(
      this.context,
      this.soap,
      credential,
      caller,
      retries,
    );
    if (token) {
      this.held = hold(token);
      this.cache.set(await this.cacheKey(), token.xml, new Date(this.held.renewAt));
    }
    return { result, token, retry: verdict?.retry };
  }

  /** A usable token. Throws a VerdictError when there is none to be had. */
  async token(): Promise<Token> {
    const atHand = await this.tokenAtHand();
    if (atHand) return atHand;
    // The message that needs the token does the retrying, so that waits do not multiply.
    this.asking ??= this.askSts(0)
      .then(({ result, token, retry }) => {
        if (token) return token;
        throw new VerdictError({ ...result, retry });
      })
      .finally(() => (this.asking = undefined));
    return this.asking;
  }

  /** Drops a token that a service refused. False when no other can be had. */
  async discardToken(): Promise<boolean> {
    if (await this.givenToken()) return false;
    this.held = undefined;
    this.cache.delete(await this.cacheKey());
    return true;
  }

  /** A signed envelope with a fresh timestamp. Without a token, an empty assertion stands in. */
  async sign(payload: XmlElement, token: Token | undefined): Promise<string> {
    const id = token?.id ?? '_no-token';
    const element = token
      ? { ...token.element, verbatim: token.xml }
      : saml.with('Assertion', { AssertionID: id });
    const signToken = this.context.settings.boolean('signToken');
    return signWithAssertion(payload, await this.credential(), { id, element }, { signToken });
  }

  close(): Promise<void> {
    return this.soap.close();
  }

  private readonly cacheKey = lazy(async (): Promise<string[]> => {
    const { role, number } = await this.caller();
    const { certificate } = await this.credential();
    return [stsUrl(this.context.settings).href, certificate.fingerprint256, role, number];
  });
}
