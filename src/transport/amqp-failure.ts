import { errorCode, errorMessage } from '../core/errors.js';
import type { Verdict } from '../core/outcome.js';
import { networkFailure } from './network-failure.js';

/** What a failure's explanation names. */
export interface Peer {
  host: string;
  vhost: string;
  /** Who we claim to be: the certificate's CN, or the user. */
  login: string;
  byPassword: boolean;
}

const ASK_ANS = 'use the certificate that ANS registered for this environment';

const TLS_ALERTS: [alert: RegExp, problem: string, hint: string][] = [
  [/CERTIFICATE_REQUIRED/, 'wants a client certificate', 'give --cert and --key, or --keystore'],
  [
    /UNKNOWN_CA/,
    'does not trust the authority that signed our certificate',
    'the bac-à-sable takes IGC Santé TEST certificates and the others PROD ones; ' +
      'put any intermediate certificate in the same file',
  ],
  [/CERTIFICATE_EXPIRED/, 'says that our certificate has expired', 'renew it: emsctl hub csr'],
  [/CERTIFICATE_REVOKED/, 'says that our certificate is revoked', 'renew it: emsctl hub csr'],
  [
    /HANDSHAKE_FAILURE|BAD_CERTIFICATE|UNSUPPORTED_CERTIFICATE|CERTIFICATE_UNKNOWN/,
    'refused our certificate',
    'it must come from an authority that the hub trusts, and allow client authentication ' +
      '(clientAuth); see it with: emsctl inspect FILE',
  ],
];

function refusal(rule: string, message: string, hint: string): Verdict {
  return { outcome: 'unauthenticated', code: `amqp/${rule}`, message, hint };
}

/** The verdict on a connection that did not open. amqplib gives most causes only as text. */
export function openingFailure(thrown: unknown, peer: Peer, encrypted: boolean): Verdict {
  const { host, vhost, login, byPassword } = peer;
  const text = errorMessage(thrown);
  const code = errorCode(thrown) ?? '';
  const alert = code.includes('_ALERT_') && TLS_ALERTS.find(([name]) => name.test(code));
  if (alert) return refusal('certificate', `${host} ${alert[1]}`, alert[2]);
  if (text.startsWith('Expected ConnectionOpenOk')) {
    const message = `the vhost "${vhost}" does not exist on ${host}, or ${login} may not use it`;
    return refusal('vhost', message, 'check --vhost: a name looks like 15-15_v2.1');
  }
  if (text.includes('ACCESS-REFUSED')) {
    return byPassword
      ? refusal('login', `${host} refused the password of ${login}`, 'check EMSCTL_AMQP_PASSWORD')
      : refusal('login', `${host} trusts the certificate, but has no client ${login}`, ASK_ANS);
  }
  if (text.startsWith('SASL mechanism')) {
    return byPassword
      ? refusal('login', `${host} takes no passwords`, 'give --cert and --key, or --keystore')
      : refusal('login', `${host} takes no login by certificate`, 'check that this is the hub');
  }
  if (/^(Frame size|Invalid frame)/.test(text)) {
    const [message, hint] = [`${host} does not speak AMQP`, 'check the port: the hub uses 5671'];
    return { outcome: 'undelivered', code: 'amqp/handshake', message, hint };
  }
  if (text.includes('during opening handshake') || /^(ECONNRESET|EPIPE)$/.test(code)) {
    return {
      outcome: 'undelivered',
      code: 'amqp/handshake',
      message: `${host} closed the connection before it was open`,
      hint: encrypted
        ? 'the broker may be restarting; check also that this port speaks AMQP over TLS'
        : 'this port may speak TLS: write amqps:// in place of amqp://',
      retry: 'backoff',
    };
  }
  const verdict = networkFailure(thrown, host, false);
  if (!verdict.hint?.includes('proxy')) return verdict;
  return { ...verdict, hint: 'check the address and the firewall: AMQP takes no HTTP proxy' };
}

/** The verdict on a channel that the broker closed for a reason; undefined when it gave none. */
export function channelFailure(thrown: unknown, { vhost, login }: Peer): Verdict | undefined {
  const text = errorMessage(thrown);
  const [, kind, name] = /access to (topic|exchange|queue) '([^']*)'/.exec(text) ?? [];
  if (kind === 'topic') {
    const hint = 'check --client-id: ids are case-sensitive, and each is granted to a certificate';
    return refusal('client-id', `${login} may not publish as ${name}`, hint);
  }
  if (kind === 'exchange') {
    const hint = 'clients publish to hubsante; check --exchange';
    return refusal('exchange', `${login} may not publish to the exchange ${name}`, hint);
  }
  if (kind === 'queue') {
    const hint = 'a client reads only its own queues; check --client-id';
    return refusal('queue', `${login} may not read the queue ${name}`, hint);
  }
  const [, missing, missingName] = /NOT_FOUND - no (queue|exchange) '([^']*)'/.exec(text) ?? [];
  if (missing) {
    const hint = `check --vhost and ${missing === 'queue' ? '--client-id' : '--exchange'}`;
    return refusal(missing, `the vhost "${vhost}" has no ${missing} ${missingName}`, hint);
  }
  const reason = /PRECONDITION_FAILED - (.*?)"?$/.exec(text)?.[1];
  if (reason === undefined) return undefined;
  return { outcome: 'refused', code: 'amqp/refused', message: `the broker refused it: ${reason}` };
}
