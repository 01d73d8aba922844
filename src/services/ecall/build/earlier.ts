import type { Msd } from '../../../codecs/msd/model.js';
import { tryParseXml } from '../../../codecs/xml/parse.js';
import { child, childText, textOf } from '../../../codecs/xml/tree.js';
import { resolvePath } from '../../../core/fields/names.js';
import { parseXsDateTime } from '../../../core/time.js';
import { scalar, type ValueMap } from '../../../core/value.js';
import type { Override } from '../../service.js';
import { TSD_RESOURCE } from '../alert/profile.js';
import type { AlertView } from '../alert/read.js';
import { OWN_TSD_NAMESPACE } from '../alert/write.js';
import { UPDATE_MODEL } from '../model.js';
import { unknownValueOf } from '../vehicle/compose.js';

/** What an update takes over from the incident's last message. */
export interface Earlier {
  fields: Record<string, string | undefined>;
  vehicle?: { msd: Msd; bytes?: Buffer };
  /** As the alert states them, also when its MSD cannot be read. */
  vin?: string;
  status?: string;
  effective?: Date;
  /** Whether its TSD came from the TPSP, not from emsctl. */
  hadOwnTsd: boolean;
}

export function readEarlier(alert: AlertView): Earlier {
  const tsdBytes = alert.content(TSD_RESOURCE);
  const root = tryParseXml(tsdBytes?.toString('utf8') ?? '');
  const tsd = root?.uri === OWN_TSD_NAMESPACE ? root : undefined;
  const [msd, hex] = [alert.embeddedMsd()?.msd, childText(tsd, 'msdHex')];
  const notes = child(tsd, 'notes');
  return {
    fields: {
      sender: alert.text('sender'),
      operator: alert.text('source'),
      ...Object.fromEntries(
        ['category', 'event', 'severity', 'certainty'].map((name) => [
          name,
          alert.text('info', name),
        ]),
      ),
      area: alert.text('info', 'area', 'areaDesc'),
      callbackNumber: alert.value('TPSP_CALLBACK_NUM'),
      vehiclePhone: alert.value('VEH_PHONE_NUM'),
      additionalData: alert.value('ADDITIONAL_DATA'),
      uid: alert.value('TPS_ECALL_UID'),
      sid: alert.value('TPS_ECALL_SID'),
      notes: notes && textOf(notes),
    },
    vehicle: msd && { msd, bytes: hex ? Buffer.from(hex, 'hex') : undefined },
    vin: alert.value('VIN'),
    status: alert.text('status'),
    effective: parseXsDateTime(alert.text('info', 'effective') ?? '')?.instant,
    hadOwnTsd: tsdBytes !== undefined && !tsd,
  };
}

/** The earlier MSD without what an empty flag takes back. */
export function vehicleLeft(
  { vehicle }: Earlier,
  overrides: readonly Override[],
): Earlier['vehicle'] {
  const unknown = overrides
    .filter(({ text }) => text === '')
    .flatMap(
      ({ path }) => unknownValueOf(String(resolvePath(UPDATE_MODEL.fields, path)?.[0])) ?? [],
    );
  if (!vehicle || unknown.length === 0) return vehicle;
  return { msd: unknown.reduce<Msd>((msd, values) => ({ ...msd, ...values }), vehicle.msd) };
}

/** Fills in what no template, file or flag gives. The incident's own values beat the profile's. */
export function carryOver(
  fields: ValueMap,
  earlier: Earlier,
  overrides: readonly Override[],
): void {
  const flagged = overrides.map(({ path }) => resolvePath(UPDATE_MODEL.fields, path)?.[0]);
  for (const [name, text] of Object.entries(earlier.fields)) {
    if (text && !flagged.includes(name) && !fields.entries.get(name)?.place) {
      fields.entries.set(name, scalar(text));
    }
  }
}
