import { Random } from '../../core/random.js';
import { DAY_MS, wallTimeIn, wallToUtcMs } from '../../core/time.js';
import { BELGIAN_TIME } from '../../services/emsr/protocol.js';
import type { Patient, Records, Sds, Sheet } from './records.js';

const SHEETS = 300;
/** After the others, and found only by the update-date search. */
const DELETED_SHEETS = 5;
const PATIENTS = 200;
const TEAMS = ['TESTAM101', 'TESTAM102', 'TESTAM201', 'TESTPI301'];
const OTHER_HOSPITAL = '71999119';
const MINUTE_MS = 60_000;

const PLACES = [
  ['0001', 'Testville', "Rue de l'Essai"],
  ['0002', 'Proefdorp', 'Voorbeeldstraat'],
  ['0003', 'Fictief-aan-Zee', 'Verzonnenlaan'],
  ['0004', 'Nulle-Part', 'Chaussée Inventée'],
] as const;

const pad = (value: number, width: number): string => String(value).padStart(width, '0');
const later = (time: Date, minutes: number): Date => new Date(time.getTime() + minutes * MINUTE_MS);

/** Born in January 1900, so that the number belongs to nobody alive. The first is 00010199747. */
export function inventPatient(index: number): Patient {
  const day = pad((index % 28) + 1, 2);
  const serial = 997 - index;
  const stem = `0001${day}${serial}`;
  return {
    ssin: stem + pad(97 - (Number(stem) % 97), 2),
    firstName: ['Test', 'Proef', 'Essai'][index % 3] ?? '',
    familyName: `Fictief-${pad(index + 1, 3)}`,
    born: `1900-01-${day}`,
    sex: serial % 2 ? 'male' : 'female',
  };
}

/** Province, year, day of the year and a serial number, as a 112 centre numbers its events. */
function missionNumber(call: Date, index: number): string {
  const wall = wallTimeIn(BELGIAN_TIME, call);
  const day = (wallToUtcMs(wall) - wallToUtcMs({ ...wall, month: 1, day: 1 })) / DAY_MS + 1;
  return `40${pad(wall.year % 100, 2)}${pad(day, 3)}${9001 + index}`;
}

function inventAlert(random: Random, team: string, mission: string, call: Date): Sds {
  const [ZipCode, Locality, Street] = random.pick('place', PLACES);
  const after = (label: string, least: number, most: number): Date =>
    later(call, random.integer(label, least * 60, most * 60) / 60);
  const type = `6${pad(random.integer('type', 1, 99), 2)}${pad(random.integer('sub', 1, 27), 2)}01`;
  const available = after('available', 61, 80);
  return {
    team,
    mission,
    call,
    created: available,
    address: {
      CountryCode: 'BE',
      ZipCode,
      Locality,
      Street,
      StreetNr: String(random.integer('number', 1, 120)),
    },
    timings: {
      InterventionTeamCallTime: call,
      InterventionTeamStart: after('start', 1, 4),
      InterventionTeamSiteArrival: after('arrival', 6, 15),
      PatientSiteDeparture: after('departure', 20, 35),
      PatientHospitalArrival: after('hospital', 40, 55),
      InterventionTeamAvailable: available,
    },
    other: {
      CallerCode: String(random.integer('caller', 1, 11)),
      TypeSubtypeAlert: type,
      TypeSubtypeAvailable: type,
    },
  };
}

/**
 * The same sheets at every start, the newest first, spread over the 30 days before `now`. Some lack
 * a mission, an alert or part B; some are transfers, were corrected, anonymized or deleted.
 */
export function inventRecords(now: Date, hospital: string): Records {
  const sheets: Sheet[] = [];
  const sds: Sds[] = [];
  const newest = Math.floor(now.getTime() / 1000) * 1000 - 6 * 60 * MINUTE_MS;
  const past = (time: Date): Date | undefined => (time < now ? time : undefined);
  for (let index = 0; index < SHEETS + DELETED_SHEETS; index++) {
    const random = new Random(`sheet ${index}`);
    const every = (count: number): boolean => index % count === count - 1;
    const call = later(new Date(newest), -index * 138 - random.integer('minute', 0, 90));
    const team = TEAMS[index % TEAMS.length] ?? '';
    const mission = every(25) ? undefined : missionNumber(call, index);
    const [arrival, departure] = every(3) ? [OTHER_HOSPITAL, hospital] : [hospital, OTHER_HOSPITAL];
    const partA = later(call, 58);
    const partB = every(7) ? undefined : later(partA, random.integer('part B', 30, 240));
    const anonymized = every(60) ? past(later(partA, 3 * 24 * 60)) : undefined;
    sheets.push({
      team,
      record: `TEST${pad(index + 1, 4)}`,
      mission,
      patient: anonymized ? undefined : inventPatient(index % PATIENTS),
      arrivalHospital: arrival,
      departureHospital: every(11) ? departure : undefined,
      partA,
      partB,
      partBUpdated: partB && every(5) ? past(later(partB, 20 * 60)) : undefined,
      anonymized,
      deleted: index >= SHEETS ? later(partA, 2 * 24 * 60) : undefined,
    });
    if (mission && !every(20)) sds.push(inventAlert(random, team, mission, call));
  }
  return { sheets, sds };
}
