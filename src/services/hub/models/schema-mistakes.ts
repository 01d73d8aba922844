import { Ajv } from 'ajv';
import type { Schema } from './compile.js';

/** The first breach of JSON Schema itself in each file. A misspelt rule would check nothing. */
export function schemaMistakes(files: ReadonlyMap<string, Schema>): string[] {
  const ajv = new Ajv({ strict: false, logger: false });
  return [...files].flatMap(([file, schema]) => {
    // The files spell their draft's address in several ways, and all mean draft 7.
    if (ajv.validateSchema({ ...schema, $schema: undefined })) return [];
    const [first] = ajv.errors ?? [];
    return [`${file}: ${first?.instancePath} ${first?.message}`];
  });
}
