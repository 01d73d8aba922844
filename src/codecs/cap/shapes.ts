import type { Point } from '../msd/meaning.js';

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)`;
const PAIR = new RegExp(`^(${NUMBER}),(${NUMBER})$`);
const RADIUS = new RegExp(`^(?!-)${NUMBER}$`);

const ON_THE_GLOBE = String.raw`-?[1-8]?\d(?:\.\d+)?,-?(?:1[0-7]|[1-9])?\d(?:\.\d+)?`;
/** Most polygons: those whose digits alone show them right, so that no number need be read. */
const PLAINLY_RIGHT_POLYGON = new RegExp(`^(${ON_THE_GLOBE})(?: ${ON_THE_GLOBE}){2,} \\1$`);

/** `latitude,longitude` in degrees; undefined when it is anything else, or off the globe. */
export function parsePoint(text: string): Point | undefined {
  const match = PAIR.exec(text);
  const point = { latitude: Number(match?.[1]), longitude: Number(match?.[2]) };
  return Math.abs(point.latitude) <= 90 && Math.abs(point.longitude) <= 180 ? point : undefined;
}

/** The centre of a well-written circle: a point, a space and a radius in kilometres. */
export function centreOf(circle: string): Point | undefined {
  const [centre = '', radius = '', ...rest] = circle.trim().split(/\s+/);
  return RADIUS.test(radius) && rest.length === 0 ? parsePoint(centre) : undefined;
}

/** What is wrong with a polygon, if anything. */
export function polygonProblem(polygon: string): string | undefined {
  if (polygon.length < 100_000 && PLAINLY_RIGHT_POLYGON.test(polygon)) return undefined;
  const points = polygon.trim().split(/\s+/).map(parsePoint);
  const unreadable = points.indexOf(undefined);
  if (unreadable >= 0) return `point ${unreadable + 1} is not latitude,longitude on the globe`;
  if (points.length < 4) return 'it has fewer than four points';
  const [first, last] = [points[0], points.at(-1)];
  const closed = first?.latitude === last?.latitude && first?.longitude === last?.longitude;
  return closed ? undefined : 'its last point is not its first';
}
