import type { Verdict } from '../core/outcome.js';
import { statusLine, type HttpReply } from './http.js';

/** The pause that a reply asks for, in seconds or until a date. */
export function retryAfterMs({ headers }: HttpReply): number | undefined {
  const asked = headers['retry-after'] ?? '';
  const milliseconds = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return Number.isNaN(milliseconds) ? undefined : Math.max(0, milliseconds);
}

async function describeBody({ text, headers }: HttpReply): Promise<string> {
  const start = text.slice(0, 20_000).trim();
  if (start === '') return 'an empty body';
  let what = 'the text';
  let gist = start;
  if (start.startsWith('<')) {
    const { findText, viewAsJson } = await import('../codecs/xml/tolerant.js');
    const view = viewAsJson(start);
    const html = /html/i.test(headers['content-type'] ?? '') || /<html|<body/i.test(start);
    what = html ? 'an HTML page' : 'unexpected XML';
    gist = findText(view, 'title') ?? findText(view, 'h1') ?? start.replace(/<[^<>]*>?/g, ' ');
  }
  gist = gist.replace(/\s+/g, ' ').trim();
  return gist === '' ? what : `${what} "${gist.length > 120 ? `${gist.slice(0, 117)}...` : gist}"`;
}

/** The verdict on a reply that is not the service's own: a gateway's page, a redirect, nothing. */
export async function verdictOnForeignReply(reply: HttpReply): Promise<Verdict> {
  const { status, headers } = reply;
  const about = {
    code: `http/${status}`,
    message: `the server answered ${statusLine(status)} with ${await describeBody(reply)}`,
  };
  if (status === 408 || status === 429 || status === 503) {
    const wait = retryAfterMs(reply);
    const hint = `it is busy or down: send again ${wait ? `in ${Math.ceil(wait / 1000)} s` : 'later'}`;
    return { ...about, outcome: 'undelivered', hint, retry: 'backoff', retryAfterMs: wait };
  }
  if (status === 401 || status === 403 || status === 407) {
    const hint = 'check the credentials, and that this machine is allowed to call the service';
    return { ...about, outcome: 'unauthenticated', hint };
  }
  if (status >= 300 && status < 400) {
    const message = `the server answered ${statusLine(status)}, to ${headers.location ?? 'nowhere'}`;
    const hint = 'a message never follows a redirect: correct the endpoint if the service moved';
    // These two are also what a server says after it has acted on a request.
    const mayHaveActed = status === 302 || status === 303;
    return { ...about, outcome: mayHaveActed ? 'unknown' : 'refused', message, hint };
  }
  if (status >= 400 && status < 500) {
    const hint = status === 413 ? 'the message is too large for it' : "check the endpoint's path";
    return { ...about, outcome: 'refused', hint };
  }
  const hint = 'a gateway or login page may stand in front of the service: check the endpoint';
  return { ...about, outcome: 'unknown', hint };
}
