import { setFlagsFromString } from 'node:v8';
import type { Dispatcher } from 'undici';
import { UsageError } from '../core/errors.js';
import { isLoopback } from './address.js';

export interface ConnectionOptions {
  timeoutMs: number;
  /** PEM certificates that replace the usual roots. */
  ca?: string[];
  clientCertificate?: { key: string; cert: string };
  /** A URL, or `none`. Absent: HTTPS_PROXY and NO_PROXY decide. */
  proxy?: string;
  env: Readonly<Record<string, string | undefined>>;
}

function isExempt(target: URL, noProxy: string): boolean {
  const port = target.port || (target.protocol === 'https:' ? '443' : '80');
  return noProxy.split(/[\s,]+/).some((entry) => {
    const [, name = '', onlyPort] = /^\*?\.?(.*?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
    const matches =
      target.hostname === name || (name !== '' && target.hostname.endsWith(`.${name}`));
    return entry === '*' || (matches && (onlyPort ?? port) === port);
  });
}

/** The proxy through which a target is reached, if any. */
export function proxyFor(target: URL, { proxy, env }: ConnectionOptions): URL | undefined {
  const fromEnvironment =
    target.protocol === 'https:'
      ? env.https_proxy || env.HTTPS_PROXY
      : env.http_proxy || env.HTTP_PROXY;
  const exempt = isExempt(target, env.no_proxy || env.NO_PROXY || '');
  const chosen = proxy ?? (exempt ? undefined : fromEnvironment);
  if (!chosen || chosen === 'none') return undefined;
  const whole = chosen.includes('://') ? chosen : `http://${chosen}`;
  if (!/^https?:/i.test(whole) || !URL.canParse(whole)) {
    const hint = 'write it as http://host:port, in --proxy or HTTPS_PROXY';
    throw new UsageError('the proxy is not an http:// or https:// URL', hint);
  }
  const url = new URL(whole);
  // A proxy on another machine would reach its own loopback, not ours.
  return isLoopback(target) && !isLoopback(url) ? undefined : url;
}

let parserHasRun = false;

/**
 * Optimising undici's WebAssembly parser costs more than a whole send, and delays the exit. It is
 * compiled when the first reply comes. The flags hold only until then, since V8 refuses all cached
 * bytecode, Node's own too, while any differs from the usual.
 */
export async function withQuickParser<T>(exchange: () => Promise<T>): Promise<T> {
  if (parserHasRun) return exchange();
  setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up');
  try {
    const reply = await exchange();
    parserHasRun = true;
    return reply;
  } finally {
    setFlagsFromString('--wasm-dynamic-tiering --wasm-tier-up');
  }
}

/** Keeps connections to one origin open. It follows no redirect and repeats nothing. */
export async function createDispatcher(
  proxy: URL | undefined,
  options: ConnectionOptions,
): Promise<Dispatcher> {
  // Left to undici, this would load while the flags above are set.
  await import('node:tls');
  const { timeoutMs: timeout, ca, clientCertificate } = options;
  // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED=0, set for some other tool, changes nothing.
  const verifying = { timeout, ca, rejectUnauthorized: true };
  const connect = { ...verifying, ...clientCertificate };
  const shared = { headersTimeout: 0, bodyTimeout: 0, connect };
  if (!proxy) {
    const { default: Agent } = await import('undici/lib/dispatcher/agent.js');
    return new Agent(shared);
  }
  const { ProxyAgent } = (await import('undici')).default;
  return new ProxyAgent({
    ...shared,
    uri: proxy.href,
    requestTls: connect,
    proxyTls: verifying,
  });
}
