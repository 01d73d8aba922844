import { fieldsFromXml, type FieldsFromXml } from '../../codecs/xml/fields.js';
import { placeOfName, type XmlElement } from '../../codecs/xml/tree.js';
import type { Model } from '../../core/fields/model.js';
import { error, type Finding } from '../../core/findings.js';
import type { ValueMap } from '../../core/value.js';
import { OPERATION_NAMES, REQUESTS, type OperationName } from './model.js';
import { checkRequest } from './rules.js';
import { SMUREG_NAMESPACE } from './wire.js';

export function operationOfElement({ local }: XmlElement): OperationName | undefined {
  return OPERATION_NAMES.find((name) => REQUESTS[name].name === local);
}

export function readWire(model: Model, root: XmlElement): FieldsFromXml {
  const read = fieldsFromXml(model, root);
  if (root.uri !== SMUREG_NAMESPACE) {
    const details = { place: placeOfName(root), hint: `its namespace must be ${SMUREG_NAMESPACE}` };
    read.findings.unshift(
      error('smureg/schema', `${root.local} is in the wrong namespace`, details),
    );
  }
  return read;
}

/** A wire request's values, judged as the service would. */
export function judgeWireRequest(
  model: Model,
  root: XmlElement,
): { value: ValueMap; findings: Finding[] } {
  const { value, findings, misplaced } = readWire(model, root);
  return { value, findings: [...findings, ...misplaced, ...checkRequest(model, value, false)] };
}
