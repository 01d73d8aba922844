import { EventEmitter } from 'node:events';
import { fstatSync, writeSync } from 'node:fs';
import type { Io, OutputStream } from './output.js';

/** Less than any pipe holds, so that writing it does not wait for a reader. */
const DIRECT_BYTES = 8192;

/**
 * Writes the first few kilobytes straight to a pipe or file: loading Node's streams takes longer
 * than checking a message. Node's own stream gets all that follows, and any write that fails.
 */
class DirectAtFirst extends EventEmitter implements OutputStream {
  private room = DIRECT_BYTES;
  private stream?: NodeJS.WriteStream;

  constructor(
    private readonly descriptor: number,
    private readonly open: () => NodeJS.WriteStream,
  ) {
    super();
  }

  write(content: string | Buffer, done?: () => void): boolean {
    if (this.stream) return this.stream.write(content, done);
    const rest = this.writeDirectly(Buffer.from(content));
    if (rest.length === 0) {
      if (done) process.nextTick(done);
      return true;
    }
    this.stream = this.open();
    for (const name of ['error', 'drain', 'close']) {
      this.stream.on(name, (detail) => this.emit(name, detail));
    }
    return this.stream.write(rest, done);
  }

  /** Gives back what is left to write. */
  private writeDirectly(bytes: Buffer): Buffer {
    this.room -= bytes.length;
    if (this.room < 0 || bytes.length === 0) return bytes;
    try {
      return bytes.subarray(writeSync(this.descriptor, bytes));
    } catch {
      return bytes;
    }
  }
}

function outputTo(descriptor: number, open: () => NodeJS.WriteStream): OutputStream {
  const mayBeTerminal = process.platform === 'win32' || fstatSync(descriptor).isCharacterDevice();
  return mayBeTerminal ? open() : new DirectAtFirst(descriptor, open);
}

/** This process's streams, each opened when it is first used. */
export function processIo(): Io {
  let stderr: OutputStream | undefined;
  return {
    get stdin() {
      return process.stdin;
    },
    stdout: outputTo(1, () => process.stdout),
    get stderr() {
      return (stderr ??= outputTo(2, () => process.stderr));
    },
    env: process.env,
  };
}
