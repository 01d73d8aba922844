import type { Shape } from '../../../codecs/edxl/shape.js';
import { UsageError } from '../../../core/errors.js';
import { MAX_DEPTH } from '../../../core/limits.js';
import { regExpOf } from './patterns.js';

export type Schema = Record<string, unknown>;

export interface Compiled {
  shape: Shape;
  /** False when the schema has rules that a Shape cannot hold, which ajv then has to check. */
  complete: boolean;
}

const STRICT_TIME = String.raw`^\d{4}-\d{2}-\d{2}T\d{2}:\d{2}:\d{2}[\-+]\d{2}:\d{2}$`;
const TYPES = ['object', 'array', 'string', 'number', 'integer', 'boolean'];
const LIMITS = ['minItems', 'maxItems', 'minLength', 'maxLength', 'minimum', 'maximum'] as const;
const BEYOND_SHAPES = (
  'allOf anyOf oneOf not if const contains dependencies patternProperties propertyNames ' +
  'minProperties maxProperties uniqueItems additionalItems multipleOf exclusiveMinimum ' +
  'exclusiveMaximum'
).split(' ');
const MOST_NODES = 50_000;

export function isSchema(value: unknown): value is Schema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function schemaAt(root: unknown, ...keys: string[]): Schema | undefined {
  const found = keys.reduce((at, key) => (isSchema(at) ? at[key] : undefined), root);
  return isSchema(found) ? found : undefined;
}

const isTextList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

class Compiler {
  complete = true;
  private nodes = 0;
  private readonly open: Schema[] = [];

  constructor(private readonly files: ReadonlyMap<string, Schema>) {}

  compile(schema: unknown, file: string): Shape {
    if (++this.nodes > MOST_NODES || this.open.length > MAX_DEPTH) {
      throw new UsageError(`${file} is too large or too deep to be one of the hub's models`);
    }
    if (!isSchema(schema) || this.open.includes(schema)) return this.beyond(schema !== true);
    this.open.push(schema);
    const shape =
      typeof schema.$ref === 'string' ? this.follow(schema.$ref, file) : this.own(schema, file);
    this.open.pop();
    return shape;
  }

  private beyond(really = true): Shape {
    if (really) this.complete = false;
    return {};
  }

  private follow(reference: string, file: string): Shape {
    const [name, pointer = ''] = reference.split('#');
    const target = schemaAt(this.files.get(name || file), ...pointer.split('/').slice(1));
    if (target) return this.compile(target, name || file);
    throw new UsageError(
      `${file} refers to ${reference}, which is not there`,
      'get it whole again',
    );
  }

  private own(schema: Schema, file: string): Shape {
    if (typeof schema.type !== 'string' || !TYPES.includes(schema.type)) return this.beyond();
    this.beyond(BEYOND_SHAPES.some((keyword) => keyword in schema));
    const shape: Shape = { type: schema.type as Shape['type'] };
    if (typeof schema.title === 'string') shape.title = schema.title;
    for (const limit of LIMITS) if (typeof schema[limit] === 'number') shape[limit] = schema[limit];
    if (shape.type === 'string') this.addTextRules(shape, schema, file);
    else this.beyond('enum' in schema);
    if (shape.type === 'array') shape.items = this.compile(schema.items ?? true, file);
    if (shape.type === 'object') this.addProperties(shape, schema, file);
    return shape;
  }

  private addTextRules(shape: Shape, schema: Schema, file: string): void {
    const { pattern, format } = schema;
    if (isTextList(schema.enum)) shape.enum = [...new Set(schema.enum)];
    else this.beyond('enum' in schema);
    if (format === 'date-time') shape.time = pattern === STRICT_TIME ? 'strict' : 'zoned';
    else this.beyond(format !== undefined);
    if (typeof pattern !== 'string' || shape.time === 'strict') return;
    try {
      regExpOf(pattern);
    } catch {
      throw new UsageError(`${file} has a pattern that cannot be read: ${pattern}`);
    }
    shape.pattern = pattern;
  }

  private addProperties(shape: Shape, schema: Schema, file: string): void {
    const properties = Object.entries(schemaAt(schema, 'properties') ?? {});
    if (properties.length > 0) {
      shape.properties = Object.fromEntries(
        properties.map(([key, child]) => [key, this.compile(child, file)]),
      );
    }
    if (isTextList(schema.required)) shape.required = schema.required;
    if (schema.additionalProperties === false) shape.closed = true;
    else this.beyond(isSchema(schema.additionalProperties));
  }
}

/** Compiles the schema in one of a pack's files, which are given by name. */
export function compileSchema(file: string, files: ReadonlyMap<string, Schema>): Compiled {
  const compiler = new Compiler(files);
  const shape = compiler.compile(files.get(file), file);
  return { shape, complete: compiler.complete };
}
