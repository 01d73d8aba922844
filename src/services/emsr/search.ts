import { declaring } from '../../codecs/xml/build.js';
import { fieldsToXml } from '../../codecs/xml/fields.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import type { Field } from '../../core/fields/model.js';
import { scalar, textAt, valueMap, type ValueMap } from '../../core/value.js';
import { CRITERIA, PERIOD_SEARCHES } from './criteria.js';
import { consultation, core, OPERATIONS, type OperationName } from './protocol.js';

/** `MissionIdentification` to `missionIdentification`, `SDSList` to `sdsList`. */
export function camelName(wireName: string): string {
  return wireName.replace(/^[A-Z]+(?=[A-Z][a-z]|$)|^[A-Z]/, (start) => start.toLowerCase());
}

export interface SearchProblem {
  message: string;
  hint: string;
}

/** Why a set of criteria is none of the service's searches. None is ever dropped in silence. */
export function searchProblem(
  operation: OperationName,
  { entries }: ValueMap,
): SearchProblem | undefined {
  if (operation === 'sheet') return undefined;
  const problem = (message: string, hint: string): SearchProblem => ({ message, hint });
  const period = entries.has('startDate');
  if (!period && (entries.has('endDate') || entries.has('by'))) {
    return problem('the period has no start', 'add --from, as in --from=-7d');
  }
  if (entries.has('patientSsin')) {
    return (textAt({ type: 'map', entries }, 'by') ?? 'call') === 'call'
      ? undefined
      : problem("a patient's sheets can only be narrowed by the time of the call", 'drop --by');
  }
  if (entries.has('missionIdentification')) {
    const hint = 'give either --mission, or --from and --to';
    return period ? problem('a search by mission takes no period', hint) : undefined;
  }
  if (entries.has('recordNumber')) {
    const hint = 'add --mission or --ssin; to fetch one sheet: emsctl emsr sheet --team --record';
    return problem('a record number only narrows a search by mission or by patient', hint);
  }
  const choices = operation === 'sds' ? '--from or --mission' : '--from, --mission or --ssin';
  return period ? undefined : problem('nothing to search for', `give ${choices}`);
}

function searchElementFor(search: ValueMap): string | undefined {
  if (search.entries.has('patientSsin')) return 'SearchByPatientSsin';
  if (search.entries.has('missionIdentification')) return 'SearchByMissionIdentification';
  return PERIOD_SEARCHES[textAt(search, 'by') ?? 'call'];
}

function nest(fields: readonly Field[], search: ValueMap): ValueMap {
  const nested = valueMap();
  for (const field of fields) {
    if (field.name.startsWith('SearchBy') && field.name !== searchElementFor(search)) continue;
    const value =
      field.type === 'group'
        ? nest(field.fields, search)
        : search.entries.get(camelName(field.name));
    if (value && (value.type !== 'map' || value.entries.size > 0)) {
      nested.entries.set(field.name, value);
    }
  }
  return nested;
}

/** The wire's nested criteria as the flat search that they stand for. */
export function flatten(criteria: ValueMap, search = valueMap([], criteria.place)): ValueMap {
  for (const [name, value] of criteria.entries) {
    const by = Object.keys(PERIOD_SEARCHES).find((key) => PERIOD_SEARCHES[key] === name);
    if (by) search.entries.set('by', scalar(by, value.place));
    if (value.type === 'map') flatten(value, search);
    else search.entries.set(camelName(name), value);
  }
  return search;
}

export function writeRequest(
  operation: OperationName,
  search: ValueMap,
  { issueInstant, etk }: { issueInstant: string; etk?: string },
): XmlElement {
  const { fields } = CRITERIA[operation];
  const request = consultation.with(
    `${OPERATIONS[operation].stem}Request`,
    {
      Id: textAt(search, 'id'),
      IssueInstant: issueInstant,
      Offset: textAt(search, 'offset'),
      MaxElements: textAt(search, 'maxElements'),
    },
    operation === 'sheet' && consultation('Etk', etk),
    consultation('Criteria', fieldsToXml(fields, nest(fields, search), core)),
  );
  return declaring(request, core);
}
