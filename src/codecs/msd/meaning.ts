import { warning, type Finding } from '../../core/findings.js';
import {
  UNKNOWN_COORDINATE,
  UNKNOWN_DIRECTION,
  UNKNOWN_OCCUPANTS,
  type Delta,
  type Msd,
} from './model.js';

/** In WGS84 degrees, north and east positive. */
export interface Point {
  latitude: number;
  longitude: number;
}

/** Where the vehicle is and where it was before. What is absent is unknown. */
export interface Track {
  position?: Point;
  n1?: Point;
  n2?: Point;
}

export const MILLIARCSECONDS_PER_DEGREE = 3_600_000;
export const MILLIARCSECONDS_PER_DELTA = 100;

const QUARTER_TURN = 90 * MILLIARCSECONDS_PER_DEGREE;
const HALF_TURN = 2 * QUARTER_TURN;

type RawPoint = readonly [latitude: number, longitude: number];

function onTheGlobe([latitude, longitude]: RawPoint): boolean {
  return Math.abs(latitude) <= QUARTER_TURN && Math.abs(longitude) <= HALF_TURN;
}

function stepBack(from: RawPoint | undefined, delta: Delta | undefined): RawPoint | undefined {
  if (!from || !delta) return undefined;
  const east = from[1] + delta.longitudeDelta * MILLIARCSECONDS_PER_DELTA;
  const point: RawPoint = [
    from[0] + delta.latitudeDelta * MILLIARCSECONDS_PER_DELTA,
    Math.abs(east) > HALF_TURN ? east - Math.sign(east) * 2 * HALF_TURN : east,
  ];
  return onTheGlobe(point) ? point : undefined;
}

function inDegrees(raw: RawPoint | undefined): Point | undefined {
  if (!raw) return undefined;
  const degrees = (value: number): number => Math.round((value * 1000) / 36) / 1e8;
  return { latitude: degrees(raw[0]), longitude: degrees(raw[1]) };
}

/** The positions to eight decimals. N1 counts from the current one, and N2 from N1. */
export function trackOf(msd: Msd): Track {
  const raw: RawPoint = [msd.positionLatitude, msd.positionLongitude];
  const position = onTheGlobe(raw) && (raw[0] !== 0 || raw[1] !== 0) ? raw : undefined;
  const n1 = stepBack(position, msd.n1);
  return { position: inDegrees(position), n1: inDegrees(n1), n2: inDegrees(stepBack(n1, msd.n2)) };
}

/** `44.42315341,26.98476538` */
export function formatPoint({ latitude, longitude }: Point): string {
  return `${latitude.toFixed(8)},${longitude.toFixed(8)}`;
}

/** Degrees clockwise from north. */
export function headingOf(msd: Msd): number | undefined {
  return msd.vehicleDirection < 180 ? msd.vehicleDirection * 2 : undefined;
}

export function timeOf(msd: Msd): Date | undefined {
  return msd.timestamp === 0 ? undefined : new Date(msd.timestamp * 1000);
}

export function occupantsOf(msd: Msd): number | undefined {
  return msd.occupants === UNKNOWN_OCCUPANTS ? undefined : msd.occupants;
}

/** Warnings about values that decode, and that a vehicle should not have sent. */
export function oddities(msd: Msd): Finding[] {
  const findings: Finding[] = [];
  const add = (code: string, path: string, message: string, hint: string): void => {
    findings.push(warning(code, message, { path, hint }));
  };
  if (msd.version === 1) {
    const hint = 'a PSAP need only support versions 2 and 3';
    add('msd/withdrawn-version', 'id', 'version 1 of the MSD is withdrawn', hint);
  }
  if (typeof msd.vehicleType !== 'string') {
    const message = `the vehicle type is number ${msd.vehicleType.extensionIndex} of a later edition`;
    add('msd/extension', 'control.vehicleType', message, 'it is read as unknown');
  }
  const raw: RawPoint = [msd.positionLatitude, msd.positionLongitude];
  if (!raw.includes(UNKNOWN_COORDINATE) && !onTheGlobe(raw)) {
    const message = `the position ${raw.join(', ')} (in milliarcseconds) is off the globe`;
    add('msd/position', 'vehicleLocation', message, 'it is read as unknown');
  }
  if (headingOf(msd) === undefined && msd.vehicleDirection !== UNKNOWN_DIRECTION) {
    const message = `the direction ${msd.vehicleDirection} is neither 0 to 179 nor 255`;
    add('msd/direction', 'vehicleDirection', message, 'it is read as unknown');
  }
  return findings;
}
