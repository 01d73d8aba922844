import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { errorCode, errorMessage, UsageError } from '../core/errors.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';
import { toPem, type Credential } from '../security/keystore.js';
import { pageReply } from './reply.js';
import type { SandboxReply, SandboxRequest } from './stand-in.js';

/** Gives a request its answer, or undefined to close the connection without one. */
export type Handler = (request: SandboxRequest) => Promise<SandboxReply | undefined>;

export interface SandboxServer {
  url: string;
  close(): Promise<void>;
}

async function readBody(incoming: IncomingMessage): Promise<Buffer | undefined> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of incoming as AsyncIterable<Buffer>) {
    size += piece.length;
    if (size <= MAX_MESSAGE_BYTES) pieces.push(piece);
  }
  return size <= MAX_MESSAGE_BYTES ? Buffer.concat(pieces) : undefined;
}

async function answer(
  incoming: IncomingMessage,
  response: ServerResponse,
  handler: Handler,
  base: string,
): Promise<void> {
  const body = await readBody(incoming);
  const url = new URL(incoming.url ?? '/', base);
  const headers = incoming.headers as SandboxRequest['headers'];
  const reply = body
    ? await handler({ method: incoming.method ?? 'GET', url, headers, body })
    : pageReply(413);
  if (!reply) return void response.destroy();
  const length = Buffer.byteLength(reply.body ?? '');
  response.writeHead(reply.status, { ...reply.headers, 'Content-Length': length }).end(reply.body);
}

/** Serves HTTPS on loopback only; port 0 takes a free one. */
export async function serve(
  credential: Credential,
  port: number,
  handler: Handler,
  log: (text: string) => void,
): Promise<SandboxServer> {
  let url = '';
  const server = createServer(toPem(credential), (incoming, response) => {
    answer(incoming, response, handler, url).catch((thrown: unknown) => {
      log(`cannot answer ${incoming.url}: ${errorMessage(thrown)}`);
      if (!response.headersSent) response.writeHead(500);
      response.end();
    });
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (thrown) {
    const why = errorCode(thrown) === 'EADDRINUSE' ? 'it is in use' : errorMessage(thrown);
    throw new UsageError(
      `cannot listen on port ${port}: ${why}`,
      'leave out --port to take a free one',
    );
  }
  url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  return { url, close };
}
