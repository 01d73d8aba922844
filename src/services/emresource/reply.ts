import { tryParseXml } from '../../codecs/xml/parse.js';
import { MAX_DEPTH } from '../../core/limits.js';
import type { Json } from '../../core/value.js';
import { guideErrorIn, type GuideError } from './wire.js';

export const COUNTERS = [
  'resourceSuccesses',
  'resourceFailures',
  'statusSuccesses',
  'statusFailures',
] as const;

export type Counters = Partial<Record<(typeof COUNTERS)[number], number>>;

/** What can be made of a reply. Its shape is not published, so everything is found by name. */
export interface Reply {
  /** `broken` starts as JSON or XML and is not whole; `page` is HTML. */
  form: 'empty' | 'text' | 'json' | 'xml' | 'page' | 'broken';
  json?: Json;
  fault?: string;
  errors: string[];
  warnings: string[];
  counters: Counters;
  /** Which of the guide's error messages it holds. */
  known?: GuideError;
}

/** A real one has a few lines, and the tolerant readers have no limits of their own. */
const LONGEST_READ = 1024 * 1024;

/** How a reply says that it has no error to report. */
const NOTHING = /^(|0|false|null|none)$/i;

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** Every value under a key that matches, at any depth. An XML attribute counts as a key. */
function valuesNamed(view: Json | undefined, name: RegExp, depth = 0): Json[] {
  if (view === null || typeof view !== 'object' || depth > MAX_DEPTH) return [];
  return Object.entries(view).flatMap(([key, value]) =>
    name.test(key.replace(/^@/, '')) ? [value].flat() : valuesNamed(value, name, depth + 1),
  );
}

function wordsIn(value: Json, depth = 0): string[] {
  if (value === null || depth > MAX_DEPTH) return [];
  if (typeof value !== 'object') return [oneLine(String(value))].filter((it) => !NOTHING.test(it));
  return Object.entries(value).flatMap(([key, member]) =>
    /^@(nil|type|class)$/.test(key) ? [] : wordsIn(member, depth + 1),
  );
}

/** One text for each `error`, whether it stands alone or among `errors`. */
function textsNamed(view: Json | undefined, name: RegExp): string[] {
  return valuesNamed(view, name).flatMap((value) => {
    const inner = textsNamed(value, name);
    return inner.length > 0 ? inner : wordsIn(value).join(' ') || [];
  });
}

function countersIn(view: Json | undefined, errors: string[]): Counters {
  const counters: Counters = {};
  for (const name of COUNTERS) {
    for (const value of valuesNamed(view, new RegExp(`^${name}$`, 'i'))) {
      const text = wordsIn(value).join(' ') || '0';
      if (/^\d{1,15}$/.test(text)) counters[name] = (counters[name] ?? 0) + Number(text);
      // Failures that are listed, not counted, are failures still.
      else if (name === 'resourceFailures') errors.push(text);
    }
  }
  return counters;
}

function errorsIn(view: Json | undefined): string[] {
  const errors = textsNamed(view, /^error(s|_?messages?)?$/i);
  const top = view && typeof view === 'object' && !Array.isArray(view) ? view : {};
  const denied =
    valuesNamed(view, /^success$/i).some((value) => value === false || value === 'false') ||
    /^(error|fail(ed|ure)?|[45]\d\d)$/i.test(wordsIn(top.status ?? '').join());
  if (errors.length === 0 && !denied) return [];
  // Many servers put only a word in `error`, and the reason beside it.
  const reasons = [...errors.filter((text) => text !== 'true'), ...wordsIn(top.message ?? '')];
  return reasons.length > 0 ? reasons : ['it reports a failure, and gives no reason'];
}

async function viewOf(text: string): Promise<{ form: Reply['form']; view?: Json }> {
  if (text === '') return { form: 'empty' };
  if (text.length > LONGEST_READ) return { form: 'broken' };
  if (/^(\{|\[\s*[[{"\]])/.test(text)) {
    try {
      return { form: 'json', view: JSON.parse(text) as Json };
    } catch {
      return { form: 'broken' };
    }
  }
  if (!text.startsWith('<')) return { form: 'text' };
  const view = (await import('../../codecs/xml/tolerant.js')).viewAsJson(text);
  if (/^(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)?<(!doctype html|html|head|body)\b/i.test(text)) {
    return { form: 'page', view };
  }
  // The guide prints its sample as several elements without a root.
  const whole = tryParseXml(text) ?? tryParseXml(`<reply>${text}</reply>`);
  return { form: whole ? 'xml' : 'broken', view };
}

export async function readReply(body: string): Promise<Reply> {
  const text = body.trim();
  const { form, view } = await viewOf(text);
  const [fault] = valuesNamed(view, /^fault$/i).flatMap((found) => {
    const reason = valuesNamed(found, /^(faultstring|reason)$/i).flatMap((each) => wordsIn(each));
    const said = (reason.length > 0 ? reason : wordsIn(found)).join(' ');
    return said || (form === 'json' ? [] : 'a SOAP fault that gives no reason');
  });
  const errors = errorsIn(view);
  if (form === 'text' && /^error\b/i.test(text)) errors.push(oneLine(text));
  return {
    form,
    json: form === 'json' ? view : undefined,
    // The guide prints faults with their tags stripped.
    fault: fault ?? /^SOAP-ENV:(?:Server|Client) ?(.+)/.exec(oneLine(text))?.[1],
    counters: countersIn(view, errors),
    errors,
    warnings: textsNamed(view, /^warnings?$/i),
    known: guideErrorIn(text),
  };
}
