import { hash, randomBytes } from 'node:crypto';

/**
 * Made-up values that depend only on a seed and a label. Two templates that ask for the same
 * label under one seed agree, in whatever order they ask.
 */
export class Random {
  constructor(private given?: string) {}

  /** Drawn late: checking a file seldom makes anything up, and node:crypto is slow to load. */
  private get seed(): string {
    return (this.given ??= randomBytes(16).toString('hex'));
  }

  private hex(label: string): string {
    return hash('sha256', `${this.seed}\n${label}`);
  }

  /** A whole number from `min` to `max`, both included. */
  integer(label: string, min: number, max: number): number {
    return min + (parseInt(this.hex(label).slice(0, 12), 16) % (max - min + 1));
  }

  /** Up to 60 digits, the first of them not zero. */
  digits(label: string, count: number): string {
    const smallest = 10n ** BigInt(count - 1);
    const drawn = BigInt(`0x${this.hex(label)}`);
    return String(smallest + (drawn % (9n * smallest)));
  }

  pick<T>(label: string, choices: readonly T[]): T {
    return choices[this.integer(label, 0, choices.length - 1)] as T;
  }

  uuid(label: string): string {
    const hex = this.hex(label);
    const variant = this.pick(`${label} variant`, ['8', '9', 'a', 'b']);
    const groups = [hex.slice(0, 8), hex.slice(8, 12), `4${hex.slice(13, 16)}`];
    return [...groups, variant + hex.slice(17, 20), hex.slice(20, 32)].join('-');
  }

  /** An independent stream, for one row of a batch. */
  fork(label: string): Random {
    return new Random(`${this.seed}\n${label}`);
  }
}
