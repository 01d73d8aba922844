import { textAt } from '../../core/value.js';
import { readTime } from '../../services/emsr/period.js';
import type { Intervention } from '../smureg/interventions.js';
import { inventPatient } from './invented.js';
import type { Records, Sds, Sheet } from './records.js';

function toSds({ eventNumber, unitId, fields, savedAt, deletedAt }: Intervention): Sds {
  const text = (path: string): string | undefined => textAt(fields, path);
  const time = (path: string): Date | undefined => readTime(text(path));
  const street = (part: string): string | undefined => text(`location.street1.${part}`);
  return {
    team: unitId,
    mission: eventNumber,
    call: time('timeCall') ?? time('eventCreationTime') ?? savedAt,
    created: savedAt,
    deleted: deletedAt,
    address: {
      CountryCode: (street('name') ?? street('municipality')) && 'BE',
      ZipCode: street('area'),
      Locality: street('municipality'),
      Street: street('name'),
      StreetNr: street('number'),
    },
    timings: {
      InterventionTeamCallTime: time('timeCall'),
      InterventionTeamStart: time('timeDeparture'),
      InterventionTeamSiteArrival: time('timeArrivalIncident'),
      PatientSiteDeparture: time('timeDepartureInterventionPlace'),
      PatientHospitalArrival: time('timeArrivalHospital'),
      InterventionTeamAvailable: time('timeAvailable'),
    },
    other: {
      CallerCode: text('typeOfCaller'),
      XCoordWGS84TeamAlert: text('location.longitude'),
      YCoordWGS84TeamAlert: text('location.latitude'),
      InterventionTeamRadioNumber: text('mobileRadio'),
      PlaceCode: text('interventionPlace'),
      TransportationCode: text('transportCode'),
      TypeSubtypeAlert: text('typeSubtypeAlert'),
      TypeSubtypeAvailable: text('typeSubtypeAvailable'),
      DestinationHospitalOfAlertCode: text('destinationHospitalOfAlertCode'),
      DestinationHospitalOfAlertCodeAs: text('destinationHospitalOfAlertCodeAs'),
      DestinationHospitalAfterInterventionCode: text('destinationHospitalAfterInterventionCode'),
      DestinationHospitalAfterInterventionCodeAs: text(
        'destinationHospitalAfterInterventionCodeAs',
      ),
    },
  };
}

/**
 * Adds what SMUREG has stored. No crew is there to register a sheet, so each unit on each event
 * gets one at once, unless an invented sheet has that team and mission. It goes with its event.
 */
export function withInterventions(
  invented: Records,
  interventions: readonly Intervention[],
  hospital: string,
): Records {
  const taken = new Set(invented.sheets.map(({ team, mission }) => `${team} ${mission}`));
  const sheets = new Map<string, Sheet>();
  for (const { unitId, eventNumber, savedAt, deletedAt } of interventions) {
    const key = `${unitId} ${eventNumber} ${deletedAt?.getTime()}`;
    if (sheets.has(key) || taken.has(`${unitId} ${eventNumber}`)) continue;
    sheets.set(key, {
      team: unitId,
      record: `SMUREG${String(sheets.size + 1).padStart(4, '0')}`,
      mission: eventNumber,
      patient: inventPatient(200 + (sheets.size % 200)),
      arrivalHospital: hospital,
      partA: savedAt,
      partB: savedAt,
      deleted: deletedAt,
    });
  }
  return {
    sheets: [...invented.sheets, ...sheets.values()],
    sds: [...invented.sds, ...interventions.map(toSds)],
  };
}
