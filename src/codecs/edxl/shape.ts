/**
 * A JSON Schema boiled down to what checking and converting need, with its references resolved.
 * It is plain data, so that a pack stores it and a later run only has to read it.
 */
export interface Shape {
  /** Absent: anything goes. */
  type?: 'object' | 'array' | 'string' | 'number' | 'integer' | 'boolean';
  title?: string;
  /** In the order of the XML elements. */
  properties?: Record<string, Shape>;
  required?: readonly string[];
  /** Whether keys beyond `properties` are refused. */
  closed?: boolean;
  items?: Shape;
  minItems?: number;
  maxItems?: number;
  enum?: readonly string[];
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  /** `strict` is whole seconds with a numeric offset; `zoned` is any RFC 3339 time. */
  time?: 'strict' | 'zoned';
  /** The default namespace that its element opens in XML. */
  namespace?: string;
}

export const ANYTHING: Shape = {};

const indexes = new WeakMap<Shape, ReadonlyMap<string, Shape>>();

/** As a map: keys come from users, and `constructor` must not find a prototype's. */
export function propertiesOf(shape: Shape): ReadonlyMap<string, Shape> {
  let index = indexes.get(shape);
  if (!index) indexes.set(shape, (index = new Map(Object.entries(shape.properties ?? {}))));
  return index;
}

export function propertyOf(shape: Shape, key: string): Shape | undefined {
  return propertiesOf(shape).get(key);
}

/** Whether the model says nothing of what is inside, as for customContent. */
export function isFree(shape: Shape): boolean {
  if (shape.type === undefined) return true;
  return shape.type === 'object' && !shape.closed && !shape.properties;
}
