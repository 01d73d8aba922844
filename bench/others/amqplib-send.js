// Publishes each line of a file, persistent and confirmed, with a thousand under way at once.
// Arguments: URL CA CERT KEY CLIENT FILE
import { readFileSync } from 'node:fs';
import { connect, credentials } from 'amqplib';

const UNDER_WAY = 1000;

const [url, ...rest] = process.argv.slice(2);
const [ca, cert, key] = rest.slice(0, 3).map((path) => readFileSync(path));
const [client, file] = rest.slice(3);
const lines = readFileSync(file, 'utf8').split('\n');
const socket = { ca, cert, key, credentials: credentials.external(), noDelay: true };
const connection = await connect(url, socket);
const channel = await connection.createConfirmChannel();
const properties = { contentType: 'application/json', persistent: true };

let [sent, confirmed] = [0, 0];
await new Promise((resolve, reject) => {
  const publishNext = () =>
    channel.publish('hubsante', client, Buffer.from(lines[sent++]), properties, (refusal) => {
      if (refusal) reject(refusal);
      else if (++confirmed === lines.length) resolve();
      else if (sent < lines.length) publishNext();
    });
  while (sent < Math.min(UNDER_WAY, lines.length)) publishNext();
});
await connection.close();
console.log(`${confirmed} confirmed`);
