import { error, type Finding } from '../../core/findings.js';
import { BitWriter } from './bits.js';
import { EDITIONS, MAX_MSD_BYTES, UNKNOWN_DIRECTION, VIN_ALPHABET, type Msd } from './model.js';

/** A relative OID: unlike a full one, its first two arcs are not merged. */
function encodeOid(oid: string): Buffer {
  const bytes = oid.split('.').flatMap((digits) => {
    let arc = BigInt(digits);
    const groups = [Number(arc & 0x7fn)];
    while ((arc >>= 7n) > 0n) groups.unshift(Number(arc & 0x7fn) | 0x80);
    return groups;
  });
  return Buffer.from(bytes);
}

function writeBody(bits: BitWriter, msd: Msd): void {
  const edition = EDITIONS[msd.version];
  const { vehicleType, additionalData, occupants } = msd;
  bits.flags(false, additionalData !== undefined, false);
  if (!edition.recentLocationsRequired) bits.flags(msd.n1 !== undefined, msd.n2 !== undefined);
  bits.flags(occupants !== undefined);
  bits.unsigned(8, msd.messageIdentifier);
  bits.flags(msd.automaticActivation, msd.testCall, msd.positionCanBeTrusted);
  bits.flags(typeof vehicleType !== 'string');
  if (typeof vehicleType !== 'string') bits.unsigned(7, vehicleType.extensionIndex);
  else bits.unsigned(edition.vehicleTypeBits, edition.vehicleTypes.indexOf(vehicleType));
  for (const character of msd.vin) bits.unsigned(6, VIN_ALPHABET.indexOf(character));
  // A flag that has its default, false, is left out; each one that is present is then true.
  bits.flags(false, ...edition.fuels.map((fuel) => msd.fuels.includes(fuel)));
  bits.flags(...msd.fuels.map(() => true));
  bits.unsigned(32, msd.timestamp);
  bits.signed(32, msd.positionLatitude);
  bits.signed(32, msd.positionLongitude);
  bits.unsigned(8, msd.vehicleDirection);
  for (const delta of [msd.n1, msd.n2]) {
    if (!delta) continue;
    bits.signed(10, delta.latitudeDelta);
    bits.signed(10, delta.longitudeDelta);
  }
  if (occupants !== undefined) bits.unsigned(8, occupants);
  if (additionalData) {
    bits.octets(encodeOid(additionalData.oid));
    bits.octets(Buffer.from(additionalData.data, 'hex'));
  }
}

/** The canonical unaligned PER of an MSD whose values are in range. */
export function encodeMsd(msd: Msd): Buffer {
  const message = new BitWriter();
  message.unsigned(8, msd.version);
  if (msd.version === 1) writeBody(message, msd);
  else {
    const body = new BitWriter();
    writeBody(body, msd);
    message.octets(body.toBytes());
  }
  return message.toBytes();
}

/** What a receiver puts up with, and a sender must not write. */
export function unfitToSend(msd: Msd): Finding[] {
  const findings: Finding[] = [];
  const direction = msd.vehicleDirection;
  if (msd.version === 3 && direction > 179 && direction !== UNKNOWN_DIRECTION) {
    const hint = 'write 0 to 179, in steps of 2 degrees, or 255 for unknown';
    const message = `vehicleDirection: version 3 does not allow ${direction}`;
    findings.push(error('msd/schema', message, { path: 'vehicleDirection', hint }));
  }
  const size = encodeMsd(msd).length;
  if (size > MAX_MSD_BYTES) {
    const message = `the message would have ${size} bytes, and an eCall carries ${MAX_MSD_BYTES}`;
    const hint = `shorten the additional data by ${size - MAX_MSD_BYTES} bytes`;
    findings.push(error('msd/too-long', message, { path: 'optionalAdditionalData', hint }));
  }
  return findings;
}
