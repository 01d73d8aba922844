import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import { errorMessage, UsageError } from '../../../core/errors.js';
import { error, type Finding } from '../../../core/findings.js';
import { joinPath, parsePath, toJson, valueAt, type Value } from '../../../core/value.js';
import type { Schema } from './compile.js';
import { regExpOf } from './patterns.js';

const regExp = Object.assign((pattern: string) => regExpOf(pattern), { code: 'regExpOf' });

function findingOf(problem: ErrorObject, value: Value, root: string): Finding {
  const below = problem.instancePath.replaceAll('/', '.');
  const path = parsePath(below).reduce<string>(joinPath, root);
  const hint = `the rule is ${problem.schemaPath} in the model's schema`;
  const place = valueAt(value, below)?.place;
  return error('hub/schema', `${path} ${problem.message}`, { path, place, hint });
}

/** ajv's verdict, for a model with rules that a Shape cannot hold. No published one has any. */
export function furtherRules(
  file: string,
  files: ReadonlyMap<string, Schema>,
): (value: Value, path: string) => Finding[] {
  const ajv = new Ajv({ strict: false, validateSchema: false, logger: false, code: { regExp } });
  addFormats(ajv);
  let validate: ValidateFunction;
  try {
    // The published files all claim the same $id, and refer to each other by file name.
    for (const [name, schema] of files) ajv.addSchema({ ...schema, $id: undefined }, name);
    validate = ajv.compile({ $ref: file });
  } catch (thrown) {
    throw new UsageError(`the schema ${file} cannot be compiled: ${errorMessage(thrown)}`);
  }
  return (value, path) => {
    // The last error is the outermost: "must match exactly one", not each branch's complaint.
    const problem = validate(toJson(value)) ? undefined : validate.errors?.at(-1);
    return problem ? [findingOf(problem, value, path)] : [];
  };
}
