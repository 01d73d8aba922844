import { error, type Finding } from '../../../core/findings.js';
import { valueMap, type ValueMap } from '../../../core/value.js';
import { listOf, nearest, quote } from '../../../core/words.js';
import { HEADER_KEYS } from '../models/built-in.js';
import { ADD_A_PACK, type Models } from '../models/models.js';
import type { Content } from './message.js';

const isHeaderKey = (key: string): boolean => HEADER_KEYS.includes(key);

/** The root key that a message's use case has, or most likely was meant to have. */
export function chooseUseCase(
  keys: readonly string[],
  models: Models,
): { given: string; meant?: string } | undefined {
  const exact = keys.find((key) => models.keys.includes(key));
  if (exact !== undefined) return { given: exact, meant: exact };
  const absent = HEADER_KEYS.filter((key) => !keys.includes(key));
  const [given, second] = keys.filter((key) => !isHeaderKey(key) && !nearest(key, absent));
  if (given === undefined || second !== undefined) return undefined;
  return { given, meant: nearest(given, models.keys) };
}

function noUseCase(message: ValueMap, models: Models): Finding {
  return error('hub/use-case', 'the message names no use case', {
    place: message.place,
    hint: models.packName
      ? 'put the content under its root key, such as createCaseHealth, or give --use-case RS-EDA'
      : 'put the content under its root key, such as createCaseHealth or customContent',
  });
}

/** Parts the keys of a `message` into its header and its one use case. */
export function contentOf(message: ValueMap, models: Models, findings: Finding[]): Content {
  const keys = [...message.entries.keys()];
  const chosen = chooseUseCase(keys, models);
  if (!chosen || (!chosen.meant && message.entries.get(chosen.given)?.type !== 'map')) {
    findings.push(noUseCase(message, models));
    return { header: message };
  }
  const { given, meant } = chosen;
  const place = message.keyPlaces?.get(given);
  const rivals = keys.filter((key) => key !== given && models.keys.includes(key));
  if (rivals.length > 0) {
    const text = `the message has several use cases: ${listOf([given, ...rivals], 'and')}`;
    const at = message.keyPlaces?.get(rivals[0] ?? '');
    findings.push(error('hub/use-case', text, { place: at, hint: 'send each by itself' }));
  } else if (given === 'distributionElement') {
    const hint = "put the header's keys directly in message, with a use case beside them";
    findings.push(error('hub/unloadable', 'the hub cannot load a header alone', { place, hint }));
  } else if (meant !== given && (meant || models.packName)) {
    const where = models.packName ? ` of the pack ${models.packName}` : '';
    const otherwise = models.packName ? '' : ` If it is a newer one, ${ADD_A_PACK}`;
    const hint = meant
      ? `did you mean ${meant}?${otherwise}`
      : `see them with: emsctl hub schemas list ${models.packName}`;
    findings.push(error('hub/use-case', `${quote(given)} is no use case${where}`, { place, hint }));
  }
  const header = valueMap([], message.place);
  header.keyPlaces = message.keyPlaces;
  for (const [key, value] of message.entries) {
    if (key !== given && !rivals.includes(key)) header.entries.set(key, value);
  }
  return { header, useCase: models.useCase(given), body: message.entries.get(given) };
}

/** The `message` object of a content, as it goes on the wire. */
export function messageOf({ header, useCase, body }: Content): ValueMap {
  const message = valueMap(header.entries);
  if (useCase && body) message.entries.set(useCase.key, body);
  return message;
}
