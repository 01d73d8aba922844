import { errorCode, errorMessage } from '../core/errors.js';
import type { Verdict } from '../core/outcome.js';

const UNTRUSTED =
  /^(UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)|(DEPTH_ZERO_)?SELF_SIGNED_CERT|CERT_(UNTRUSTED|SIGNATURE_FAILURE)|INVALID_(CA|PURPOSE))/;
const CLIENT_CERTIFICATE_REFUSED =
  /alert.(certificate.(required|expired|revoked|unknown)|bad.certificate|unknown.ca|access.denied)/i;

/** The innermost cause, which is the one that says what happened. */
function rootCause(thrown: unknown): unknown {
  if (thrown instanceof AggregateError) return rootCause(thrown.errors[0]);
  return thrown instanceof Error && thrown.cause ? rootCause(thrown.cause) : thrown;
}

function undelivered(rule: string, message: string, hint: string, retry = false): Verdict {
  const code = `transport/${rule}`;
  return { outcome: 'undelivered', code, message, hint, retry: retry ? 'backoff' : undefined };
}

function tlsFailure(code: string, text: string, host: string): Verdict | undefined {
  if (UNTRUSTED.test(code)) {
    const hint = "give its authority's certificate with --ca FILE.pem";
    return undelivered('tls', `the certificate of ${host} is not signed by a trusted CA`, hint);
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    const hint = 'use the host name that the certificate was made for';
    return undelivered('tls', `the certificate of ${host} is for another name`, hint);
  }
  if (code === 'CERT_HAS_EXPIRED' || code === 'CERT_NOT_YET_VALID') {
    const state = code === 'CERT_HAS_EXPIRED' ? 'has expired' : 'is not valid yet';
    const hint = "check this machine's clock, then tell the service's operator";
    return undelivered('tls', `the certificate of ${host} ${state}`, hint);
  }
  if (/^ERR_(SSL|TLS)|^EPROTO/.test(code)) {
    const reason = /:SSL routines:\w*:([^:]+)/.exec(text)?.[1] ?? text;
    const hint = 'check that this port speaks TLS, and whether it wants a client certificate';
    return undelivered('tls', `no TLS connection with ${host}: ${reason}`, hint);
  }
  return undefined;
}

/** The verdict on a failure of the connection itself. `left` is whether the request had begun. */
export function networkFailure(thrown: unknown, host: string, left: boolean): Verdict {
  const cause = rootCause(thrown);
  const code = errorCode(cause) ?? '';
  const text = errorMessage(cause);
  // Under TLS 1.3 this alert comes after we began to write, but the server read none of it.
  if (CLIENT_CERTIFICATE_REFUSED.test(`${code} ${text}`)) {
    return {
      outcome: 'unauthenticated',
      code: 'transport/client-certificate',
      message: `${host} wants a client certificate, or refused ours`,
      hint: 'give the certificate that the operator registered for you',
    };
  }
  if (left) {
    const message = `the connection to ${host} broke before a whole answer came (${text})`;
    return { outcome: 'unknown', code: 'transport/connection-lost', message };
  }
  const proxyStatus = /Proxy response \((\d+)\)/.exec(text)?.[1];
  if (proxyStatus === '407') {
    const hint = 'put them in HTTPS_PROXY, as http://user:password@proxy:port';
    const message = 'the proxy wants credentials, or refused ours (HTTP 407)';
    return { outcome: 'unauthenticated', code: 'transport/proxy', message, hint };
  }
  if (proxyStatus) {
    const message = `the proxy would not connect to ${host} (HTTP ${proxyStatus})`;
    return undelivered('proxy', message, 'check --proxy, HTTPS_PROXY and NO_PROXY');
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    const name = (cause as { hostname?: string }).hostname ?? host;
    const hint = 'check its spelling, and whether this network needs a proxy';
    return undelivered('dns', `the name ${name} cannot be resolved`, hint, code === 'EAI_AGAIN');
  }
  if (code === 'ECONNREFUSED') {
    const hint = 'check the address and port, and that the service or sandbox is running';
    return undelivered('connect', `${host} refused the connection`, hint, true);
  }
  const hint = 'check the address, the firewall and whether this network needs a proxy';
  return (
    tlsFailure(code, text, host) ??
    undelivered('connect', `cannot connect to ${host}: ${text}`, hint, true)
  );
}
