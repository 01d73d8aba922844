import { timeOf } from '../../../codecs/msd/meaning.js';
import { UNKNOWN_VIN, type Msd } from '../../../codecs/msd/model.js';
import { InvalidInputError, UsageError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { textAt, valueAt } from '../../../core/value.js';
import { INCIDENTS_KEPT_DAYS } from '../../../store/incidents.js';
import type { BuildInput } from '../../service.js';
import { statusOf, uidOf } from '../alert/profile.js';
import { Incidents, mayHaveArrived } from '../incidents.js';
import { UPDATE_MODEL } from '../model.js';
import { Draft } from './draft.js';
import { carryOver, readEarlier, vehicleLeft, type Earlier } from './earlier.js';
import { gatherCall, type GatheredCall } from './gather-call.js';
import { requireStatedCallType } from './message.js';
import { readyAlert } from './ready.js';

/** Absent when the vehicle gave no time. A resent MSD keeps the time of the first. */
function uidOfMsd(msd: Msd | undefined): string | undefined {
  const time = msd && timeOf(msd);
  return time && uidOf(msd.vin, time);
}

/** The one named; else the one with this SID or of the same call; else, in tests only, the latest. */
function chooseIncident(call: GatheredCall, incidents: Incidents, input: BuildInput): string {
  const given = textAt(call.fields, 'incident')?.trim();
  if (given) return incidents.resolve(given);
  const msd = call.received?.msd;
  const [sid, givenUid] = ['sid', 'uid'].map(
    (name) => textAt(call.fields, name)?.trim() || undefined,
  );
  const uid = givenUid ?? (msd?.vin === UNKNOWN_VIN ? undefined : uidOfMsd(msd));
  const sameCall = sid ? incidents.withSid(sid) : uid && incidents.withUid(uid);
  const mayGuess = !input.production && !sid && !givenUid;
  const incident = sameCall ?? (mayGuess ? incidents.latest() : undefined);
  if (!incident) {
    throw new UsageError(
      'which incident is this an update of?',
      'give --incident with the number or the SID that ecall insert printed',
    );
  }
  // A batch and -i build each message more than once.
  if (input.dryRun && input.flags.dryRun !== true) return incident;
  const why = sameCall ? `which has this ${sid ? 'SID' : 'VIN and time'}` : 'the latest';
  input.note(`Updating incident ${incident}, ${why}.`);
  return incident;
}

function unknownIncident(incident: string, call: GatheredCall): InvalidInputError {
  const message = `no incident ${incident} was sent from here in the last ${INCIDENTS_KEPT_DAYS} days`;
  const hint =
    'check the number; for one sent from elsewhere, give --msd, --uid, --sid and --message-number';
  const place = valueAt(call.fields, 'incident')?.place;
  return new InvalidInputError(error('ecall/incident', message, { path: 'incident', place, hint }));
}

/** A mistyped incident number must not put one car's data on another's case. */
function checkSameCall(
  draft: Draft,
  { vin = UNKNOWN_VIN, status, fields }: Earlier,
  incident: string,
  production: boolean,
): void {
  const { msd } = draft;
  const compared = [
    ['VIN', [vin, msd.vin].includes(UNKNOWN_VIN) ? undefined : vin, msd.vin],
    ['status', status, statusOf(msd)],
    ['UID', fields.uid, draft.text('uid')],
    ['SID', fields.sid, draft.text('sid')],
  ];
  for (const [name, before, now] of compared) {
    if (!before || !now || before.toUpperCase() === now.toUpperCase()) continue;
    const hint = 'check --incident; a new call needs ecall insert';
    draft[production ? 'refuse' : 'warn'](
      'ecall/other-call',
      `incident ${incident} has the ${name} ${before}, and this update ${now}`,
      hint,
    );
  }
}

function checkHistory(draft: Draft, incidents: Incidents, incident: string, known: boolean): void {
  const number = draft.text('messageNumber');
  const insert = incidents.outcomeOf(incident, 1);
  if (insert && !mayHaveArrived(insert)) {
    const hint = `the PSAP has no case to add to: send ecall insert --incident ${incident} first`;
    draft.warn('ecall/incident', `the insert of incident ${incident} was ${insert}`, hint);
  }
  if (number === undefined && !known) {
    const hint = 'if it has had updates, give --message-number';
    draft.warn('ecall/incident', `incident ${incident} is not stored, so this is message 2`, hint);
  } else if (number !== undefined && incidents.outcomeOf(incident, Number(number)) === 'accepted') {
    const message = `message ${number} of incident ${incident} has been sent already`;
    draft.refuse(
      'ecall/incident',
      message,
      'leave out --message-number to take the next',
      'messageNumber',
    );
  }
}

function referencesOf(incidents: Incidents, incident: string): string {
  return [...incidents.alerts(incident)]
    .filter(({ outcome }) => mayHaveArrived(outcome))
    .map(({ alert }) => [alert.text('sender'), alert.identifier, alert.text('sent')].join(','))
    .reverse()
    .join(' ');
}

export function buildUpdate(input: BuildInput): Message {
  requireStatedCallType(input);
  const ready = readyAlert('update', input);
  if (ready) return ready;

  const incidents = new Incidents(input);
  const call = gatherCall(UPDATE_MODEL, input);
  const incident = chooseIncident(call, incidents, input);
  const [last] = incidents.alerts(incident);
  const earlier = last && readEarlier(last.alert);
  if (earlier) carryOver(call.fields, earlier, input.overrides);
  if (!textAt(call.fields, 'sid')) throw unknownIncident(incident, call);

  const draft = new Draft(
    UPDATE_MODEL,
    input,
    call,
    earlier && vehicleLeft(earlier, input.overrides),
  );
  const [uid, sid] = [draft.text('uid') ?? uidOfMsd(draft.msd), draft.text('sid')];
  if (!uid || !sid) throw unknownIncident(incident, call);
  checkHistory(draft, incidents, incident, earlier !== undefined);
  if (earlier) checkSameCall(draft, earlier, incident, input.production);
  if (earlier?.hadOwnTsd && input.flags.tsd === undefined) {
    const message = "the last message had your own TSD, and this one has emsctl's";
    draft.warn('ecall/tsd', message, 'give --tsd again: the old one would repeat old data');
  }
  const oasis = input.settings.text('capForm') === 'oasis';
  const references = oasis
    ? (draft.text('references') ?? referencesOf(incidents, incident))
    : undefined;
  if (references === '') {
    const hint = 'give them: --set references=SENDER,IDENTIFIER,SENT';
    draft.warn('cap/no-references', 'this Update refers to no earlier message', hint);
  }
  const effective = timeOf(draft.msd) ?? earlier?.effective ?? input.reading.now;
  return draft.finish({ msgType: 'Update', effective, references }, (take) => {
    const number = Number(draft.text('messageNumber') ?? incidents.nextNumber(incident, take));
    return { incident, number, uid, sid };
  });
}
