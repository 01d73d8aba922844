import { error, hasErrors, warning, type Finding } from '../../../core/findings.js';
import { textAt, valueAt, valueMap, type Value } from '../../../core/value.js';
import { quote } from '../../../core/words.js';
import { ENVELOPE, HEADER_KEYS } from '../models/built-in.js';
import { checkShape, meantBy } from '../models/check.js';
import { ADD_A_PACK, type Models, type UseCase } from '../models/models.js';
import { ERROR_NAMES, type ErrorNumber, type Format } from '../vocabulary.js';
import type { Content, HubMessage } from './message.js';

/** JSON Schema lets any key stand in `message`; the hub then fails to load it. XSD does not. */
function strayKeys(content: Content, keys: readonly string[], format: Format): Finding[] {
  const { header, useCase } = content;
  return keys.map((key) => {
    const hint = HEADER_KEYS.includes(key)
      ? `remove it: ${useCase?.key} goes without a header`
      : `remove it, or move it into ${useCase?.key}`;
    return error(
      format === 'json' ? 'hub/unloadable' : 'hub/schema',
      `the hub cannot load ${quote(key)} beside ${useCase?.key}`,
      { path: `header.${key}`, place: header.keyPlaces?.get(key), hint },
    );
  });
}

function checkHeader(content: Content, message: HubMessage, models: Models): Finding[] {
  const { header, useCase } = content;
  const keys = [...header.entries.keys()];
  if (!useCase?.header) return strayKeys(content, keys, message.format);
  const absent = HEADER_KEYS.filter((key) => !header.entries.has(key));
  const stray = keys.filter((key) => !HEADER_KEYS.includes(key) && !meantBy(key, absent));
  const findings = strayKeys(content, stray, message.format);
  if (keys.length > stray.length) {
    const own = [...header.entries].filter(([key]) => !stray.includes(key));
    const value = stray.length > 0 ? { ...header, entries: valueMap(own).entries } : header;
    return findings.concat(checkShape(value, models.header, 'header', message.format));
  }
  if (!message.envelope) return findings;
  const hint = `add ${HEADER_KEYS.join(', ')} beside ${useCase.key}; hub send does so for bare content`;
  const details = { path: 'header', place: header.place, hint };
  return [...findings, error('hub/schema', 'the message has no RC-DE header', details)];
}

function checkErrorCode(body: Value): Finding[] {
  const code = Number(textAt(body, 'errorCode.statusCode'));
  const name = textAt(body, 'errorCode.statusString') ?? '';
  const expected = ERROR_NAMES[code as ErrorNumber] as string | undefined;
  if (expected === name) return [];
  return [
    error('hub/unloadable', `the hub has no error ${code} named ${quote(name)}`, {
      path: 'error.errorCode',
      place: valueAt(body, 'errorCode.statusString')?.place,
      hint: expected
        ? `${code} is ${expected}`
        : `the codes are ${Object.keys(ERROR_NAMES).join(', ')}`,
    }),
  ];
}

/** The rules of the built-in use cases that no schema states. */
function checkMeaning({ key }: UseCase, body: Value, format: Format): Finding[] {
  if (key === 'error') return checkErrorCode(body);
  const details = { path: key, place: body.place };
  if (key === 'customContent' && format === 'xml' && body.type === 'map' && !body.entries.size) {
    const text = 'in XML, customContent needs at least one element';
    return [error('hub/schema', text, { ...details, hint: 'add any' })];
  }
  const refused = key === 'reference' && textAt(body, 'refused') === 'true';
  if (!refused || valueAt(body, 'errorDistributionID')) return [];
  const hint = 'add errorDistributionID; emsctl hub ack --refuse sends both messages';
  return [warning('hub/refusal', 'the refusal names no error that says why', { ...details, hint })];
}

async function checkBody(content: Content, format: Format, models: Models): Promise<Finding[]> {
  const { useCase, body } = content;
  if (!useCase || !body) return [];
  const { key, name, shape } = useCase;
  const findings = checkShape(body, shape ?? { type: 'object' }, key, format);
  if (hasErrors(findings) || (!shape && models.packName)) return findings;
  if (!shape) {
    const text = `the ${name} content was not checked: no schema pack is in use`;
    return [warning('hub/unchecked', text, { path: key, hint: ADD_A_PACK })];
  }
  const further = models.furtherRules(key);
  return findings.concat(
    further ? (await further)(body, key) : [],
    checkMeaning(useCase, body, format),
  );
}

/** What the hub's schemas, and its loading of a message, would refuse in the values. */
export async function checkMessage(message: HubMessage, models: Models): Promise<Finding[]> {
  const { envelope, format } = message;
  let findings = envelope ? checkShape(envelope, ENVELOPE[format], 'envelope', format) : [];
  for (const content of message.contents) {
    if (!content.useCase) continue;
    const body = await checkBody(content, format, models);
    findings = findings.concat(checkHeader(content, message, models), body);
  }
  return findings;
}
