import { InvalidInputError } from '../../core/errors.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { plural } from '../../core/words.js';
import { BitReader } from './bits.js';
import {
  EDITIONS,
  isMsdVersion,
  MAX_MSD_BYTES,
  toHex,
  VIN_ALPHABET,
  VIN_PARTS,
  type Delta,
  type Edition,
  type Fuel,
  type Msd,
  type MsdVersion,
} from './model.js';

export interface DecodedMsd {
  msd: Msd;
  /** The message's own bytes, without what follows its end. */
  bytes: Buffer;
  /** Warnings about the encoding; `oddities` has those about the values. */
  findings: Finding[];
}

class BodyReader {
  readonly findings: Finding[] = [];
  private readonly edition: Edition;

  constructor(
    private readonly bits: BitReader,
    private readonly version: MsdVersion,
  ) {
    this.edition = EDITIONS[version];
  }

  read(): Msd {
    const { bits, edition } = this;
    const messageExtended = bits.flag('msd');
    const hasAdditionalData = bits.flag('optionalAdditionalData');
    const structureExtended = bits.flag('msdStructure');
    const hasN1 = edition.recentLocationsRequired || bits.flag('recentVehicleLocationN1');
    const hasN2 = edition.recentLocationsRequired || bits.flag('recentVehicleLocationN2');
    const hasOccupants = bits.flag(edition.occupantsField);
    const msd: Msd = {
      version: this.version,
      messageIdentifier: bits.unsigned(8, 'messageIdentifier'),
      automaticActivation: bits.flag('control.automaticActivation'),
      testCall: bits.flag('control.testCall'),
      positionCanBeTrusted: bits.flag('control.positionCanBeTrusted'),
      vehicleType: this.vehicleType('control.vehicleType'),
      vin: this.vin(),
      fuels: this.fuels('vehiclePropulsionStorageType'),
      timestamp: bits.unsigned(32, 'timestamp'),
      positionLatitude: bits.signed(32, 'vehicleLocation.positionLatitude'),
      positionLongitude: bits.signed(32, 'vehicleLocation.positionLongitude'),
      vehicleDirection: bits.unsigned(8, 'vehicleDirection'),
    };
    if (hasN1) msd.n1 = this.delta('recentVehicleLocationN1');
    if (hasN2) msd.n2 = this.delta('recentVehicleLocationN2');
    if (hasOccupants) msd.occupants = bits.unsigned(8, edition.occupantsField);
    if (structureExtended) this.skipAdditions('msdStructure');
    if (hasAdditionalData) {
      const oid = this.oid('optionalAdditionalData.oid');
      msd.additionalData = { oid, data: toHex(bits.octets('optionalAdditionalData.data')) };
    }
    if (messageExtended) this.skipAdditions('msd');
    return msd;
  }

  private vehicleType(field: string): Msd['vehicleType'] {
    const { bits, edition } = this;
    if (bits.flag(field)) return { extensionIndex: bits.smallNumber(field) };
    const start = bits.position;
    const index = bits.unsigned(edition.vehicleTypeBits, field);
    const problem = `index ${index} is past the last type, ${edition.vehicleTypes.length - 1}`;
    return edition.vehicleTypes[index] ?? bits.refuse(field, start, problem);
  }

  private vin(): string {
    const { bits } = this;
    let vin = '';
    for (const { name, length } of VIN_PARTS) {
      const field = `vehicleIdentificationNumber.${name}`;
      for (let count = 0; count < length; count++) {
        const index = bits.unsigned(6, field);
        vin +=
          VIN_ALPHABET[index] ??
          bits.refuse(field, bits.position - 6, `index ${index} is no VIN character`);
      }
    }
    return vin;
  }

  private fuels(field: string): Fuel[] {
    const extended = this.bits.flag(field);
    const present = this.edition.fuels.filter(() => this.bits.flag(field));
    // Present does not mean true: devices send explicit false values.
    const fuels = present.filter((fuel) => this.bits.flag(`${field}.${fuel}`));
    if (extended) this.skipAdditions(field);
    return fuels;
  }

  private delta(field: string): Delta {
    return {
      latitudeDelta: this.bits.signed(10, `${field}.latitudeDelta`),
      longitudeDelta: this.bits.signed(10, `${field}.longitudeDelta`),
    };
  }

  private oid(field: string): string {
    const start = this.bits.position;
    const bytes = this.bits.octets(field);
    if ((bytes.at(-1) ?? 0x80) >= 0x80) this.bits.refuse(field, start, 'it has no whole last arc');
    const arcs: bigint[] = [];
    let arc = 0n;
    for (const byte of bytes) {
      arc = (arc << 7n) | BigInt(byte & 0x7f);
      if (byte >= 0x80) continue;
      arcs.push(arc);
      arc = 0n;
    }
    return arcs.join('.');
  }

  private skipAdditions(field: string): void {
    const slots = Array.from({ length: this.bits.smallNumber(field) + 1 });
    const present = slots.filter(() => this.bits.flag(field));
    present.forEach(() => this.bits.octets(field));
    if (present.length === 0) return;
    const message = `${field}: stepped over ${plural(present.length, 'addition')} of a later edition`;
    const hint = 'the vehicle sent more than is shown here';
    this.findings.push(warning('msd/extension', message, { path: field, hint }));
  }
}

/** Reads an MSD in unaligned PER. Throws an InvalidInputError that names the field and the bit. */
export function decodeMsd(input: Buffer): DecodedMsd {
  const bits = new BitReader(input);
  const version = bits.unsigned(8, 'msdVersion');
  if (!isMsdVersion(version)) {
    const message = `msdVersion at bit 0: ${version} is no version of the MSD`;
    const hint = 'an MSD starts with the byte 01, 02 or 03';
    throw new InvalidInputError(error('msd/version', message, { path: 'msdVersion', hint }));
  }
  const length = version === 1 ? undefined : bits.length('msd');
  const bodyStart = bits.position;
  if (length !== undefined) bits.limit(length);
  const body = new BodyReader(bits, version);
  const msd = body.read();
  const contentEnd = Math.ceil(bits.position / 8);
  // Checked last, so that a message cut short is reported at the field where it stops.
  if (length !== undefined) bits.need(bodyStart + length * 8 - bits.position, 'msd');

  const size = length === undefined ? contentEnd : bodyStart / 8 + length;
  const { findings } = body;
  if (size > MAX_MSD_BYTES) {
    const message = `the message has ${size} bytes, and an eCall carries ${MAX_MSD_BYTES}`;
    findings.push(warning('msd/too-long', message, { hint: 'shorten its additional data' }));
  }
  if (input.subarray(size).some((byte) => byte !== 0)) {
    const message = `ignored ${plural(input.length - size, 'byte')} after the end of the message`;
    const hint = 'if they are a second message, give it a line of its own';
    findings.push(warning('msd/trailing-bytes', message, { hint }));
  }
  return { msd, bytes: input.subarray(0, size), findings };
}
