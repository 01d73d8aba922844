import { UsageError, VerdictError } from '../core/errors.js';
import { readUserFile } from '../store/files.js';
import type { SandboxRecord } from '../store/sandbox-record.js';
import { HttpClient } from '../transport/http.js';

export const CONTROL_PATH = '/_sandbox/';

/** Asks a running sandbox to do something; `control.ts` is the other end. */
export async function askSandbox<T>(
  { url, secret, caFile }: SandboxRecord,
  action: 'status' | 'fault' | 'check-fault' | 'clear' | 'stop',
  body: object = {},
): Promise<T> {
  const ca = [readUserFile(caFile, "the sandbox's CA").toString()];
  const http = new HttpClient({ timeoutMs: 30_000, ca, proxy: 'none', env: {} });
  try {
    const headers = { Authorization: `Bearer ${secret}` };
    const { status, text } = await http.send({
      url: new URL(CONTROL_PATH + action, url),
      headers,
      body: JSON.stringify(body),
    });
    if (status === 200) return JSON.parse(text) as T;
    const { message, hint } = JSON.parse(text || '{}') as { message?: string; hint?: string };
    throw new UsageError(message ?? `the sandbox answered HTTP ${status}`, hint);
  } catch (thrown) {
    if (!(thrown instanceof VerdictError)) throw thrown;
    throw new UsageError(
      `the sandbox does not answer: ${thrown.message}`,
      'clear it away: emsctl sandbox stop',
    );
  } finally {
    await http.close();
  }
}
