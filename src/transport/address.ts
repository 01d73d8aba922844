import { UsageError } from '../core/errors.js';

/** The host as it is compared: lower case, without a final dot. */
export function hostOf(url: URL): string {
  return url.hostname.toLowerCase().replace(/\.+$/, '');
}

export function isLoopback(url: URL): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(hostOf(url));
}

/** Refuses another protocol, and the plain form of this one beyond the machine itself. */
export function requireEncrypted(url: URL, protocol: 'http' | 'amqp'): void {
  if (url.protocol === `${protocol}s:`) return;
  if (url.protocol !== `${protocol}:`) {
    throw new UsageError(`${url.protocol}// cannot reach this service`, `use ${protocol}s://`);
  }
  if (!isLoopback(url)) {
    throw new UsageError(
      `plain ${protocol}:// is for loopback only, and ${url.host} is not`,
      `use ${protocol}s://, so that nothing crosses the network in clear`,
    );
  }
}

/** An endpoint without a path is a base URL, to which the service's usual path is added. */
export function withDefaultPath(endpoint: string, path: string): URL {
  const url = new URL(endpoint);
  if (url.pathname === '/' || url.pathname === '') url.pathname = path;
  return url;
}
