import { writeTime } from '../../services/emsr/period.js';
import type { XmlObject } from '../reply.js';
import type { Sds, Sheet } from './records.js';

type Values = Readonly<Record<string, string | Date | false | undefined>>;

/** Undefined when none has a value, so that an empty group is left out. */
function fields(values: Values): XmlObject | undefined {
  const present = Object.entries(values).flatMap(([name, value]) =>
    value ? [[`ns8:${name}`, typeof value === 'string' ? value : writeTime(value)]] : [],
  );
  return present.length > 0 ? (Object.fromEntries(present) as XmlObject) : undefined;
}

/** `byUpdate`: only the update-date search tells of creation, anonymization and deletion. */
export function sheetEntry(
  sheet: Sheet,
  alert: Sds | undefined,
  service: string,
  byUpdate: boolean,
): XmlObject {
  return {
    ...fields({
      MissionIdentification: sheet.mission,
      TeamIdentification: sheet.team,
      RecordNumber: sheet.record,
      InamiNumber: service,
      HospitalArrivalIdentification: sheet.arrivalHospital,
      HospitalDepartureIdentification: sheet.departureHospital,
      CallDateTime: alert?.call,
      CreationDatePartA: sheet.partA,
      CreationDatePartB: sheet.partB,
      InterHospitalTransportFlag: String(sheet.departureHospital !== undefined),
      TimestampLastUpdatePartB: sheet.partBUpdated,
      Anonymized: byUpdate && sheet.anonymized,
      Deleted: byUpdate && sheet.deleted,
    }),
  };
}

export function sdsEntry(sds: Sds, byUpdate: boolean): XmlObject {
  const call = writeTime(sds.call);
  return {
    ...fields({
      MissionIdentification: sds.mission,
      TeamIdentification: sds.team,
      ServiceCode: '1',
      SiteCode: '1',
      CallDate: call.slice(0, 10) + call.slice(-6),
      CallTime: call.slice(11),
      CreationDate: byUpdate && sds.created,
      Deleted: byUpdate && sds.deleted,
    }),
    'ns8:SiteAddress': fields(sds.address),
    'ns8:Timings': fields(sds.timings),
    'ns8:OtherSDSData': fields(sds.other),
  };
}
