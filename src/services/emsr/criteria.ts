import type { Field, GroupField, LeafField, Model } from '../../core/fields/model.js';
import { BELGIAN_TIME, type OperationName } from './protocol.js';

/** What each request's Criteria element holds on the wire. */

const required = <T extends Field>(field: T): T => ({ ...field, required: true });

const time = (name: string, help: string): LeafField =>
  required({ name, help, type: 'instant', zone: BELGIAN_TIME });

const PERIOD = [time('StartDate', 'the start of the period'), time('EndDate', 'its end')];
const TEAM: LeafField = { name: 'TeamIdentification', type: 'token', help: "the team's code" };
const SSIN: LeafField = { name: 'PatientSsin', type: 'token', help: "the patient's SSIN" };

const MISSION: LeafField = {
  name: 'MissionIdentification',
  type: 'token',
  help: "the mission's number",
};

const RECORD: LeafField = {
  name: 'RecordNumber',
  type: 'token',
  help: "the sheet's number",
  maxLength: 20,
};

const group = (name: string, help: string, ...fields: Field[]): GroupField => ({
  type: 'group',
  name,
  help,
  fields,
});

const criteria = (...fields: Field[]): Model => ({ area: 'emsr', name: 'Criteria', fields });

export const CRITERIA: Readonly<Record<OperationName, Model>> = {
  sheets: criteria(
    group('SearchByPeriodPartA', 'by when part A was registered', ...PERIOD, TEAM),
    group('SearchByPeriod', 'by the time of the call', ...PERIOD, TEAM),
    group('SearchByMissionIdentification', 'by mission', TEAM, required(MISSION), RECORD),
    group(
      'SearchByPatientSsin',
      'by patient',
      ...[required(SSIN), MISSION, TEAM, RECORD],
      group('Period', 'the time of the call', ...PERIOD),
    ),
    group('SearchByUpdateDate', 'by the last change', ...PERIOD, TEAM),
  ),
  sheet: criteria(MISSION, required(TEAM), required(RECORD)),
  sds: criteria(
    required(TEAM),
    group('SearchByPeriod', 'by the time of the call', ...PERIOD),
    group('SearchByMissionIdentification', 'by mission', required(MISSION)),
    group('SearchByUpdateDate', 'by creation or deletion', ...PERIOD),
  ),
};

/** The search element that each value of `--by` stands for. */
export const PERIOD_SEARCHES: Readonly<Record<string, string>> = {
  'part-a': 'SearchByPeriodPartA',
  call: 'SearchByPeriod',
  update: 'SearchByUpdateDate',
};
