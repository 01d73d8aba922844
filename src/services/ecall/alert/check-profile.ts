import type { Notes } from '../../../codecs/cap/paths.js';
import { centreOf } from '../../../codecs/cap/shapes.js';
import {
  child,
  childAt,
  childrenNamed,
  childText,
  textOf,
  type XmlElement,
} from '../../../codecs/xml/tree.js';
import { listOf, quote } from '../../../core/words.js';
import {
  CATEGORIES,
  CERTAINTIES,
  MSD_RESOURCE,
  PROFILE_CODE,
  PSAP_ADDRESS,
  TSD_RESOURCE,
} from './profile.js';
import type { AlertView } from './read.js';

/** The elements that CAP leaves optional or open, with the values the profile allows, if any. */
const NARROWED: readonly (readonly [path: string[], allowed?: readonly string[]])[] = [
  [['status'], ['Actual', 'Test']],
  [['msgType'], ['Alert', 'Update']],
  [['source']],
  [['scope'], ['Private']],
  [['addresses'], [PSAP_ADDRESS, `"${PSAP_ADDRESS}"`]],
  [['code'], [PROFILE_CODE]],
  [['info']],
  [['info', 'language'], ['en-US']],
  [['info', 'category'], CATEGORIES],
  [['info', 'urgency'], ['Immediate']],
  [['info', 'certainty'], CERTAINTIES],
  [['info', 'effective']],
  [['info', 'headline']],
  [['info', 'area']],
];

const AREA_OF_ROMANIA = { south: 43.5, north: 48.4, west: 20.1, east: 29.9 };

function checkElements({ root }: AlertView, notes: Notes): void {
  for (const [path, allowed] of NARROWED) {
    const name = path.at(-1) ?? '';
    const parent = path.length > 1 ? child(root, 'info') : root;
    const element = child(parent, name);
    if (!parent) continue;
    if (!element) {
      const hint = 'the Romanian profile wants every one of its elements, if need be blank';
      notes.missing('ecall/profile', parent, name, hint);
    } else if (allowed && !allowed.includes(textOf(element).trim())) {
      const message = `the Romanian profile does not allow ${quote(textOf(element))} as ${name}`;
      const hint = `write ${listOf(allowed.filter((text) => !text.startsWith('"')))}`;
      notes.error('ecall/profile', element, message, hint);
    }
  }
  const second = childrenNamed(root, 'info')[1];
  if (second) notes.error('ecall/profile', second, 'an eCall has one info', 'keep one of them');
}

function checkIdentifier(alert: AlertView, notes: Notes): void {
  const element = child(alert.root, 'identifier');
  const number = alert.numbering?.number;
  const msgType = alert.text('msgType');
  if (!element) return;
  const refuse = (message: string, hint: string): void =>
    notes.error('ecall/identifier', element, message, hint);
  if (!number) {
    const hint = 'write the incident number, a hyphen and the message number: 10029-1';
    refuse(`identifier cannot be ${quote(alert.identifier)}`, hint);
  } else if (msgType === 'Update' && number === 1) {
    refuse('an update cannot be message 1', 'the insert is 1, and updates count from 2');
  } else if (msgType === 'Alert' && number > 1) {
    const hint = 'the insert is 1; later messages have the msgType Update';
    notes.warn('ecall/identifier', element, `this insert is message ${number}`, hint);
  }
}

function checkHeadline({ info }: AlertView, notes: Notes): void {
  const [event, headline] = [child(info, 'event'), child(info, 'headline')];
  if (event && textOf(event).trim() === '') {
    notes.error('ecall/profile', event, 'event is blank', 'name it, as in Transport accident');
  } else if (event && headline) {
    const start = `${textOf(event).trim()}-eCall-`;
    if (textOf(headline).trim().startsWith(start)) return;
    const hint = "it is the event, -eCall- and the MSD's vehicle type";
    notes.warn('ecall/headline', headline, `headline does not start with ${quote(start)}`, hint);
  }
}

function checkResources(alert: AlertView, notes: Notes): void {
  for (const description of [MSD_RESOURCE, TSD_RESOURCE]) {
    const resource = alert.resource(description);
    const content = child(resource, 'derefUri');
    const encoded = content ? textOf(content).trim() : '';
    if (!resource) {
      const message = `the resource ${quote(description)} is missing`;
      const hint = 'the Romanian profile wants both the MSD and the TSD';
      notes.error('ecall/resource', child(alert.info, 'resources') ?? alert.root, message, hint);
    } else if (!content || encoded === '') {
      const hint = 'put its XML in derefUri, in base64';
      notes.error('ecall/resource', content ?? resource, `${description} has no content`, hint);
    } else if (encoded.endsWith('...')) {
      const hint = 'this is filler, as in the published examples: put the whole base64 here';
      notes.warn('ecall/resource', content, `${description} is cut off`, hint);
    } else if (!alert.content(description)) {
      const hint = 'encode the whole XML document in base64';
      notes.error('ecall/resource', content, `${description} is not base64`, hint);
    }
    const mimeType = child(resource, 'mimeType');
    if (mimeType && childText(resource, 'mimeType') !== 'text/xml') {
      notes.error('ecall/resource', mimeType, `${description} is not text/xml`, 'write text/xml');
    }
  }
}

function inRomania(latitude: number, longitude: number): boolean {
  const { south, north, west, east } = AREA_OF_ROMANIA;
  return latitude >= south && latitude <= north && longitude >= west && longitude <= east;
}

function checkPlace(area: XmlElement, notes: Notes): void {
  const circle = child(area, 'circle');
  const text = circle ? textOf(circle).trim() : '';
  const centre = centreOf(text);
  if (!circle || text === '') {
    const hint = 'say where it is in areaDesc (--area), and in the voice call';
    notes.warn('ecall/no-position', circle ?? area, 'the alert has no position', hint);
  } else if (!centre) {
    const hint = 'write latitude,longitude, a space and the radius: 44.42315341,26.98476538 0';
    notes.error('cap/circle', circle, `circle cannot be ${quote(text)}`, hint);
  } else if (centre.latitude === 0 && centre.longitude === 0) {
    const hint = 'leave it blank when the position is unknown';
    notes.error('ecall/position', circle, '0,0 means unknown, and reads as a place at sea', hint);
  } else if (!inRomania(centre.latitude, centre.longitude)) {
    const hint = inRomania(centre.longitude, centre.latitude)
      ? 'latitude and longitude look swapped: the latitude comes first'
      : "this PSAP serves Romania: check that it is the right country's";
    notes.warn('ecall/position', circle, 'the position is outside Romania', hint);
  }
}

/** What the Romanian profile asks beyond CAP, its parameters aside. */
export function checkProfile(alert: AlertView, notes: Notes): void {
  checkElements(alert, notes);
  checkIdentifier(alert, notes);
  if (!alert.info) return;
  checkHeadline(alert, notes);
  checkResources(alert, notes);
  const area = childAt(alert.info, 'area');
  if (area) checkPlace(area, notes);
}
