import { existsSync } from 'node:fs';
import { readDocument, type DataDocument, type Document } from '../codecs/document.js';
import { UsageError } from '../core/errors.js';
import { didYouMean, quote } from '../core/words.js';
import { listFolder, readUserFile } from '../store/files.js';
import { packagePath } from '../store/package-root.js';
import type { Service, Surroundings } from './service.js';

export interface TemplateHeader {
  /** Its first comment. */
  summary: string;
  /** From its `# For: emsctl smureg save` line. */
  service?: string;
  operation?: string;
}

export function readTemplateHeader(text: string): TemplateHeader {
  const start = text.slice(0, 2000);
  const [, service, operation] = /^# For: emsctl ([\w-]+) ([\w-]+)/m.exec(start) ?? [];
  return { summary: /^# (.*)/.exec(start)?.[1] ?? '', service, operation };
}

/** Whether a file is a template whose placeholders are still to be filled. */
export function isTemplate(document: Document | undefined): boolean {
  return document?.format === 'yaml' && !!readTemplateHeader(document.source.text).service;
}

export function builtInTemplates(): string[] {
  return listFolder(packagePath('templates')).flatMap((service) =>
    listFolder(packagePath('templates', service))
      .filter((file) => file.endsWith('.yaml'))
      .map((file) => `${service}/${file.slice(0, -'.yaml'.length)}`),
  );
}

/** A built-in template by name, with or without its service, or a YAML or JSON file. */
export async function loadTemplate(name: string, service?: string): Promise<DataDocument> {
  const names = builtInTemplates();
  const builtIn = names.find((each) => each === name || each === `${service}/${name}`);
  if (!builtIn && !existsSync(name)) {
    const hint = didYouMean(name, names) ?? 'see them with: emsctl template list';
    throw new UsageError(`no template or file is named ${quote(name)}`, hint);
  }
  const path = builtIn ? packagePath('templates', `${builtIn}.yaml`) : name;
  const document = await readDocument(builtIn ?? name, readUserFile(path, 'the template'));
  if ('value' in document && document.value.type === 'map') return document;
  const hint = 'a template is YAML or JSON; give a wire message as the file argument';
  throw new UsageError(`${name} is not a template`, hint);
}

/** As `loadTemplate`, but a name that is not built in may be one that the service makes on demand. */
export async function loadOrMakeTemplate(
  name: string,
  service: Service,
  surroundings: () => Surroundings,
): Promise<DataDocument> {
  const mayMake =
    name.startsWith(`${service.name}/`) && !builtInTemplates().includes(name) && !existsSync(name);
  const made = mayMake ? await service.makeTemplate?.(name, surroundings()) : undefined;
  if (made === undefined) return loadTemplate(name, service.name);
  return (await readDocument(`${name}.yaml`, Buffer.from(made))) as DataDocument;
}
