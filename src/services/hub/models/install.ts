import { attribute } from '../../../codecs/xml/tree.js';
import { tryParseXml } from '../../../codecs/xml/parse.js';
import { UsageError } from '../../../core/errors.js';
import type { PackedModel, PackedUseCase, PackIndex } from '../../../store/schema-packs.js';
import { CURRENT_NAMESPACE } from '../vocabulary.js';
import { compileSchema, isSchema, schemaAt, type Schema } from './compile.js';
import { usualNamespace } from './models.js';
import { schemaMistakes } from './schema-mistakes.js';
import { FULL_SCHEMA, type PackSource } from './sources.js';

export interface CompiledPack {
  index: PackIndex;
  models: Map<string, PackedModel>;
  /** The XSDs that were not there, so that their XML namespaces are assumed. */
  missingXsds: string[];
  /** Where a schema is itself wrong. */
  mistakes: string[];
}

const HEADER_FILE = 'RC-DE.schema.json';
const SCHEMA_FILE = /^\w[\w.-]*\.json$/;

function referencedFiles(node: unknown, into = new Set<string>()): Set<string> {
  if (typeof node !== 'object' || node === null) return into;
  for (const [key, child] of Object.entries(node)) {
    const file = key === '$ref' && typeof child === 'string' ? child.split('#')[0] : undefined;
    if (file && SCHEMA_FILE.test(file)) into.add(file);
    else referencedFiles(child, into);
  }
  return into;
}

async function readSchema(source: PackSource, file: string): Promise<Schema> {
  const text = await source.read(file);
  if (text === undefined) {
    throw new UsageError(
      `${source.origin} has no ${file}`,
      "give ANS's SAMU-Hub-Modeles repository, its json-schema folder, or a tag such as 3.4.1",
    );
  }
  try {
    const schema: unknown = JSON.parse(text);
    if (isSchema(schema)) return schema;
  } catch {
    // Reported below, like any other file that is no schema.
  }
  throw new UsageError(`${file} in ${source.origin} is not a JSON Schema`, 'get it again');
}

/** A schema and all that it refers to, by file name, itself first. */
async function readSchemas(source: PackSource, first: string): Promise<Map<string, Schema>> {
  const files = new Map<string, Schema>();
  for (let wanted = [first]; wanted.length > 0;) {
    const schemas = await Promise.all(wanted.map((file) => readSchema(source, file)));
    wanted.forEach((file, index) => files.set(file, schemas[index] as Schema));
    wanted = [...referencedFiles(schemas)].filter((file) => !files.has(file));
  }
  return files;
}

/** Each branch of the full schema names a root key and its file; `allOf` adds the header. */
function branchesOf(full: Schema | undefined): { key: string; file: string; header: boolean }[] {
  const branches = schemaAt(full, 'definitions', 'EmbeddedJsonContent')?.oneOf;
  return (Array.isArray(branches) ? branches : []).filter(isSchema).flatMap((branch) => {
    const header = Array.isArray(branch.allOf);
    return ((header ? branch.allOf : [branch]) as unknown[])
      .flatMap((part) =>
        Object.entries(schemaAt(part, 'properties', 'message', 'properties') ?? {}),
      )
      .map(([key, schema]) => ({ key, file: String(schemaAt(schema)?.$ref), header }))
      .filter(({ key, file }) => /^\w{1,100}$/.test(key) && SCHEMA_FILE.test(file))
      .filter(({ file }) => file !== HEADER_FILE);
  });
}

/** Reads a source's schemas and compiles each use case, once and for all later runs. */
export async function compilePack(source: PackSource, now: Date): Promise<CompiledPack> {
  const files = await readSchemas(source, FULL_SCHEMA);
  const branches = branchesOf(files.get(FULL_SCHEMA));
  if (branches.length === 0 || !files.has(HEADER_FILE)) {
    const hint = 'models from 1.3.0 on list them in definitions.EmbeddedJsonContent.oneOf';
    throw new UsageError(`${FULL_SCHEMA} in ${source.origin} lists no use case`, hint);
  }
  const missingXsds: string[] = [];
  const namespaceOf = async (name: string): Promise<string | undefined> => {
    const xsd = await source.read(`${name}.xsd`);
    const namespace = attribute(tryParseXml(xsd ?? ''), 'targetNamespace');
    if (namespace === undefined) missingXsds.push(`${name}.xsd`);
    return namespace;
  };
  const base = (await namespaceOf('RC-DE')) ?? CURRENT_NAMESPACE;
  const models = new Map<string, PackedModel>();
  const useCases = branches.map(async ({ key, file, header }): Promise<PackedUseCase> => {
    const name = file.replace(/(\.schema)?\.json$/, '');
    const { shape, complete } = compileSchema(file, files);
    const schemas = complete ? undefined : await readSchemas(source, file);
    if (schemas) (await import('./further-rules.js')).furtherRules(file, schemas);
    models.set(key, { version: 1, shape, schemas: schemas && [...schemas] });
    return { key, name, header, namespace: (await namespaceOf(name)) ?? usualNamespace(base, key) };
  });
  const stamp = files.get(HEADER_FILE)?.version;
  const index: PackIndex = {
    version: 1,
    source: source.origin,
    addedAt: now.toISOString(),
    stamp: typeof stamp === 'string' ? stamp : undefined,
    namespace: base,
    useCases: await Promise.all(useCases),
    header: { ...compileSchema(HEADER_FILE, files).shape, closed: true },
  };
  return { index, models, missingXsds, mistakes: schemaMistakes(files) };
}
