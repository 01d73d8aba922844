import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { temporaryFile } from '../support/temporary.js';

/** Writes a scenario whose first line is its version, and gives its path. */
export const scenario = (text) => temporaryFile('scenario.yaml', `version: 1${text}`);

export const statuses = ({ lines }) => lines.map(({ status }) => status);

/** Every file below a folder, by its path with forward slashes. */
export function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.\w+$/.test(name));
  return Object.fromEntries(
    names.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name), 'utf8')]),
  );
}

/** A plain server that takes EMResource's posts, and shares no code with emsctl. */
export function useRecorder() {
  const recorder = { bodies: [], reply: '{}', env: {}, onRequest: undefined };
  const server = createServer(async (request, response) => {
    recorder.bodies.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    if (recorder.onRequest) return recorder.onRequest();
    response.setHeader('Content-Type', 'application/json').end(recorder.reply);
  });
  beforeAll(async () => {
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    recorder.env = {
      EMSCTL_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
      EMSCTL_USER: 'cad',
      EMSCTL_PASSWORD: 'open-sesame',
      EMSCTL_DIVISION: 'North',
    };
  });
  beforeEach(() => void Object.assign(recorder, { bodies: [], reply: '{}', onRequest: undefined }));
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  return recorder;
}

/** The command of a step that the recorder takes. */
export const POST = 'emresource ambulance --ems-id 1 --ems-name Test --status available';
