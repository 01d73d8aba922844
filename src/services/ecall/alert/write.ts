import { CAP_NAMESPACE } from '../../../codecs/cap/elements.js';
import { itemsOf, WRAPPERS } from '../../../codecs/cap/paths.js';
import { formatPoint, trackOf } from '../../../codecs/msd/meaning.js';
import { toHex, type Msd } from '../../../codecs/msd/model.js';
import { msdToXml } from '../../../codecs/msd/xml.js';
import { namespace } from '../../../codecs/xml/build.js';
import { childrenNamed, isElement, type XmlElement } from '../../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../../codecs/xml/write.js';
import { formatWithOffset } from '../../../core/time.js';
import { ROMANIAN_ZONE } from '../vehicle/fields.js';
import {
  headlineOf,
  MSD_RESOURCE,
  PARAMETERS,
  parametersOfMsd,
  PROFILE_CODE,
  PSAP_ADDRESS,
  statusOf,
  TSD_RESOURCE,
  type CapForm,
  type Conventions,
  type Parameter,
} from './profile.js';

export const OWN_TSD_NAMESPACE = 'urn:emsctl:ecall:tsd:1';

const cap = namespace('', CAP_NAMESPACE);
const own = namespace('', OWN_TSD_NAMESPACE);

/** What the TPSP adds to the vehicle's data. */
export interface CallDetails {
  sender: string;
  operator?: string;
  category: string;
  event: string;
  severity: string;
  certainty: string;
  area?: string;
  callbackNumber?: string;
  vehiclePhone?: string;
  additionalData?: string;
  notes?: string;
}

export interface Identity {
  incident: string;
  number: number;
  uid: string;
  sid: string;
}

export interface AlertContent extends CallDetails, Identity {
  msgType: 'Alert' | 'Update';
  sent: Date;
  effective: Date;
  msd: Msd;
  /** The MSD in unaligned PER, with anything of a later edition that the vehicle put in it. */
  msdBytes: Buffer;
  /** The TPSP's own TSD. Without one, emsctl writes its own. */
  tsd?: Buffer;
  references?: string;
}

const asBytes = (root: XmlElement): Buffer => Buffer.from(XML_DECLARATION + writeXml(root));

/** No layout of the TSD is public, so this one is emsctl's, and is not that of EN 16102. */
function ownTsd(content: AlertContent): XmlElement {
  const names = ['uid', 'sid', 'sender', 'operator', 'callbackNumber', 'vehiclePhone'] as const;
  return own(
    'tsd',
    [...names, 'area' as const, 'notes' as const].map((name) =>
      content[name] ? own(name, content[name]) : undefined,
    ),
    own('msdHex', toHex(content.msdBytes)),
  );
}

function resource(description: string, bytes: Buffer): XmlElement {
  return cap(
    'resource',
    cap('resourceDesc', description),
    cap('mimeType', 'text/xml'),
    cap('derefUri', bytes.toString('base64')),
  );
}

export function alertToXml(
  content: AlertContent,
  conventions: Conventions,
  form: CapForm,
): XmlElement {
  const { msd } = content;
  const { position } = trackOf(msd);
  const oasis = form === 'oasis';
  const values: Partial<Record<Parameter, string>> = {
    ...parametersOfMsd(msd, conventions),
    TPS_ECALL_UID: content.uid,
    TPS_ECALL_SID: content.sid,
    TPSP_CALLBACK_NUM: content.callbackNumber,
    VEH_PHONE_NUM: content.vehiclePhone,
    ADDITIONAL_DATA: content.additionalData,
  };
  const parameters = PARAMETERS.map((name) =>
    cap('parameter', cap('valueName', name), cap('value', values[name])),
  );
  const resources = [
    resource(MSD_RESOURCE, asBytes(msdToXml(msd))),
    resource(TSD_RESOURCE, content.tsd ?? asBytes(ownTsd(content))),
  ];
  // The profile wants the element even when it is blank, which CAP itself forbids.
  const circle = position ? cap('circle', `${formatPoint(position)} 0`) : !oasis && cap('circle');
  return cap(
    'alert',
    cap('identifier', `${content.incident}-${content.number}`),
    cap('sender', content.sender),
    cap('sent', formatWithOffset(content.sent, ROMANIAN_ZONE)),
    cap('status', statusOf(msd)),
    cap('msgType', content.msgType),
    cap('source', content.operator),
    cap('scope', 'Private'),
    cap('addresses', oasis ? `"${PSAP_ADDRESS}"` : PSAP_ADDRESS),
    cap('code', PROFILE_CODE),
    oasis && content.references ? cap('references', content.references) : undefined,
    cap(
      'info',
      cap('language', 'en-US'),
      cap('category', content.category),
      cap('event', content.event),
      cap('urgency', 'Immediate'),
      cap('severity', content.severity),
      cap('certainty', content.certainty),
      cap('effective', formatWithOffset(content.effective, ROMANIAN_ZONE)),
      cap('headline', headlineOf(content.event, msd)),
      oasis
        ? [parameters, resources]
        : [cap('parameters', parameters), cap('resources', resources)],
      cap('area', cap('areaDesc', content.area), circle),
    ),
  );
}

/** Adds or removes the two wrappers of a ready alert, in place. Nothing else changes. */
export function changeForm(alert: XmlElement, form: CapForm): void {
  for (const info of childrenNamed(alert, 'info')) {
    for (const [wrapper, item] of WRAPPERS) {
      const items = itemsOf(info, item as 'parameter' | 'resource');
      const isAffected = (node: XmlElement['children'][number]): boolean =>
        isElement(node) && (node.local === wrapper || node.local === item);
      const start = info.children.findIndex(isAffected);
      if (start < 0) continue;
      const holder = form === 'oasis' ? info : namespace(info.prefix, info.uri)(wrapper, items);
      for (const each of items) each.parent = holder;
      const others = info.children.filter((node) => !isAffected(node));
      const placed = holder === info ? items : [holder];
      info.children = [...others.slice(0, start), ...placed, ...others.slice(start)];
    }
  }
}

export function writeAlert(alert: XmlElement): string {
  return `${XML_DECLARATION}\n${writeXml(alert, { indent: true })}`;
}

function dropLayout(element: XmlElement): void {
  if (!element.children.some(isElement)) return;
  element.children = element.children.filter((node) => typeof node !== 'string' || /\S/.test(node));
  element.children.filter(isElement).forEach(dropLayout);
}

/** Without indentation and comments: an older WCF takes strings of 8192 characters at most. */
export function writeCompact(alert: XmlElement): string {
  dropLayout(alert);
  return XML_DECLARATION + writeXml(alert);
}
