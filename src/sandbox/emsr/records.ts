/** What the stand-in's registry holds. */

export interface Patient {
  ssin: string;
  firstName: string;
  familyName: string;
  born: string;
  sex: 'male' | 'female';
}

export interface Sheet {
  team: string;
  record: string;
  mission?: string;
  /** Absent once the sheet is anonymized. */
  patient?: Patient;
  arrivalHospital?: string;
  departureHospital?: string;
  partA: Date;
  partB?: Date;
  partBUpdated?: Date;
  anonymized?: Date;
  deleted?: Date;
}

/** Texts by their wire names, in wire order. */
export type Fields = Readonly<Record<string, string | undefined>>;

/** What the 112 centre reported about one team on one mission. */
export interface Sds {
  team: string;
  mission: string;
  call: Date;
  created: Date;
  deleted?: Date;
  address: Fields;
  timings: Readonly<Record<string, Date | undefined>>;
  other: Fields;
}

export interface Records {
  sheets: readonly Sheet[];
  sds: readonly Sds[];
}

/** The SDS that a sheet is linked to: the latest one of its team and mission that still stands. */
export function alertOf({ team, mission }: Sheet, { sds }: Records): Sds | undefined {
  return sds.findLast((each) => each.mission === mission && each.team === team && !each.deleted);
}
