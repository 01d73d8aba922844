import { parseJson } from '../../codecs/json.js';
import { readSoap } from '../../codecs/soap.js';
import { decodeText } from '../../codecs/text.js';
import { parseXml } from '../../codecs/xml/parse.js';
import { InvalidInputError } from '../../core/errors.js';
import { findCode } from '../../core/fields/model.js';
import type { Finding } from '../../core/findings.js';
import { formatUtc } from '../../core/time.js';
import { textAt, type ValueMap } from '../../core/value.js';
import { judgeWireFleet } from '../../services/emresource/ambulance-json.js';
import { judgeHeader, judgeWireResources } from '../../services/emresource/helicopter-xml.js';
import { AVAILABILITIES } from '../../services/emresource/model.js';
import { instantOf, needsFacility } from '../../services/emresource/rules.js';
import { jsonReply } from '../reply.js';
import type { SandboxReply } from '../stand-in.js';
import type { Board, Helicopter } from './board.js';
import { countersReply, faultReply } from './replies.js';

/** A reply, and one line on it for the sandbox's log. */
export type Answer = [reply: SandboxReply, note: string];

const POSITION_RULES = /^emresource\/(coordinate|swapped-coordinates|half-position)$/;

const isError = ({ severity }: Finding): boolean => severity === 'error';
const messages = (findings: readonly Finding[]): string[] => findings.map(({ message }) => message);
const text = (fields: ValueMap, name: string): string | undefined =>
  textAt(fields, name)?.trim() || undefined;
const timeIn = (fields: ValueMap, name: string, now: Date): string =>
  formatUtc(new Date(instantOf(text(fields, name)) ?? now));
const sourceOf = (body: Buffer): { name: string; text: string } => ({
  name: 'request',
  text: decodeText(body).text,
});

function orRefusal(answer: () => Answer, refuse: (errors: string[]) => SandboxReply): Answer {
  try {
    return answer();
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    const errors = messages(thrown.findings);
    return [refuse(errors), errors.join('; ')];
  }
}

function storeFleet(board: Board, body: Buffer, now: Date): Answer {
  const { agency, units, findings } = judgeWireFleet(parseJson(sourceOf(body)), now);
  if (findings.some(isError)) throw new InvalidInputError(findings.filter(isError));
  for (const { fields } of units) {
    const status = text(fields, 'status') ?? '';
    const vehicle = {
      emsId: text(agency, 'ems_id') ?? '',
      vehicleId: text(fields, 'vehicle_id') ?? '',
      status,
      facilityId: needsFacility(status) ? text(fields, 'facility_id') : undefined,
      arrivalTime: timeIn(fields, 'arrival_time', now),
      latitude: text(fields, 'lat'),
      longitude: text(fields, 'long'),
    };
    board.setVehicle(vehicle, text(agency, 'ems_name') ?? '', text(fields, 'facility_name'));
  }
  const warnings = messages(
    findings.filter(
      ({ code, message }) => POSITION_RULES.test(code) && message.endsWith('left out'),
    ),
  );
  const reply = { updated: units.length, ...(warnings.length > 0 && { warnings }) };
  return [jsonReply(reply), `${units.length} updated`];
}

function helicopterOf(fields: ValueMap, now: Date): Helicopter {
  const availability = findCode(AVAILABILITIES, text(fields, 'availability') ?? '');
  return {
    resourceId: text(fields, 'resourceId') ?? '',
    name: text(fields, 'name') ?? '',
    code: availability?.code ?? '',
    availability: availability?.label ?? '',
    comment: textAt(fields, 'commentText'),
    latitude: text(fields, 'latitude'),
    longitude: text(fields, 'longitude'),
    lastUpdateTime: timeIn(fields, 'lastUpdateTime', now),
  };
}

function storeResources(board: Board, body: Buffer, now: Date): Answer {
  const root = parseXml(sourceOf(body));
  const soap = readSoap(root);
  if (soap?.version !== '1.1' || !soap.payload) {
    const problem = 'the request is not a SOAP 1.1 envelope with a body';
    return [faultReply('Client', problem), problem];
  }
  const { units, findings } = judgeWireResources(soap.payload, now);
  const errors = [...judgeHeader(root), ...findings].filter(isError);
  const general = errors.filter(({ path }) => path === undefined);
  if (general.length > 0) throw new InvalidInputError(general);

  const failed = new Set(errors.map(({ path }) => path?.split('.', 1)[0]));
  const good = units.filter(({ path }) => !failed.has(path));
  let [statusSuccesses, statusFailures] = [good.length, 0];
  for (const { fields } of good) {
    const helicopter = helicopterOf(fields, now);
    const before = board.setHelicopter(helicopter);
    // As in EMResource, a number that keeps its value counts as a failure.
    for (const axis of ['latitude', 'longitude'] as const) {
      if (helicopter[axis] === undefined) continue;
      if (Number(helicopter[axis]) === Number(before?.[axis])) statusFailures++;
      else statusSuccesses++;
    }
  }
  const counters = { resourceSuccesses: good.length, resourceFailures: failed.size };
  return [
    countersReply({ ...counters, statusSuccesses, statusFailures }, messages(errors)),
    `${good.length} updated, ${failed.size} failed`,
  ];
}

/** All of a fleet is taken, or none of it. */
export const updateAmbulances = (board: Board, body: Buffer): Answer =>
  orRefusal(
    () => storeFleet(board, body, new Date()),
    (errors) => jsonReply({ errors }, 400),
  );

/** Each resource is taken or counted as a failure on its own. */
export const updateHelicopters = (board: Board, body: Buffer): Answer =>
  orRefusal(
    () => storeResources(board, body, new Date()),
    (errors) => faultReply('Client', errors.join('; ')),
  );
