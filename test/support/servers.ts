import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** Listens on a free loopback port until the test ends, and gives the port. */
export async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/** A plain HTTP server that shares no code with emsctl, and keeps what it is sent. */
export async function recordingServer(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const bytes = Buffer.concat(await request.toArray());
    requests.push({ url: request.url, headers: request.headers, bytes, body: bytes.toString() });
    answer(response, requests.at(-1), requests.length);
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, requests };
}

/** A loopback port on which nothing listens. */
export async function deadPort() {
  const server = createServer();
  const port = await listen(server);
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export const envelope = (payload) =>
  `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>${payload}</e:Body></e:Envelope>`;
