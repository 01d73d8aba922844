import type { Dispatcher } from 'undici';
import { formatDuration } from '../core/duration.js';
import { UsageError, VerdictError } from '../core/errors.js';
import { requireEncrypted } from './address.js';
import { createDispatcher, proxyFor, type ConnectionOptions } from './dispatcher.js';
import { networkFailure } from './network-failure.js';

interface Fetched {
  status: number;
  location?: string;
  bytes: Buffer;
}

const MOST_REDIRECTS = 5;

function fetchOnce(via: Dispatcher, url: URL, timeoutMs: number, limit: number): Promise<Fetched> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    let head = { status: 0, location: undefined as string | undefined };
    let size = 0;
    const fail = (thrown: Error): void => {
      clearTimeout(silence);
      reject(thrown);
    };
    // A large file may take long; only silence ends it.
    const silence = setTimeout(() => {
      const message = `${url.host} sent nothing for ${formatDuration(timeoutMs)}`;
      fail(new VerdictError({ outcome: 'undelivered', code: 'transport/timeout', message }));
    }, timeoutMs);
    via.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method: 'GET' },
      {
        onRequestStart: () => void silence.refresh(),
        onResponseStart: (_, status, headers) => {
          head = { status, location: [headers.location].flat()[0] };
        },
        onResponseData: (_, piece) => {
          silence.refresh();
          if ((size += piece.length) <= limit) pieces.push(piece);
          else fail(new UsageError(`the file on ${url.host} is over ${limit / 2 ** 20} MiB`));
        },
        onResponseEnd: () => {
          clearTimeout(silence);
          resolve({ ...head, bytes: Buffer.concat(pieces) });
        },
        onResponseError: (_, thrown) =>
          fail(new VerdictError(networkFailure(thrown, url.host, false))),
      },
    );
  });
}

/** Fetches a public file, following redirects. Undefined when the server has none such. */
export async function download(
  first: URL,
  options: ConnectionOptions,
  limit: number,
): Promise<Buffer | undefined> {
  let url = first;
  for (let redirects = 0; ; redirects++) {
    requireEncrypted(url, 'http');
    const via = await createDispatcher(proxyFor(url, options), options);
    const { status, location, bytes } = await fetchOnce(via, url, options.timeoutMs, limit).finally(
      () => via.destroy(),
    );
    if (status === 200) return bytes;
    if (status === 404) return undefined;
    if (!location || !URL.canParse(location, url.href) || redirects === MOST_REDIRECTS) {
      const hint = 'download it with a browser, and give the file';
      throw new UsageError(`${url.host} answered HTTP ${status} for ${url.pathname}`, hint);
    }
    url = new URL(location, url);
  }
}
