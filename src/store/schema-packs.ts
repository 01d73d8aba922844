import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Shape } from '../codecs/edxl/shape.js';
import { fileProblem, UsageError } from '../core/errors.js';
import { didYouMean, quote } from '../core/words.js';
import { listFolder, readStored, writePrivateFile } from './files.js';
import type { Home } from './home.js';

export interface PackedUseCase {
  /** The root key in JSON, and the element's name in XML. */
  key: string;
  /** The model's name, such as RS-EDA. */
  name: string;
  header: boolean;
  namespace: string;
}

export interface PackIndex {
  version: 1;
  source: string;
  addedAt: string;
  /** The date that the schemas carry as their version. */
  stamp?: string;
  namespace: string;
  header: Shape;
  useCases: PackedUseCase[];
}

export interface PackedModel {
  version: 1;
  shape: Shape;
  /** The schema files by name, the model's own first: kept when the shape does not say it all. */
  schemas?: [name: string, schema: Record<string, unknown>][];
}

const NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;

/** The value of the `schemas` setting that asks for no pack at all. */
export const NO_PACK = 'none';

/** The hub's models, installed side by side: `schemas/<name>/`, one file for each use case. */
export class SchemaPacks {
  private readonly folder: string;

  constructor(home: Home) {
    this.folder = join(home.config, 'schemas');
  }

  names(): string[] {
    return listFolder(this.folder).filter(
      (name) => NAME.test(name) && existsSync(join(this.folder, name, 'pack.json')),
    );
  }

  index(name: string): PackIndex {
    const index = readStored<PackIndex>(join(this.pathOf(name), 'pack.json'), 1);
    if (index?.useCases) return index;
    throw index ? this.damaged(name) : this.unknown(name);
  }

  model(name: string, key: string): PackedModel {
    const model = readStored<PackedModel>(join(this.pathOf(name), 'models', `${key}.json`), 1);
    if (model?.shape) return model;
    throw this.damaged(name);
  }

  /** Others see the pack whole or not at all. One of the same name is replaced. */
  save(name: string, index: PackIndex, models: ReadonlyMap<string, PackedModel>): void {
    const path = this.pathOf(name);
    const draft = join(this.folder, `.${name}.${process.pid}`);
    try {
      for (const [key, model] of models) {
        writePrivateFile(join(draft, 'models', `${key}.json`), JSON.stringify(model));
      }
      writePrivateFile(join(draft, 'pack.json'), JSON.stringify(index));
      rmSync(path, { recursive: true, force: true });
      renameSync(draft, path);
    } catch (thrown) {
      if (existsSync(draft)) rmSync(draft, { recursive: true, force: true });
      if (thrown instanceof UsageError) throw thrown;
      throw new UsageError(`cannot write ${path}: ${fileProblem(thrown)}`);
    }
  }

  remove(name: string): void {
    if (!this.names().includes(name)) throw this.unknown(name);
    rmSync(this.pathOf(name), { recursive: true });
  }

  pathOf(name: string): string {
    if (NAME.test(name) && name !== NO_PACK) return join(this.folder, name);
    throw new UsageError(
      `${quote(name)} cannot be the name of a schema pack`,
      'a name has letters, digits, dots and dashes; install a folder with: emsctl hub schemas add',
    );
  }

  private unknown(name: string): UsageError {
    const hint = didYouMean(name, this.names()) ?? 'see them with: emsctl hub schemas list';
    return new UsageError(`no schema pack is named ${quote(name)}`, hint);
  }

  private damaged(name: string): UsageError {
    const hint = `add it again: emsctl hub schemas add SOURCE --name ${name} --force`;
    return new UsageError(`the schema pack ${name} is damaged`, hint);
  }
}
