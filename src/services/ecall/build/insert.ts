import { timeOf } from '../../../codecs/msd/meaning.js';
import { UNKNOWN_VIN } from '../../../codecs/msd/model.js';
import type { Message } from '../../../core/message.js';
import type { BuildInput } from '../../service.js';
import { uidOf } from '../alert/profile.js';
import { Incidents, mayHaveArrived } from '../incidents.js';
import { INSERT_MODEL } from '../model.js';
import { Draft } from './draft.js';
import { gatherCall } from './gather-call.js';
import { requireStatedCallType } from './message.js';
import { readyAlert } from './ready.js';

function checkIsNew(draft: Draft, incidents: Incidents, uid: string): void {
  const given = draft.text('incident');
  const twin = draft.msd.vin === UNKNOWN_VIN ? undefined : incidents.withUid(uid);
  const update = (incident: string): string =>
    `to add to it: emsctl ecall update --incident ${incident}`;
  if (given !== undefined && incidents.outcomeOf(given, 1) === 'accepted') {
    draft.refuse(
      'ecall/incident',
      `incident ${given} has been inserted already`,
      update(given),
      'incident',
    );
  } else if (twin !== undefined && mayHaveArrived(incidents.outcomeOf(twin, 1))) {
    const message = `this call (the same VIN and time) was sent before, as incident ${twin}`;
    draft.warn('ecall/incident', message, update(twin));
  }
}

export function buildInsert(input: BuildInput): Message {
  requireStatedCallType(input);
  const ready = readyAlert('insert', input);
  if (ready) return ready;

  const draft = new Draft(INSERT_MODEL, input, gatherCall(INSERT_MODEL, input));
  const incidents = new Incidents(input);
  // Without a time from the vehicle, the operator's document asks for the time of receipt.
  const effective = timeOf(draft.msd) ?? input.reading.now;
  const uid = draft.text('uid') ?? uidOf(draft.msd.vin, effective);
  const givenSid = draft.text('sid');
  const code = givenSid ? '' : draft.identity('tpspCode', '--tpsp-code').toUpperCase();
  checkIsNew(draft, incidents, uid);
  return draft.finish({ msgType: 'Alert', effective }, (take) => {
    const incident = draft.text('incident') ?? incidents.newIncident(input.random, take);
    const sid = givenSid ?? incidents.newSid(code, incident, input.random, take);
    return { incident, number: 1, uid, sid };
  });
}
