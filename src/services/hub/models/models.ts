import type { Shape } from '../../../codecs/edxl/shape.js';
import { UsageError } from '../../../core/errors.js';
import type { Finding } from '../../../core/findings.js';
import type { Settings } from '../../../core/settings.js';
import type { Value } from '../../../core/value.js';
import { didYouMean, listOf, looseKey, quote } from '../../../core/words.js';
import type { Home } from '../../../store/home.js';
import {
  NO_PACK,
  SchemaPacks,
  type PackedModel,
  type PackedUseCase,
  type PackIndex,
} from '../../../store/schema-packs.js';
import { findVhost } from '../vhost.js';
import { CURRENT_NAMESPACE, EARLIER_NAMESPACE, KNOWN_USE_CASES } from '../vocabulary.js';
import { BUILT_IN_SHAPES, HEADER, WITHOUT_HEADER } from './built-in.js';

export const ADD_A_PACK = "install ANS's models: emsctl hub schemas add 3.4.1";

export interface UseCase extends PackedUseCase {
  /** Absent when it takes a pack to know it. */
  shape?: Shape;
}

interface Pack {
  name: string;
  index: PackIndex;
  store: SchemaPacks;
}

type Rules = (value: Value, path: string) => Finding[];

/** The vhosts that carry models 1.x and 2.0. */
const EARLIER_VHOSTS = /^15-(15_v(1\.\d|2\.0)|smur_v1\.[0-6]|gps_v1\.[0-2]|nexsis_v1\.[0-8])$/;

/** The use cases that messages are checked against: a pack's, or the few that are built in. */
export class Models {
  readonly header: Shape;
  readonly keys: readonly string[];
  private readonly loaded = new Map<string, PackedModel>();
  private readonly useCases = new Map<string, UseCase>();
  private readonly rules = new Map<string, Rules>();

  constructor(
    private readonly pack?: Pack,
    /** The base XML namespace, when something says which it is. */
    private readonly knownNamespace = pack?.index.namespace,
  ) {
    this.header = pack?.index.header ?? HEADER;
    this.keys = pack?.index.useCases.map(({ key }) => key) ?? [...KNOWN_USE_CASES.keys()];
  }

  get packName(): string | undefined {
    return this.pack?.name;
  }

  /** Differs between two installations of a pack, even under one name. */
  get edition(): string {
    return `${this.pack?.name} ${this.pack?.index.addedAt}`;
  }

  get namespace(): string {
    return this.knownNamespace ?? CURRENT_NAMESPACE;
  }

  /** The models for a message in `uri`: when nothing fixes the version, an earlier one will do. */
  allowing(uri: string): Models {
    const earlier = this.knownNamespace === undefined && uri.startsWith(EARLIER_NAMESPACE);
    return earlier ? new Models(undefined, EARLIER_NAMESPACE) : this;
  }

  useCase(key: string): UseCase {
    const known = this.useCases.get(key) ?? this.describe(key);
    if (this.keys.includes(key)) this.useCases.set(key, known);
    return known;
  }

  /** Reads every model now, so that a long run outlives the removal of its pack. */
  loadAll(): this {
    for (const key of this.keys) this.useCase(key);
    return this;
  }

  /** The use case that a person names, as `RS-EDA` or as `createCaseHealth`. */
  findUseCase(typed: string): UseCase | undefined {
    const wanted = looseKey(typed);
    const key = this.keys.find((each) => [each, this.nameOf(each)].map(looseKey).includes(wanted));
    return key === undefined ? undefined : this.useCase(key);
  }

  useCaseNamed(typed: string): UseCase {
    const found = this.findUseCase(typed);
    if (found) return found;
    const names = this.keys.map((key) => this.nameOf(key));
    const hint = didYouMean(typed, [...names, ...this.keys]) ?? `write ${listOf(names)}`;
    throw new UsageError(`no use case is named ${quote(typed)}`, hint);
  }

  /** The checks of a model that its shape does not hold; undefined when the shape says it all. */
  furtherRules(key: string): Promise<Rules> | undefined {
    const schemas = this.loaded.get(key)?.schemas;
    return schemas && this.compileRules(key, schemas);
  }

  private async compileRules(key: string, schemas: PackedModel['schemas'] = []): Promise<Rules> {
    const { furtherRules } = await import('./further-rules.js');
    const rules = this.rules.get(key) ?? furtherRules(schemas[0]?.[0] ?? '', new Map(schemas));
    this.rules.set(key, rules);
    return rules;
  }

  private nameOf(key: string): string {
    const packed = this.pack?.index.useCases.find((each) => each.key === key);
    return packed?.name ?? KNOWN_USE_CASES.get(key)?.[0] ?? key;
  }

  private describe(key: string): UseCase {
    const packed = this.pack?.index.useCases.find((each) => each.key === key);
    if (this.pack && packed) {
      const model = this.pack.store.model(this.pack.name, key);
      this.loaded.set(key, model);
      const namespace = packed.namespace.replace(this.pack.index.namespace, this.namespace);
      return { ...packed, namespace, shape: model.shape };
    }
    return {
      key,
      name: this.nameOf(key),
      header: !WITHOUT_HEADER.includes(key),
      namespace: usualNamespace(this.namespace, key),
      shape: BUILT_IN_SHAPES.get(key),
    };
  }
}

/** The namespace of a use case in the published models, for when no XSD says it. */
export function usualNamespace(base: string, key: string): string {
  if (key === 'customContent') return base;
  return `${base}:${/^(createCase|technical)/.test(key) ? key : key.toLowerCase()}`;
}

/** The pack that is named, or else the only one there is. */
export function choosePack(store: SchemaPacks, named: string | undefined): string | undefined {
  if (named !== undefined) return named === NO_PACK ? undefined : named;
  const names = store.names();
  if (names.length <= 1) return names[0];
  throw new UsageError(
    `several schema packs are installed: ${listOf(names, 'and')}`,
    'choose one with --schemas NAME, or store it: emsctl profile set PROFILE hub.schemas NAME',
  );
}

export function openModels(home: Home, named: string | undefined, namespace?: string): Models {
  const store = new SchemaPacks(home);
  const name = choosePack(store, named);
  return new Models(name ? { name, store, index: store.index(name) } : undefined, namespace);
}

const modelsBySettings = new WeakMap<Settings, Models>();

/** The models that the settings choose, read once for a whole batch. */
export function modelsFor({ settings, home }: { settings: Settings; home: Home }): Models {
  let models = modelsBySettings.get(settings);
  if (!models) {
    const namespace = settings.text('xmlNamespace');
    models = openModels(home, settings.text('schemas'), namespace);
    if (!models.packName && !namespace && EARLIER_VHOSTS.test(findVhost(settings) ?? '')) {
      models = new Models(undefined, EARLIER_NAMESPACE);
    }
    modelsBySettings.set(settings, models);
  }
  return models;
}
