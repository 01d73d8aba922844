import type { Document } from '../codecs/document.js';
import { placeOfName } from '../codecs/xml/tree.js';
import { InvalidInputError, UsageError } from '../core/errors.js';
import { error } from '../core/findings.js';
import { didYouMean, listOf, quote } from '../core/words.js';
import { SERVICES } from './registry.js';
import type { Kind, Service } from './service.js';

export interface ServiceKind {
  service: Service;
  kind: Kind;
}

const KINDS: readonly ServiceKind[] = SERVICES.flatMap((service) =>
  service.kinds.map((kind) => ({ service, kind })),
);

export const KIND_NAMES = [...new Set(KINDS.map(({ kind }) => kind.name))];

/** The kind that `--as` names. */
export function kindNamed(name: string): ServiceKind {
  const found = KINDS.find(({ kind }) => kind.name === name.toLowerCase());
  if (found) return found;
  const hint = didYouMean(name, KIND_NAMES) ?? `write ${listOf(KIND_NAMES)}`;
  throw new UsageError(`--as cannot be ${quote(name)}`, hint);
}

export function detectKind(document: Document): ServiceKind {
  const found = KINDS.find(({ kind }) => kind.matches(document));
  if (found) return found;
  const xml = document.format === 'xml' ? document.payload : undefined;
  const what = xml ? `the element ${xml.local}` : `this ${document.format} content`;
  throw new InvalidInputError(
    error('input/unknown-kind', `${what} is no message that emsctl knows`, {
      place: xml && placeOfName(xml),
      hint: `to learn what it lacks, name its kind with --as: ${listOf(KIND_NAMES)}`,
    }),
  );
}
