import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:tls';
import { listen } from '../support/servers.js';
import { serverIdentity, trusting } from './gateway.js';

const PROTOCOL_HEADER_BYTES = 8;
export const METHOD = {
  blocked: 0x000a003c,
  publish: 0x003c0028,
  ack: 0x003c0050,
  nack: 0x003c0078,
};

/** An AMQP 0-9-1 method frame. */
export function frame(channel, method, parameters) {
  const head = Buffer.alloc(11);
  head.writeUInt8(1, 0);
  head.writeUInt16BE(channel, 1);
  head.writeUInt32BE(4 + parameters.length, 3);
  head.writeUInt32BE(method, 7);
  return Buffer.concat([head, parameters, Buffer.of(0xce)]);
}

const methodOf = (bytes) => (bytes[0] === 1 ? bytes.readUInt32BE(7) : undefined);

function eachFrame(socket, take) {
  let held = Buffer.alloc(0);
  socket.on('data', (piece) => {
    held = Buffer.concat([held, piece]);
    while (held.length >= PROTOCOL_HEADER_BYTES) {
      const isHeader = held.toString('latin1', 0, 4) === 'AMQP';
      const size = PROTOCOL_HEADER_BYTES + (isHeader ? 0 : held.readUInt32BE(3));
      if (held.length < size) return;
      take(held.subarray(0, size));
      held = held.subarray(size);
    }
  });
}

/**
 * Stands between a client and the sandbox's broker, frame by frame, until the test ends.
 * `onPublish` and `onConfirm` get those frames; after one of them returns, unless with 'pass',
 * nothing more goes that way.
 */
export async function openRelay(sandbox, { onPublish, onConfirm, identity } = {}) {
  const settings = sandbox.info.profiles.sandbox;
  const [ca, cert, key] = ['ca', 'cert', 'key'].map((name) =>
    readFileSync(settings[`hub.${name}`]),
  );
  const { hostname: host, port } = new URL(settings['hub.endpoint']);
  const relay = { published: 0, connections: 0 };
  const server = createServer(await serverIdentity(identity), (client) => {
    relay.connections++;
    const broker = connect({ host, port: Number(port), ca, cert, key });
    const carry = (from, to, method, hook) => {
      let open = true;
      from.on('error', () => undefined).on('close', () => to.destroy());
      from.setNoDelay();
      eachFrame(from, (bytes) => {
        const watched = methodOf(bytes) === method;
        if (watched && from === client) relay.published++;
        if (open && watched && hook) open = hook({ client, bytes, ...relay }) === 'pass';
        if (open) to.write(bytes);
      });
    };
    carry(client, broker, METHOD.publish, onPublish);
    carry(broker, client, METHOD.ack, onConfirm);
  });
  const endpoint = `amqps://127.0.0.1:${await listen(server)}`;
  const flags = ['--endpoint', endpoint, '--ca', await trusting(settings['hub.ca'])];
  return Object.assign(relay, { flags });
}
