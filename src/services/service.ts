import type { Document } from '../codecs/document.js';
import type { CatalogueEntry } from '../core/catalogue.js';
import type { Model } from '../core/fields/model.js';
import type { Reading } from '../core/fields/normalise.js';
import type { Finding } from '../core/findings.js';
import type { Channel, Message } from '../core/message.js';
import type { Random } from '../core/random.js';
import type { Report } from '../core/report.js';
import type { Settings, SettingSpec } from '../core/settings.js';
import type { ValueMap } from '../core/value.js';
import type { Home } from '../store/home.js';
import type { JournalWriter } from '../store/journal/writer.js';

/** A secret, and the two places it can come from without a prompt. */
export interface SecretSpec {
  /** For the prompt and for errors: "the keystore's password". */
  label: string;
  variable: string;
  /** The key of the setting that names a file holding it. */
  fileSetting: string;
}

/** What a service's code may ask of the command that runs it. */
export interface Surroundings {
  settings: Settings;
  home: Home;
  secret(spec: SecretSpec): Promise<string>;
  /** Advice or progress for a person, on stderr. */
  note(text: string): void;
}

/** The surroundings of a run that has passed the production guard. */
export interface ServiceContext extends Surroundings {
  production: boolean;
  /** For exchanges on the side, such as a request for a token. */
  journal: JournalWriter;
  /** Aborted on Ctrl-C. */
  signal: AbortSignal;
}

export interface ExamineContext extends Surroundings {
  reading: Reading;
}

/** One field given by a flag or by `--set`. An empty text removes the field. */
export interface Override {
  path: string;
  text: string;
}

export interface BuildInput extends ExamineContext {
  /** With its placeholders still in it: `gatherFields` and `expandPlaceholders` fill them. */
  template?: ValueMap;
  /** The `[file]` argument, or one row of a batch. */
  document?: Document;
  overrides: readonly Override[];
  /** The command's flags in camel case, for those that are neither a field nor a setting. */
  flags: Readonly<Record<string, unknown>>;
  random: Random;
  /** False under `--no-validate`: build what was given, however wrong. */
  validate: boolean;
  production: boolean;
  /** True when the result will not be sent, so that nothing may be stored or used up for it. */
  dryRun: boolean;
  /** True under `validate` and `inspect`, which have no flags for fields. */
  checking?: boolean;
}

export interface Operation {
  /** Its flags, prompts and CSV columns come from this. */
  model?: Model;
  /** Whether a JSON or YAML list is a batch, one message an item. Otherwise `build` gets it whole. */
  listIsBatch?: boolean;
  /** Whether a message that may have been stored can be sent again without harm, by `--resume`. */
  repeatable?: boolean;
  /** Whether a message replaces the earlier ones with its id, so that their order matters. */
  latestWins?: boolean;
  /**
   * Gathers, builds and validates; one input gives several messages when it has several
   * recipients. What is wrong goes in a message's findings, or in an InvalidInputError when no
   * message can be made.
   */
  build(input: BuildInput): Promise<Message[]>;
}

export interface Examiner {
  validate(document: Document, context: ExamineContext): Finding[] | Promise<Finding[]>;
  inspect(document: Document, context: ExamineContext): Report | Promise<Report>;
}

/** A sort of file that `validate` and `inspect` know. */
export interface Kind {
  /** The value of `--as`, and of `kind` in their JSON. */
  name: string;
  /** Asked of every file, so it is quick and imports nothing large. */
  matches(document: Document): boolean;
  load(): Promise<Examiner>;
}

export interface Client {
  /** Every address that a send may contact, the service's own first. The guard reads them. */
  targets(settings: Settings): URL[];
  /** Opens nothing yet: the channel does that on first use. */
  connect(context: ServiceContext): Channel;
  /** How many messages of a batch may be under way at once, still in order. Absent: one. */
  pipelineDepth?: number;
}

export interface Generating {
  now: Date;
  random: Random;
  /** What follows the name in `{{now -40m}}`; empty when nothing does. */
  argument: string;
  /** The message's own text at a path, unless that is still a placeholder. */
  given(path: string): string | undefined;
}

/** What each `{{name}}` in a service's templates stands for. */
export type Generators = Readonly<Record<string, (generating: Generating) => string>>;

export interface Preset {
  name: string;
  help: string;
  settings: Readonly<Record<string, string>>;
}

/** All that the general commands know of an interface. Anything large is behind a function. */
export interface Service {
  name: string;
  title: string;
  /** The prefixes under which a profile holds its settings, the most specific first. */
  scopes: readonly string[];
  settings: readonly SettingSpec[];
  presets?: readonly Preset[];
  /** A send to one of these needs `--live`, whatever the profile says. */
  productionHosts: readonly string[];
  kinds: readonly Kind[];
  /** The service's error codes, and the codes of every finding about its messages. */
  catalogue(): Promise<readonly CatalogueEntry[]>;
  generators?(): Promise<Generators>;
  /** The YAML of a template that is not a file, for `template show`; undefined for another name. */
  makeTemplate?(name: string, surroundings: Surroundings): Promise<string | undefined>;
  /** By the name of the command that sends it. */
  operations?(): Promise<Readonly<Record<string, Operation>>>;
  client?(): Promise<Client>;
}
