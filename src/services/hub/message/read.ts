import type { Document } from '../../../codecs/document.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error, type Finding } from '../../../core/findings.js';
import type { Models } from '../models/models.js';
import type { HubMessage } from './message.js';
import { readJsonMessage } from './read-json.js';
import { readXmlMessage } from './xml.js';

export interface ReadMessage {
  message: HubMessage;
  /** What is wrong with its frame. `checkMessage` finds what is wrong with its values. */
  findings: Finding[];
}

/** Reads a file as a hub message. `useCase` names the model of JSON that has no root key. */
export function readMessage(document: Document, models: Models, useCase?: string): ReadMessage {
  const findings: Finding[] = [];
  if (document.format === 'xml') {
    return { message: readXmlMessage(document.root, models, findings), findings };
  }
  if (document.format === 'text' || document.format === 'binary') {
    const hint =
      'a hub message is a JSON object or XML; see one with: emsctl template show hub/ping';
    const text = `${document.name} is neither a JSON object nor XML`;
    throw new InvalidInputError(error('hub/schema', text, { hint }));
  }
  const key = useCase === undefined ? undefined : models.useCaseNamed(useCase).key;
  return { message: readJsonMessage(document.value, models, findings, key), findings };
}
