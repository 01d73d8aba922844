import { STATUS_CODES } from 'node:http';
import type { Dispatcher } from 'undici';
import { decodeText, decodeWindows1252 } from '../codecs/text.js';
import { formatDuration } from '../core/duration.js';
import { VerdictError } from '../core/errors.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';
import type { Recorder } from '../core/message.js';
import type { Verdict } from '../core/outcome.js';
import { requireEncrypted } from './address.js';
import {
  createDispatcher,
  proxyFor,
  withQuickParser,
  type ConnectionOptions,
} from './dispatcher.js';
import { networkFailure } from './network-failure.js';

export interface HttpRequest {
  url: URL;
  method?: 'GET' | 'POST' | 'HEAD';
  headers: Record<string, string>;
  body?: string;
}

export interface HttpReply {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string>;
  text: string;
}

export interface HttpOptions extends ConnectionOptions {
  /** Aborted on Ctrl-C. */
  signal?: AbortSignal;
}

/** Removes secrets from a body before the journal or a trace sees it. */
export type Mask = (body: string) => string;

const SECRET_HEADER = /^((proxy-)?authorization|(set-)?cookie)$/i;

function maskHeaders(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [
      name,
      SECRET_HEADER.test(name) ? '***' : value,
    ]),
  );
}

function decodeReply(bytes: Buffer): string {
  try {
    return decodeText(bytes).text;
  } catch {
    return decodeWindows1252(bytes);
  }
}

export function statusLine(status: number): string {
  return `HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
}

/**
 * Sends requests and tells "never left" from "outcome unknown": without a whole reply it throws
 * a VerdictError that says which. Whether an unknown one may be repeated is the caller's matter.
 */
export class HttpClient {
  private readonly dispatchers = new Map<string, Promise<Dispatcher>>();

  constructor(private readonly options: HttpOptions) {}

  /** Records the request, sends it, and records the reply. */
  async exchange(
    request: HttpRequest,
    recorder: Recorder,
    mask: Mask = (body) => body,
  ): Promise<HttpReply> {
    const { url, headers, body } = request;
    await this.dispatcherFor(url);
    await recorder.sending({
      target: url.href,
      headers: maskHeaders(headers),
      body: body && mask(body),
    });
    const reply = await this.send(request);
    recorder.answered({
      status: statusLine(reply.status),
      headers: maskHeaders(reply.headers),
      body: mask(reply.text),
    });
    return reply;
  }

  /** Sends without a record: for what is no message, such as a WSDL. */
  async send(request: HttpRequest): Promise<HttpReply> {
    const dispatcher = await this.dispatcherFor(request.url);
    try {
      return await withQuickParser(() => this.dispatch(dispatcher, request));
    } catch (thrown) {
      // A request that is still connecting would otherwise leave after we reported that it had not.
      this.dispatchers.delete(request.url.origin);
      await dispatcher.destroy();
      throw thrown;
    }
  }

  async close(): Promise<void> {
    const open = await Promise.all(this.dispatchers.values());
    this.dispatchers.clear();
    await Promise.all(open.map((dispatcher) => dispatcher.destroy()));
  }

  private dispatcherFor(url: URL): Promise<Dispatcher> {
    let dispatcher = this.dispatchers.get(url.origin);
    if (!dispatcher) {
      requireEncrypted(url, 'http');
      dispatcher = createDispatcher(proxyFor(url, this.options), this.options);
      this.dispatchers.set(url.origin, dispatcher);
    }
    return dispatcher;
  }

  private dispatch(dispatcher: Dispatcher, request: HttpRequest): Promise<HttpReply> {
    const { url, method = 'POST', headers, body } = request;
    const { timeoutMs, signal } = this.options;
    const proxy = proxyFor(url, this.options);
    const host = proxy ? `${url.host} (through the proxy ${proxy.host})` : url.host;
    return new Promise((resolve, reject) => {
      const reply: HttpReply = { status: 0, headers: {}, text: '' };
      const pieces: Buffer[] = [];
      let size = 0;
      let left = false;
      let settled = false;

      const settle = (): void => {
        settled = true;
        clearTimeout(timer);
        signal?.removeEventListener('abort', interrupt);
      };
      const fail = (verdict: Verdict): void => {
        settle();
        reject(new VerdictError(verdict));
      };
      const giveUp = (rule: string, message: string, more: Partial<Verdict> = {}): void =>
        fail({
          outcome: left ? 'unknown' : 'undelivered',
          code: `transport/${rule}`,
          message,
          ...more,
        });
      const interrupt = (): void => giveUp('interrupted', 'interrupted before an answer came');
      const timer = setTimeout(() => {
        const what = left ? 'no whole answer from' : 'no connection with';
        const more = left
          ? {}
          : ({ retry: 'backoff', hint: 'check the address and firewall' } as const);
        giveUp('timeout', `${what} ${host} within ${formatDuration(timeoutMs)}`, more);
      }, timeoutMs);
      if (signal?.aborted) return interrupt();
      signal?.addEventListener('abort', interrupt);

      dispatcher.dispatch(
        { origin: url.origin, path: url.pathname + url.search, method, headers, body },
        {
          onRequestStart: (controller) => {
            if (settled) controller.abort(new Error('given up'));
            else left = true;
          },
          onResponseStart: (_, status, received) => {
            reply.status = status;
            reply.headers = Object.fromEntries(
              Object.entries(received).map(([name, value]) => [name, [value].flat().join(', ')]),
            );
          },
          onResponseData: (_, piece) => {
            size += piece.length;
            if (size <= MAX_MESSAGE_BYTES) pieces.push(piece);
            else giveUp('reply-too-large', `the answer from ${host} is larger than 32 MiB`);
          },
          onResponseEnd: () => {
            settle();
            resolve({ ...reply, text: decodeReply(Buffer.concat(pieces)) });
          },
          onResponseError: (_, thrown) => fail(networkFailure(thrown, host, left)),
        },
      );
    });
  }
}
