import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';

const CUT_SHORT = 'copy the whole message, and keep any zeros at its end: they can be data';

/** Reads unaligned PER, most significant bit first. Every failure names its field and bit. */
export class BitReader {
  position = 0;
  private end: number;
  private endHint = CUT_SHORT;

  constructor(private readonly bytes: Buffer) {
    this.end = bytes.length * 8;
  }

  get bitsLeft(): number {
    return this.end - this.position;
  }

  /** Reads no further than `count` bytes from here. */
  limit(count: number): void {
    if (count * 8 > this.bitsLeft) return;
    this.end = this.position + count * 8;
    this.endHint = `its length byte allows ${count} bytes, and the content needs more`;
  }

  unsigned(width: number, field: string): number {
    this.need(width, field);
    let value = 0;
    for (const stop = this.position + width; this.position < stop; this.position++) {
      const byte = this.bytes[this.position >> 3] ?? 0;
      value = value * 2 + ((byte >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  flag(field: string): boolean {
    return this.unsigned(1, field) === 1;
  }

  /** A ranged integer travels as its distance from the lower bound, not as two's complement. */
  signed(width: number, field: string): number {
    return this.unsigned(width, field) - 2 ** (width - 1);
  }

  length(field: string): number {
    const start = this.position;
    if (!this.flag(field)) return this.unsigned(7, field);
    if (!this.flag(field)) return this.unsigned(14, field);
    return this.refuse(field, start, 'its length is 16384 bytes or more');
  }

  octets(field: string): Buffer {
    const count = this.length(field);
    this.need(count * 8, field);
    return Buffer.from(Array.from({ length: count }, () => this.unsigned(8, field)));
  }

  /** A number below 64 that counts or names extensions. */
  smallNumber(field: string): number {
    if (this.flag(field)) this.refuse(field, this.position - 1, 'it has more than 64 extensions');
    return this.unsigned(6, field);
  }

  refuse(field: string, bit: number, problem: string): never {
    const hint = 'the message is damaged, or is not of the version that its first byte says';
    const message = `${field} at bit ${bit}: ${problem}`;
    throw new InvalidInputError(error('msd/schema', message, { path: field, hint }));
  }

  need(width: number, field: string): void {
    if (width <= this.bitsLeft) return;
    const message = `${field} at bit ${this.position}: the message ends at bit ${this.end}`;
    const details = { path: field, hint: this.endHint };
    throw new InvalidInputError(error('msd/truncated', message, details));
  }
}

export class BitWriter {
  private bits = '';

  unsigned(width: number, value: number): void {
    this.bits += value.toString(2).padStart(width, '0');
  }

  flags(...values: boolean[]): void {
    for (const value of values) this.bits += value ? '1' : '0';
  }

  signed(width: number, value: number): void {
    this.unsigned(width, value + 2 ** (width - 1));
  }

  octets(bytes: Buffer): void {
    if (bytes.length < 128) this.unsigned(8, bytes.length);
    else this.unsigned(16, 0x8000 + bytes.length);
    for (const byte of bytes) this.unsigned(8, byte);
  }

  /** Filled to a whole byte with zero bits. */
  toBytes(): Buffer {
    const groups = this.bits.match(/.{1,8}/g) ?? [];
    return Buffer.from(groups.map((group) => parseInt(group.padEnd(8, '0'), 2)));
  }
}
