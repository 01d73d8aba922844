import { EventEmitter } from 'node:events';
import { fstatSync, writeSync } from 'node:fs';
import type { Io, OutputStream } from './output.js';

/** Less than any pipe holds, so that writing it does not wait for a reader. */
const DIRECT_BYTES = 8192;
const MOST_GATHERED = 16_384;

/**
 * A pipe or a file. The first few kilobytes are written straight to it, since loading Node's
 * streams takes longer than checking a message. Node's stream gets any write that fails, and all
 * that follows, with the lines of one turn of the event loop gathered into one write.
 */
class Redirected extends EventEmitter implements OutputStream {
  /** The one with text gathered. It goes out before any other's, as both may share a file. */
  private static gathering?: Redirected;
  private gathered = '';
  private room = DIRECT_BYTES;
  private stream?: NodeJS.WriteStream;

  constructor(
    private readonly descriptor: number,
    private readonly open: () => NodeJS.WriteStream,
  ) {
    super();
  }

  private static flush(): void {
    const { gathering } = Redirected;
    if (!gathering) return;
    const text = gathering.gathered;
    Redirected.gathering = undefined;
    gathering.gathered = '';
    gathering.stream?.write(text);
  }

  write(content: string | Buffer, done?: () => void): void {
    if (Redirected.gathering !== this) Redirected.flush();
    if (!this.stream) return this.writeDirectly(Buffer.from(content), done);
    if (done || typeof content !== 'string') {
      Redirected.flush();
      this.stream.write(content, done);
      return;
    }
    if (!Redirected.gathering) setImmediate(Redirected.flush);
    Redirected.gathering = this;
    this.gathered += content;
    if (this.gathered.length > MOST_GATHERED) Redirected.flush();
  }

  private writeDirectly(bytes: Buffer, done?: () => void): void {
    let written = 0;
    this.room -= bytes.length;
    try {
      if (this.room >= 0 && bytes.length > 0) written = writeSync(this.descriptor, bytes);
    } catch {
      // Node's stream meets the same failure, and reports it or waits it out.
    }
    if (written === bytes.length) return done && process.nextTick(done);
    this.stream = this.open().on('error', (thrown) => this.emit('error', thrown));
    process.on('exit', Redirected.flush);
    this.stream.write(bytes.subarray(written), done);
  }
}

function outputTo(descriptor: number, open: () => NodeJS.WriteStream): OutputStream {
  const mayBeTerminal = process.platform === 'win32' || fstatSync(descriptor).isCharacterDevice();
  return mayBeTerminal ? open() : new Redirected(descriptor, open);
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
