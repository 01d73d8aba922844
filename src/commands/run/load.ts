import { existsSync } from 'node:fs';
import { readDocument } from '../../codecs/document.js';
import { UsageError } from '../../core/errors.js';
import { didYouMean, listOf, quote } from '../../core/words.js';
import { listFolder, readUserFile } from '../../store/files.js';
import { packagePath } from '../../store/package-root.js';
import type { Context } from '../context.js';
import { readInput } from '../read-input.js';
import type { Scenario } from './scenario/format.js';
import { readScenario } from './scenario/read.js';

export const builtInScenarios = (): string[] =>
  listFolder(packagePath('scenarios')).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);

/** A built-in scenario's name wins over a file's: `./smureg` is the file. */
export function pathOfScenario(name: string): string {
  const names = builtInScenarios();
  if (names.includes(name)) return packagePath('scenarios', `${name}.yaml`);
  if (name === '-' || existsSync(name)) return name;
  const hint = didYouMean(name, names) ?? `give a YAML file, or ${listOf(names)}`;
  throw new UsageError(`no suite or file is named ${quote(name)}`, hint);
}

export async function loadScenario(context: Context, name: string): Promise<Scenario> {
  const path = pathOfScenario(name);
  const document =
    path === name
      ? await readInput(context, path)
      : await readDocument(`${name}.yaml`, readUserFile(path));
  return readScenario(document, path);
}
