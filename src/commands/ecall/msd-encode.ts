import { encodeMsd, unfitToSend } from '../../codecs/msd/encode.js';
import { attemptReading, readMsds, type MsdReading } from '../../codecs/msd/forms.js';
import { toHex, type Msd } from '../../codecs/msd/model.js';
import { msdToXml } from '../../codecs/msd/xml.js';
import { writeXml } from '../../codecs/xml/write.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { checkFields, firstErrorPerField } from '../../core/fields/check.js';
import { normalise } from '../../core/fields/normalise.js';
import { hasErrors } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { scalar, valueMap, type ValueMap } from '../../core/value.js';
import { composeMsd } from '../../services/ecall/vehicle/compose.js';
import { VEHICLE_MODEL } from '../../services/ecall/vehicle/fields.js';
import { msdOrFile } from '../../services/ecall/vehicle/input.js';
import type { Context, Flags } from '../context.js';
import { readInputBytes } from '../read-input.js';
import { overridesFrom } from '../send/input.js';
import { readingFrom } from '../surroundings.js';
import { readingToJson, sourceOf } from './msd-decode.js';

function fieldsFrom(flags: Flags): ValueMap {
  const given = overridesFrom(VEHICLE_MODEL, flags);
  const typed = valueMap(given.map(({ path, text }) => [path, scalar(text)]));
  const { value, findings } = normalise(VEHICLE_MODEL, typed, readingFrom(flags));
  findings.push(...checkFields(VEHICLE_MODEL, value, true));
  if (findings.length > 0) throw new InvalidInputError(firstErrorPerField(findings));
  return value;
}

function compose(fields: ValueMap, base?: Msd): MsdReading {
  return attemptReading(() => {
    const msd = composeMsd(fields, base);
    const unfit = unfitToSend(msd);
    if (unfit.length > 0) throw new InvalidInputError(unfit);
    return { msd, bytes: encodeMsd(msd), findings: [] };
  });
}

function write({ out }: Context, msd: Msd, format: unknown, several: boolean): void {
  const bytes = encodeMsd(msd);
  if (format === 'binary') out.data(bytes);
  else if (format === 'xml') out.data(`${writeXml(msdToXml(msd), { indent: !several })}\n`);
  else out.data(`${format === 'base64' ? bytes.toString('base64') : toHex(bytes)}\n`);
}

export async function runEncode(
  context: Context,
  file: string | undefined,
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const fields = fieldsFrom(flags);
  const { name, bytes } =
    file === undefined
      ? { name: 'flags', bytes: undefined }
      : file === '-'
        ? { name: 'stdin', bytes: await readInputBytes(context, file) }
        : msdOrFile(file, 'argument');
  const noInput: MsdReading = { findings: [] };
  for (const given of bytes ? readMsds(name, bytes) : [noInput]) {
    if (out.closed) return;
    const several = given.line !== undefined;
    if (flags.format === 'binary' && (several || context.io.stdout.isTTY)) {
      throw new UsageError('--format binary writes one message, to a file or a pipe', 'use hex');
    }
    const reading = hasErrors(given.findings) ? given : compose(fields, given.msd);
    const source = sourceOf(name, given);
    if (!reading.msd) context.exitWith(EXIT_CODES.invalid);
    if (out.asJson) out.json(readingToJson(source, reading, reading.msd !== undefined));
    else {
      if (reading.msd) write(context, reading.msd, flags.format, several);
      out.findings(reading.findings, { source: bytes && source });
    }
  }
}
