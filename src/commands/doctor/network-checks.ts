import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { VerdictError } from '../../core/errors.js';
import { lazy } from '../../core/lazy.js';
import { beyondDoubt } from '../../core/outcome.js';
import { connectionOptions } from '../../services/connection.js';
import { clockFindings } from '../../services/ehealth/soap-caller.js';
import { proxyFor } from '../../transport/dispatcher.js';
import { HttpClient, type HttpReply } from '../../transport/http.js';
import { networkFailure } from '../../transport/network-failure.js';
import type { Check, Observation, Patient } from './check.js';

export async function checkName(url: URL): Promise<Observation> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (isIP(host)) return { message: `${host} needs no look-up` };
  try {
    return { message: `${host} is ${(await lookup(host)).address}` };
  } catch (thrown) {
    throw new VerdictError(networkFailure(thrown, host, false));
  }
}

/** Fails if the one attempt behind several checks failed in a way that is this check's. */
export function failOn(attempt: object, isOurs: (code: string) => boolean = () => true): void {
  if (attempt instanceof VerdictError && isOurs(attempt.verdict.code ?? '')) throw attempt;
}

export function caughtVerdict(thrown: unknown): VerdictError {
  if (thrown instanceof VerdictError) return thrown;
  throw thrown;
}

const TLS_FAILURES = ['transport/tls', 'transport/client-certificate'];

/** Name, proxy, connection, TLS and clock, from one HEAD request for the server's root. */
function httpChecks(patient: Patient, target: URL, { clockMatters = false } = {}): Check[] {
  const options = lazy(async () => ({
    signal: (await patient.run()).signal,
    ...(await connectionOptions(patient)),
  }));
  const proxy = async (): Promise<URL | undefined> => proxyFor(target, await options());
  const probe = lazy(async (): Promise<HttpReply | VerdictError> => {
    const http = new HttpClient(await options());
    patient.afterwards(() => http.close());
    return http
      .send({ url: new URL('/', target), method: 'HEAD', headers: {} })
      .catch((thrown: unknown) => {
        return new VerdictError(beyondDoubt(caughtVerdict(thrown).verdict));
      });
  });

  async function checkProxy(): Promise<Observation> {
    const through = await proxy();
    if (!through) return { message: 'none is used' };
    failOn(await probe(), (code) => /\/(proxy|connect)$/.test(code));
    return { message: `through ${through.host}` };
  }

  async function checkConnection(): Promise<Observation> {
    failOn(await probe(), (code) => !TLS_FAILURES.includes(code));
    return { message: `${target.host} answers` };
  }

  async function checkTls(): Promise<Observation> {
    failOn(await probe());
    return {
      message:
        target.protocol === 'https:'
          ? `its certificate is trusted, and is for ${target.hostname}`
          : 'not used on loopback',
    };
  }

  async function checkClock(): Promise<Observation> {
    const reply = (await probe()) as HttpReply;
    if (!reply.headers.date)
      return { status: 'warning', message: 'the server does not tell its time' };
    const [skew] = clockFindings(reply);
    if (!skew) return { message: "agrees with the server's" };
    if (clockMatters)
      throw new VerdictError({
        outcome: 'unauthenticated',
        code: skew.code,
        message: skew.message,
        hint: skew.hint,
      });
    return {
      status: 'warning',
      message: skew.message,
      hint: 'set the clock: messages carry its time',
    };
  }

  return [
    ['dns', async () => checkName((await proxy()) ?? target)],
    ['proxy', checkProxy],
    ['connection', checkConnection],
    ['tls', checkTls],
    ['clock', checkClock],
  ];
}

/** The same for each server that a send may contact. */
export async function* checksOfEachServer(
  patient: Patient,
  options?: { clockMatters: boolean },
): AsyncGenerator<Check> {
  const byOrigin = new Map((await patient.targets()).map((url) => [url.origin, url]));
  for (const target of byOrigin.values()) yield* httpChecks(patient, target, options);
}
