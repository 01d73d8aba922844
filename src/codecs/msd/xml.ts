import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import type { Place } from '../../core/source.js';
import { scalar, type Json, type Value } from '../../core/value.js';
import { unqualified, type Content } from '../xml/build.js';
import { childElements, placeOfName, placeOfText, textOf, type XmlElement } from '../xml/tree.js';
import type { Msd } from './model.js';
import { msdFromValue, msdToValue } from './value.js';

const MSD_ROOT = 'ECallMessage';

function contentOf(name: string, value: Json, version: number): Content {
  if (typeof value === 'boolean') return unqualified(String(value));
  if (typeof value !== 'object' || value === null) {
    return name === 'vehicleType' ? unqualified(String(value)) : String(value);
  }
  const children = Object.entries(value)
    .filter(([, inner]) => name !== 'vehiclePropulsionStorageType' || inner === true)
    .map(([key, inner]) => unqualified(key, contentOf(key, inner, version)));
  return name === 'msd' && version > 1 ? unqualified('MSDMessage', children) : children;
}

/** The XML encoding (XER) of an MSD, with the false propulsion flags left out. */
export function msdToXml(msd: Msd): XmlElement {
  return unqualified(MSD_ROOT, contentOf(MSD_ROOT, msdToValue(msd), msd.version));
}

const NAMED_BY_CHILD = /^(true|false)$/;

function valueOf(element: XmlElement): Value {
  const children = childElements(element);
  const [first] = children;
  if (!first) return scalar(textOf(element), placeOfText(element));
  if (children.length === 1) {
    if (first.local === 'MSDMessage' && element.local === 'msd') return valueOf(first);
    const names = element.local === 'vehicleType' || NAMED_BY_CHILD.test(first.local);
    if (names && first.children.length === 0) return scalar(first.local, placeOfName(first));
  }
  const entries = new Map<string, Value>();
  const keyPlaces = new Map<string, Place>();
  for (const child of children) {
    const place = placeOfName(child);
    if (entries.has(child.local)) {
      const details = { path: child.local, place, hint: 'keep one of them' };
      throw new InvalidInputError(error('msd/schema', `${child.local} appears twice`, details));
    }
    entries.set(child.local, valueOf(child));
    if (place) keyPlaces.set(child.local, place);
  }
  return { type: 'map', entries, keyPlaces, place: placeOfName(element) };
}

/** Reads an MSD in XML. Throws an InvalidInputError. */
export function msdFromXml(root: XmlElement): Msd {
  if (root.local !== MSD_ROOT) {
    const details = { place: placeOfName(root), hint: `its root must be ${MSD_ROOT}` };
    throw new InvalidInputError(error('msd/schema', `${root.local} is not an MSD`, details));
  }
  return msdFromValue(valueOf(root));
}
