import type { Command } from 'commander';
import type { Document } from '../codecs/document.js';
import { detectKind, kindNamed } from '../services/kinds.js';
import { SERVICES } from '../services/registry.js';
import type { ExamineContext, Examiner, Kind, Service } from '../services/service.js';
import type { Context, Flags } from './context.js';
import { addOutputOptions, addReadingOptions, addSettingOptions } from './options.js';
import { readingFrom, surroundingsFor } from './surroundings.js';

/** The flags that `validate` and `inspect` share, with the settings that reading a file can need. */
export function addExamineOptions(command: Command, context: Context): Command {
  addReadingOptions(command.option('--now <time>', 'judge dates as at this moment'));
  const specs = SERVICES.flatMap(({ settings }) => settings.filter(({ forReading }) => forReading));
  return addOutputOptions(addSettingOptions(command, context, specs));
}

export interface Examination {
  kind: string;
  examiner: Examiner;
  context: ExamineContext;
}

/** `--xsd`: the user's schema judges every file, and belongs to no service. */
function schemaKind(path: string): { service: Pick<Service, 'settings' | 'scopes'>; kind: Kind } {
  const load = async (): Promise<Examiner> =>
    (await import('./validate/xsd.js')).schemaExaminer(path);
  return {
    service: { settings: [], scopes: [] },
    kind: { name: 'xsd', matches: () => true, load },
  };
}

/** Finds, for each document, the code that knows its kind. Each kind is set up once. */
export function examinations(
  context: Context,
  flags: Flags,
): (document: Document) => Promise<Examination> {
  const forced = typeof flags.as === 'string' ? kindNamed(flags.as) : undefined;
  const schema = typeof flags.xsd === 'string' ? schemaKind(flags.xsd) : undefined;
  const reading = readingFrom(flags);
  const ready = new Map<Kind, Examination>();
  return async (document) => {
    const { service, kind } = schema ?? forced ?? detectKind(document);
    const examination = ready.get(kind) ?? {
      kind: kind.name,
      examiner: await kind.load(),
      context: { ...surroundingsFor(context, service, flags, { sends: false }), reading },
    };
    ready.set(kind, examination);
    return examination;
  };
}
