import { Readable, Writable } from 'node:stream';
import type { Io, OutputStream } from '../terminal/output.js';
import { runCli } from './main.js';
import type { Overseer } from './overseer.js';

export interface Captured {
  exitCode: number;
  stdout: string;
  stderr: string;
}

export interface InsideOptions {
  env: Io['env'];
  signal: AbortSignal;
  stdin?: string;
  /** Where its output is shown as well as captured. */
  echo?: Pick<Io, 'stdout' | 'stderr'>;
  overseer?: Overseer;
}

function capturing(pieces: Buffer[], echo: OutputStream | undefined): OutputStream {
  const stream = new Writable({
    write(piece: Buffer, _, done): void {
      pieces.push(piece);
      echo?.write(piece);
      done();
    },
  });
  return Object.assign(stream, { isTTY: echo?.isTTY, columns: echo?.columns });
}

/** Runs another emsctl command in this process. It has no terminal to ask at. */
export async function runInside(
  argv: readonly string[],
  { env, signal, stdin, echo, overseer }: InsideOptions,
): Promise<Captured> {
  const [out, err]: [Buffer[], Buffer[]] = [[], []];
  const io = {
    stdin: Readable.from(stdin === undefined ? [] : [Buffer.from(stdin)]),
    stdout: capturing(out, echo?.stdout),
    stderr: capturing(err, echo?.stderr),
    env,
  };
  const exitCode = await runCli(argv, io, signal, overseer);
  return { exitCode, stdout: Buffer.concat(out).toString(), stderr: Buffer.concat(err).toString() };
}

export function jsonLines(text: string): Record<string, unknown>[] {
  return text
    .split('\n')
    .flatMap((line) => (line === '' ? [] : [JSON.parse(line) as Record<string, unknown>]));
}
