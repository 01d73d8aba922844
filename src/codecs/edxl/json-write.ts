import type { Scalar, Value } from '../../core/value.js';

const PLAIN = /^[\x20\x21\x23-\x5B\x5D-\x7E\xA0-\u2027]*$/;
// JSON allows these raw, but a terminal would act on them.
const CONTROLS = /[\x7F-\x9F\u202A-\u202E\u2066-\u2069]/g;

function writeString(text: string): string {
  if (PLAIN.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    CONTROLS,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function writeScalar({ as, text }: Scalar): string {
  if (as === 'null') return 'null';
  if (as === 'boolean') return text.toLowerCase();
  return as === 'number' ? text : writeString(text);
}

/** A value whose JSON is at hand already, which saves writing it again. */
export interface Written {
  value: Value;
  text: string;
}

function write(value: Value, margin: string | undefined, written?: Written): string {
  if (value === written?.value) return written.text;
  if (value.type === 'scalar') return writeScalar(value);
  const inner = margin === undefined ? undefined : `${margin}  `;
  const start = inner ?? '';
  let text = '';
  if (value.type === 'list') {
    for (const item of value.items) text += (text && ',') + start + write(item, inner, written);
  } else {
    const colon = inner ? ': ' : ':';
    for (const [key, child] of value.entries) {
      text += (text && ',') + start + writeString(key) + colon + write(child, inner, written);
    }
  }
  if (text && margin) text += margin;
  return value.type === 'list' ? `[${text}]` : `{${text}}`;
}

/** Writes JSON with each number as it was typed, which JSON.stringify cannot do. */
export function writeJson(
  value: Value,
  { indent, written }: { indent?: boolean; written?: Written } = {},
): string {
  return indent ? write(value, '\n') : write(value, undefined, written);
}
