import { readFileSync } from 'node:fs';
import { createServer, request as requestTo } from 'node:https';
import { quickRsaKey } from '../../src/sandbox/quick-key.js';
import { issueCertificate } from '../../src/security/issue-certificate.js';
import { toPem } from '../../src/security/keystore.js';
import { listen } from '../support/servers.js';
import { temporaryFile } from '../support/temporary.js';

const key = quickRsaKey();
const authority = key.then((own) =>
  issueCertificate({
    subject: [['CN', 'Gateway CA']],
    usages: ['keyCertSign'],
    authority: true,
    key: own,
  }),
);

/** A TLS identity for loopback; `changes` can spoil it. */
export async function serverIdentity(changes = {}) {
  return toPem(
    await issueCertificate({
      subject: [['CN', 'Gateway']],
      usages: ['digitalSignature', 'keyEncipherment'],
      tls: 'server',
      hosts: ['127.0.0.1'],
      issuer: authority,
      key: await key,
      ...changes,
    }),
  );
}

export const BAD_CERTIFICATES = [
  ['of no known authority', { issuer: undefined }],
  ['for another host', { hosts: ['elsewhere.invalid'] }],
  ['that has expired', { validFrom: new Date('2020-01-01'), validTo: new Date('2021-01-01') }],
];

/** A CA file for our own servers and for the sandbox's. */
export async function trusting(caFile) {
  return temporaryFile('ca.pem', `${(await authority).certificate}\n${readFileSync(caFile)}`);
}

/** eCall logs in at the address that it sends to. */
const isLogin = ({ headers }) => /GetAcces/.test(headers.soapaction ?? '');

/**
 * An HTTPS gateway in front of the sandbox, until the test ends. `misbehave` gets each message;
 * `forward()` has the stand-in act on it, and `pass()` also hands its reply on.
 */
export async function openGateway(sandbox, misbehave, { identity, logins = false } = {}) {
  const ca = readFileSync(sandbox.info.caFile);
  const gateway = { messages: 0, forwarded: 0, logins: 0 };
  const server = createServer(await serverIdentity(identity), (request, response) => {
    const login = isLogin(request);
    let read;
    const body = () => (read ??= request.toArray().then((pieces) => Buffer.concat(pieces)));
    const forward = async () => {
      const bytes = await body();
      const options = { method: request.method, headers: request.headers, ca, agent: false };
      const reply = await new Promise((resolve, reject) =>
        requestTo(sandbox.info.url + request.url, options, resolve)
          .on('error', reject)
          .end(bytes),
      );
      if (!login) gateway.forwarded++;
      const headers = { 'content-type': reply.headers['content-type'] };
      return { status: reply.statusCode, headers, body: Buffer.concat(await reply.toArray()) };
    };
    const answer = async (status, headers = {}, text = '') => {
      await body();
      response.writeHead(status, headers).end(text);
    };
    const pass = async () => {
      const reply = await forward();
      await answer(reply.status, reply.headers, reply.body);
    };
    const number = login ? ++gateway.logins : ++gateway.messages;
    const call = { request, response, body, forward, answer, pass, number };
    // A client that has gone makes these fail, which is what some tests are about.
    Promise.resolve(login && !logins ? pass() : misbehave(call)).catch(() => response.destroy());
  });
  const url = `https://127.0.0.1:${await listen(server)}`;
  const flags = ['--endpoint', url, '--ca', await trusting(sandbox.info.caFile)];
  return Object.assign(gateway, { url, flags });
}
