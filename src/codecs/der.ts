/** ASN.1 as keystores, certificates and CMS use it: reads BER, writes DER, and copies no bytes. */

export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  utf8String: 0x0c,
  printableString: 0x13,
  utcTime: 0x17,
  generalizedTime: 0x18,
  bmpString: 0x1e,
  sequence: 0x30,
  set: 0x31,
} as const;

const CONSTRUCTED = 0x20;
const MAX_BER_DEPTH = 32;
const MAX_BER_CHILDREN = 200_000;

/** The tag of a constructed `[n]`. */
export const contextTag = (number: number): number => 0xa0 | number;

export class DerError extends Error {}

export interface DerNode {
  tag: number;
  content: Buffer;
  /** Tag, length and content, as they stood. */
  encoded: Buffer;
}

interface Extent {
  contentStart: number;
  contentEnd: number;
  end: number;
}

function measure(bytes: Buffer, start: number, depth: number): Extent {
  const tag = bytes[start];
  const first = bytes[start + 1];
  if (tag === undefined || first === undefined) throw new DerError('the data ends too early');
  if (tag === 0 || (tag & 0x1f) === 0x1f) throw new DerError(`unexpected tag ${tag}`);
  if (first === 0x80) {
    if (!(tag & CONSTRUCTED)) throw new DerError('a primitive value has no length');
    if (depth > MAX_BER_DEPTH) throw new DerError('the data is nested too deep');
    let position = start + 2;
    while (bytes[position] !== 0 || bytes[position + 1] !== 0) {
      position = measure(bytes, position, depth + 1).end;
    }
    return { contentStart: start + 2, contentEnd: position, end: position + 2 };
  }
  const extra = first > 0x80 ? first - 0x80 : 0;
  const contentStart = start + 2 + extra;
  if (extra > 6 || contentStart > bytes.length) throw new DerError('a length is unreadable');
  const end = contentStart + (extra ? bytes.readUIntBE(start + 2, extra) : first);
  if (end > bytes.length) throw new DerError('the data ends too early');
  return { contentStart, contentEnd: end, end };
}

/** The value that starts at `start`. Bytes after it are not looked at. */
export function readDer(bytes: Buffer, start = 0): DerNode {
  const { contentStart, contentEnd, end } = measure(bytes, start, 0);
  return {
    tag: bytes[start] ?? 0,
    content: bytes.subarray(contentStart, contentEnd),
    encoded: bytes.subarray(start, end),
  };
}

function expectTag(node: DerNode | undefined, tag: number): DerNode {
  if (node?.tag !== tag)
    throw new DerError(node ? `unexpected tag ${node.tag}` : 'a part is missing');
  return node;
}

/** What a constructed value holds; a SEQUENCE unless another tag is given. */
export function derChildren(node: DerNode | undefined, tag: number = TAG.sequence): DerNode[] {
  const { content } = expectTag(node, tag);
  const children: DerNode[] = [];
  for (let position = 0; position < content.length;) {
    if (children.length >= MAX_BER_CHILDREN) throw new DerError('the data has too many parts');
    const next = readDer(content, position);
    children.push(next);
    position += next.encoded.length;
  }
  return children;
}

/** The one value inside an explicit `[n]`. */
export function derExplicit(node: DerNode | undefined, number = 0): DerNode {
  return readDer(expectTag(node, contextTag(number)).content);
}

/** The bytes of a string under any tag, with the pieces of a constructed one joined. */
export function derOctets(node: DerNode | undefined, depth = 0): Buffer {
  if (!node) throw new DerError('a part is missing');
  if (!(node.tag & CONSTRUCTED)) return node.content;
  if (depth > MAX_BER_DEPTH) throw new DerError('the data is nested too deep');
  const pieces = derChildren(node, node.tag).map((piece) => derOctets(piece, depth + 1));
  return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
}

export function derInteger(node: DerNode | undefined): bigint {
  const { content } = expectTag(node, TAG.integer);
  if (content.length === 0 || content.length > 1024) throw new DerError('a number is unreadable');
  return BigInt.asIntN(content.length * 8, BigInt(`0x${content.toString('hex')}`));
}

export function derOid(node: DerNode | undefined): string {
  const { content } = expectTag(node, TAG.oid);
  if (content.length > 64) throw new DerError('an object identifier is too long');
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of content) {
    arc = arc * 128 + (byte & 0x7f);
    if (byte & 0x80) continue;
    const top = Math.min(2, Math.floor(arc / 40));
    arcs.push(...(arcs.length === 0 ? [top, arc - top * 40] : [arc]));
    arc = 0;
  }
  return arcs.join('.');
}

export function derString(node: DerNode | undefined): string {
  const bytes = derOctets(node);
  if (node?.tag === TAG.bmpString && bytes.length % 2 === 0) {
    return Buffer.from(bytes).swap16().toString('utf16le');
  }
  return bytes.toString(node?.tag === TAG.utf8String ? 'utf8' : 'latin1');
}

export function derTime(node: DerNode | undefined): Date {
  let text = derOctets(node).toString('latin1');
  if (node?.tag === TAG.utcTime) text = (Number(text.slice(0, 2)) < 50 ? '20' : '19') + text;
  const digits = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)Z$/;
  const time = new Date(digits.test(text) ? text.replace(digits, '$1-$2-$3T$4:$5:$6Z') : NaN);
  if (Number.isNaN(time.getTime())) throw new DerError('a time is unreadable');
  return time;
}

function unsignedBytes(value: bigint | number): Buffer {
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
}

function encode(tag: number, ...parts: Buffer[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const size = unsignedBytes(length);
  const header = length < 0x80 ? [tag, length] : [tag, 0x80 | size.length, ...size];
  return Buffer.concat([Buffer.from(header), ...parts]);
}

function encodeArc(arc: number): number[] {
  const bytes = [arc % 128];
  for (let rest = Math.floor(arc / 128); rest > 0; rest = Math.floor(rest / 128)) {
    bytes.unshift(0x80 | (rest % 128));
  }
  return bytes;
}

/** Writers, each returning the whole encoded value. */
export const der = {
  tagged: encode,
  sequence: (...parts: Buffer[]): Buffer => encode(TAG.sequence, ...parts),
  set: (...parts: Buffer[]): Buffer => encode(TAG.set, ...parts.sort(Buffer.compare)),
  explicit: (number: number, ...parts: Buffer[]): Buffer => encode(contextTag(number), ...parts),
  octets: (bytes: Buffer): Buffer => encode(TAG.octetString, bytes),
  null: (): Buffer => encode(TAG.null),
  /** For values that are not negative. */
  integer(value: bigint | number): Buffer {
    const bytes = unsignedBytes(value);
    return encode(TAG.integer, Buffer.alloc((bytes[0] ?? 0) & 0x80 ? 1 : 0), bytes);
  },
  oid(dotted: string): Buffer {
    const [top = 0, second = 0, ...rest] = dotted.split('.').map(Number);
    return encode(TAG.oid, Buffer.from([top * 40 + second, ...rest].flatMap(encodeArc)));
  },
  time(instant: Date): Buffer {
    const digits = `${instant.toISOString().slice(0, 19).replace(/\D/g, '')}Z`;
    return instant.getUTCFullYear() < 2050
      ? encode(TAG.utcTime, Buffer.from(digits.slice(2)))
      : encode(TAG.generalizedTime, Buffer.from(digits));
  },
};
