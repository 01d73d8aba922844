import { InvalidInputError } from '../../core/errors.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { positionOf, type Place, type Source } from '../../core/source.js';
import { valueAt, type Value } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { parseJson } from '../json.js';
import { decodeBase64, decodeText, looksBinary } from '../text.js';
import { parseXml, tryParseXml } from '../xml/parse.js';
import { decodeMsd } from './decode.js';
import { oddities } from './meaning.js';
import { isMsdVersion, MAX_MSD_BYTES, type Msd } from './model.js';
import { msdFromValue } from './value.js';
import { msdFromXml } from './xml.js';

/** One message of an input. Without `msd`, the findings say why. */
export interface MsdReading {
  msd?: Msd;
  /** As the vehicle sent it, when it came as unaligned PER. */
  bytes?: Buffer;
  findings: Finding[];
  /** Set when the input holds several messages. */
  line?: number;
}

type Read = Omit<MsdReading, 'msd'> & { msd: Msd };

/** Runs a reader, and turns its refusal into findings that point at `place`. */
export function attemptReading(read: () => Read, place?: Place): MsdReading {
  let reading: MsdReading;
  try {
    const result = read();
    reading = { ...result, findings: [...result.findings, ...oddities(result.msd)] };
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    reading = { findings: thrown.findings };
  }
  if (!place) return reading;
  const findings = reading.findings.map((found) =>
    found.place ? found : { ...found, ...positionOf(place), place },
  );
  return { ...reading, findings };
}

function unreadable(message: string, hint: string): InvalidInputError {
  return new InvalidInputError(error('msd/unreadable', message, { hint }));
}

/** Hex as logs, debuggers and source code write it, or base64. */
function bytesOfText(text: string): Buffer {
  const bare = text.replace(/^["'[{]|["'\]}]?[,;]?$/g, '');
  const groups = bare.split(/[\s,:;-]+|(?=\\x)/).filter((group) => group !== '');
  // With its prefix a byte may be written as one digit: 0x3.
  const digits = groups.map((group) => group.replace(/^0x(.)$/i, '0$1').replace(/^(0x|\\x)/i, ''));
  const hex = digits.join('');
  if (/^[0-9a-f]+$/i.test(hex)) {
    if (hex.length % 2 === 0) return Buffer.from(hex, 'hex');
    const hint = 'a byte is two digits: one is lost, perhaps the 0 in front';
    throw unreadable(`the hex has an odd number of digits, ${hex.length}`, hint);
  }
  if (/^(0x|\\x)?0/i.test(bare)) {
    const stray = /[^0-9a-f]/i.exec(hex)?.[0] ?? '';
    throw unreadable(`${quote(stray)} is not a hex digit`, 'hex has only 0 to 9 and A to F');
  }
  const standard = bare.replaceAll('-', '+').replaceAll('_', '/').replace(/\s+/g, '');
  const bytes = decodeBase64(standard.padEnd(Math.ceil(standard.length / 4) * 4, '='));
  if (bytes && (isMsdVersion(bytes[0]) || /^\W*</.test(bytes.toString('latin1', 0, 9))))
    return bytes;
  const hint = 'give an MSD as hex, base64, binary or XML';
  throw unreadable(`${quote(text)} is neither the hex nor the base64 of an MSD`, hint);
}

/** The bare value, or a line of `ecall msd decode --json`. */
function readValue(value: Value): Read {
  return { msd: msdFromValue(valueAt(value, 'value') ?? value), findings: [] };
}

const isJson = (text: string): boolean => /^\s*(\{\s*["}]|\[\s*\{)/.test(text);

function readText(source: Source): Read {
  const text = source.text.trim();
  if (text.startsWith('<')) return { msd: msdFromXml(parseXml(source)), findings: [] };
  if (isJson(text)) return readValue(parseJson(source));
  const bytes = bytesOfText(text);
  if (isMsdVersion(bytes[0]) || !bytes.includes('<ECall')) return decodeMsd(bytes);
  return readText({ name: `${source.name} (decoded)`, text: decodeText(bytes).text });
}

function linesOf(source: Source): Place[] {
  return [...source.text.matchAll(/[^\r\n]+/g)]
    .filter(([line]) => !/^\s*(#|$)/.test(line))
    .map((match) => ({ source, offset: match.index, length: match[0].length }));
}

const textAtPlace = ({ source, offset, length }: Place): string =>
  source.text.slice(offset, offset + length);

function readLine(place: Place): MsdReading {
  const firstLine = positionOf(place).line;
  const source = { name: place.source.name, text: textAtPlace(place), firstLine };
  return attemptReading(() => readText(source), place);
}

/**
 * One message that `xxd -p` or `base64` wrapped. The test is narrow, because the lines of a
 * damaged batch must never be joined into a message that nobody sent.
 */
function readWrapped(lines: Place[]): MsdReading | undefined {
  const [first = '', ...rest] = lines.map((line) => textAtPlace(line).trim());
  const even = rest.every(
    ({ length }, index) =>
      length === first.length || (index === rest.length - 1 && length < first.length),
  );
  if (!even || rest.length > 200 || rest.some((line) => /^(0x)?0[123]/i.test(line)))
    return undefined;
  const whole = [first, ...rest].join(' ');
  const read = (text: string): MsdReading => attemptReading(() => readText({ name: 'MSD', text }));
  const joined = read(whole);
  if (!joined.msd || joined.findings.some(({ code }) => code === 'msd/trailing-bytes')) {
    return undefined;
  }
  if (read(first).msd && bytesOfText(whole).length !== MAX_MSD_BYTES) return undefined;
  const message = `read ${lines.length} lines as one message`;
  const hint = 'in a batch, each message must be on one line';
  return { ...joined, findings: [...joined.findings, warning('msd/wrapped', message, { hint })] };
}

/** A whole JSON or XML document, as opposed to one on each line. */
function isOneDocument(text: string, firstLine: string): boolean {
  if (/^\s*</.test(text)) return tryParseXml(firstLine) === undefined;
  return isJson(text) && !/^\s*\{.*\}\s*$/.test(firstLine);
}

function* readSource(source: Source): Generator<MsdReading> {
  const lines = linesOf(source);
  const [first] = lines;
  if (!first) {
    const hint = 'check the file, or the command that was to write it';
    yield { findings: [error('input/empty', `${source.name} holds no message`, { hint })] };
  } else if (/^\s*\[\s*\{/.test(source.text)) {
    const list = parseJson(source);
    for (const item of list.type === 'list' ? list.items : []) {
      const line = item.place && positionOf(item.place).line;
      yield { ...attemptReading(() => readValue(item)), line };
    }
  } else if (isOneDocument(source.text, textAtPlace(first))) {
    yield attemptReading(() => readText(source));
  } else {
    const only = lines.length === 1 ? readLine(first) : readWrapped(lines);
    if (only) yield only;
    else for (const line of lines) yield { ...readLine(line), line: positionOf(line).line };
  }
}

/**
 * Reads every MSD of an input: binary, XML or JSON, or one message a line in hex, base64, XML or
 * JSON. A bad message does not stop the rest.
 */
export function* readMsds(name: string, bytes: Buffer): Generator<MsdReading> {
  if (isMsdVersion(bytes[0]) || looksBinary(bytes)) {
    yield attemptReading(() => decodeMsd(bytes));
    return;
  }
  try {
    yield* readSource({ name, text: decodeText(bytes).text });
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    yield { findings: thrown.findings };
  }
}
