import { kebabCase, looseKey } from '../words.js';

/**
 * A service describes each field once. Its flags, prompts, CSV columns, schema check and XML
 * order all come from that description.
 */
export type Field = LeafField | GroupField | ListField;

interface FieldBase {
  /** The name on the wire. */
  name: string;
  help: string;
  required?: boolean;
  /** Other names people give it in files, such as `lng`. */
  aliases?: readonly string[];
  /**
   * The flag without its dashes. Absent: the name in kebab case at the top level, none below it.
   * False: reachable by `--set` only.
   */
  flag?: string | false;
}

export interface CodeEntry {
  code: string;
  /** What a person types instead of the code. */
  name: string;
  label: string;
  aliases?: readonly string[];
}

export interface LeafField extends FieldBase {
  /**
   * `text` is kept exactly as given; `token` is text with its padding removed, for ids.
   * `localTime` goes out as the wall time of `zone`, `instant` as UTC.
   */
  type: 'text' | 'token' | 'integer' | 'decimal' | 'boolean' | 'localTime' | 'instant';
  codes?: readonly CodeEntry[];
  min?: number;
  max?: number;
  maxLength?: number;
  /** For times: the zone meant when neither the value nor `--timezone` gives one. */
  zone?: string;
  /** Filled in when building, because the service's document names it as the default. */
  default?: string;
  /** Whether a profile can hold it, as `<service>.<name>`. */
  inProfile?: boolean;
  /** Whether building makes it up when it is absent, so that nobody is asked for it. */
  generated?: boolean;
}

export interface GroupField extends FieldBase {
  type: 'group';
  fields: readonly Field[];
}

export interface ListField extends FieldBase {
  type: 'list';
  /** On the wire, each item is an element of this name inside the list's own. */
  item: Field;
}

/** The fields of one message, and the area its finding codes start with. */
export interface Model {
  area: string;
  name: string;
  fields: readonly Field[];
}

export interface LeafAtPath {
  path: string;
  field: LeafField;
  flag?: string;
  /** Whether it and every group above it are required. */
  required: boolean;
}

function leavesBelow(fields: readonly Field[], parent: string, required: boolean): LeafAtPath[] {
  return fields.flatMap((field): LeafAtPath[] => {
    const path = parent === '' ? field.name : `${parent}.${field.name}`;
    const needed = required && field.required === true;
    if (field.type === 'list') return [];
    if (field.type === 'group') return leavesBelow(field.fields, path, needed);
    const flag = field.flag ?? (parent === '' && kebabCase(field.name));
    return [{ path, field, flag: flag || undefined, required: needed }];
  });
}

const leavesByFields = new WeakMap<readonly Field[], readonly LeafAtPath[]>();

/** Every single-valued field outside lists, in wire order. */
export function leavesOf(fields: readonly Field[]): readonly LeafAtPath[] {
  const leaves = leavesByFields.get(fields) ?? leavesBelow(fields, '', true);
  leavesByFields.set(fields, leaves);
  return leaves;
}

const namesByFields = new WeakMap<readonly Field[], Map<string, Field>>();

/** The field that a key names, in any case or spacing. */
export function fieldNamed(fields: readonly Field[], key: string): Field | undefined {
  let names = namesByFields.get(fields);
  if (!names) {
    names = new Map();
    for (const field of fields) {
      for (const name of [field.name, ...(field.aliases ?? [])]) names.set(looseKey(name), field);
    }
    for (const field of fields) names.set(field.name, field);
    namesByFields.set(fields, names);
  }
  return names.get(key) ?? names.get(looseKey(key));
}

/** The entry that a code, a name or a label stands for. */
export function findCode(codes: readonly CodeEntry[], typed: string): CodeEntry | undefined {
  const exact = codes.find((entry) => entry.code === typed);
  if (exact) return exact;
  // Loose matching drops signs and points, which would make -1 and 1.1 into codes.
  if (/^[\d\s.,+-]*$/.test(typed)) {
    const whole = /^\+?0*(\d+)(?:[.,]0+)?$/.exec(typed)?.[1];
    return codes.find((entry) => entry.code === whole);
  }
  const key = looseKey(typed);
  return codes.find((entry) =>
    [entry.code, entry.name, entry.label, ...(entry.aliases ?? [])].some(
      (word) => looseKey(word) === key,
    ),
  );
}

/** `6 (Police)`, or the code alone when the list does not have it. */
export function spellCode(codes: readonly CodeEntry[] | undefined, code: string): string {
  const label = codes?.find((entry) => entry.code === code)?.label;
  return label === undefined || label === code ? code : `${code} (${label})`;
}

export function describeCodes(codes: readonly CodeEntry[]): string {
  return codes
    .map(({ code, name }) => (looseKey(name) === looseKey(code) ? code : `${code} ${name}`))
    .join(', ');
}
