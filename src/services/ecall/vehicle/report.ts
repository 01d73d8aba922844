import {
  headingOf,
  occupantsOf,
  timeOf,
  trackOf,
  type Point,
} from '../../../codecs/msd/meaning.js';
import { UNKNOWN_VIN, type Msd } from '../../../codecs/msd/model.js';
import type { ReportRow } from '../../../core/report.js';
import { formatUtc } from '../../../core/time.js';
import { plural } from '../../../core/words.js';
import { fuelsOf, vehicleTypeOf } from './words.js';

const COMPASS = 'north north-east east south-east south south-west west north-west'.split(' ');
const METRES_PER_DEGREE = 111_195;

const compassPoint = (degrees: number): string =>
  COMPASS[Math.round((degrees + 360) / 45) % 8] ?? '';

const coordinates = ({ latitude, longitude }: Point): string =>
  `${latitude.toFixed(6)}, ${longitude.toFixed(6)}`;

/** An earlier point, and where it lies from the vehicle: that tells the side of a motorway. */
function describeEarlier(point: Point | undefined, vehicle: Point | undefined): string {
  if (!point || !vehicle) return 'unknown';
  const north = (point.latitude - vehicle.latitude) * METRES_PER_DEGREE;
  const degreesEast = ((point.longitude - vehicle.longitude + 540) % 360) - 180;
  const east = degreesEast * METRES_PER_DEGREE * Math.cos((vehicle.latitude * Math.PI) / 180);
  const metres = Math.round(Math.hypot(north, east));
  const side = compassPoint((Math.atan2(east, north) * 180) / Math.PI);
  const where = metres === 0 ? 'the same place' : `${metres} m ${side} of the vehicle`;
  return `${coordinates(point)} (${where})`;
}

export function msdTitle(msd: Msd): string {
  const call = msd.testCall ? 'TEST call' : 'REAL emergency';
  return `${call}, ${msd.automaticActivation ? 'started automatically' : 'started by hand'}`;
}

/** What a dispatcher needs, the most urgent first. */
export function msdRows(msd: Msd): ReportRow[] {
  const { position, n1, n2 } = trackOf(msd);
  const heading = headingOf(msd);
  const time = timeOf(msd);
  const trust = msd.positionCanBeTrusted ? 'trusted' : 'LOW confidence';
  const fuels = fuelsOf(msd).map(({ label }) => label);
  const extra = msd.additionalData;
  return [
    ['Position', position ? `${coordinates(position)} (${trust})` : 'unknown'],
    ['Before (N1)', describeEarlier(n1, position)],
    ['Before (N2)', describeEarlier(n2, position)],
    ['Heading', heading === undefined ? 'unknown' : `${heading}° (${compassPoint(heading)})`],
    ['Time', time ? formatUtc(time) : 'unknown'],
    ['Vehicle', vehicleTypeOf(msd)?.label ?? 'unknown'],
    ['VIN', msd.vin === UNKNOWN_VIN ? 'unknown' : msd.vin],
    ['Fuels', fuels.join(', ') || 'unknown'],
    ['Occupants', String(occupantsOf(msd) ?? 'unknown')],
    [
      'Extra data',
      extra && `OID ${extra.oid}, ${plural(extra.data.length / 2, 'byte')} ${extra.data}`.trim(),
    ],
    ['MSD', `version ${msd.version}, message ${msd.messageIdentifier}`],
  ];
}

/** The same for `--json`, in degrees and ISO time. What is unknown is null. */
export function msdSummary(msd: Msd): Record<string, unknown> {
  const { position = null, n1 = null, n2 = null } = trackOf(msd);
  const time = timeOf(msd);
  return {
    version: msd.version,
    callType: msd.testCall ? 'test' : 'emergency',
    activation: msd.automaticActivation ? 'automatic' : 'manual',
    position,
    positionTrusted: position !== null && msd.positionCanBeTrusted,
    n1,
    n2,
    heading: headingOf(msd) ?? null,
    time: time ? formatUtc(time) : null,
    vehicleType: vehicleTypeOf(msd)?.name ?? null,
    vin: msd.vin === UNKNOWN_VIN ? null : msd.vin,
    fuels: fuelsOf(msd).map(({ name }) => name),
    occupants: occupantsOf(msd) ?? null,
  };
}
