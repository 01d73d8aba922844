import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cleanEnv, LAUNCHER } from '../support/cli.js';

const HEAP_CAP_MB = 192;
export const MEMORY_CAP_MB = 384;

// On Linux, maxRSS starts at the parent's peak; VmHWM is this program's own.
const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync, writeSync } from 'node:fs';
  process.on('exit', () => {
    const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    const peakMb = (/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? maxRSS) / 1024;
    writeSync(3, JSON.stringify({ peakMb, cpuMs: (userCPUTime + systemCPUTime) / 1000 }));
  });`)}`;

/** Runs emsctl with a small heap. The peak counts buffers too, which no flag of Node's caps. */
export async function runCapped(args, env) {
  const node = [`--max-old-space-size=${HEAP_CAP_MB}`, '--import', REPORT_USAGE];
  const child = spawn(process.execPath, [...node, LAUNCHER, ...args], {
    env: cleanEnv(env),
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const texts = child.stdio.slice(1).map(async (stream) => (await stream.toArray()).join(''));
  const [code] = await once(child, 'close');
  const [stdout, stderr, usage] = await Promise.all(texts);
  return { code, said: stdout + stderr, usage: usage ? JSON.parse(usage) : undefined };
}
