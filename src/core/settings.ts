import { parseDuration } from './duration.js';
import { UsageError } from './errors.js';
import { camelCase, didYouMean, kebabCase, listOf, quote } from './words.js';

export interface SettingSpec {
  key: string;
  help: string;
  /** `textOrEmpty` may be empty on purpose, as a SOAPAction may. */
  type: 'text' | 'textOrEmpty' | 'path' | 'url' | 'duration' | 'integer' | 'boolean' | 'choice';
  choices?: readonly string[];
  default?: string;
  /** The flag without its dashes; the key in kebab case when absent. False: no flag, no variable. */
  flag?: string | false;
  /** Left out of `--help` unless `--help --verbose` is asked for. */
  advanced?: boolean;
  /** Also a flag of `validate` and `inspect`, because reading a file can need it. */
  forReading?: boolean;
}

export interface Profile {
  name: string;
  /** By `key` for every service, or by `<service>.key` for one. */
  settings: Record<string, string>;
}

export interface SettingLayers {
  flags: Readonly<Record<string, unknown>>;
  env: Readonly<Record<string, string | undefined>>;
  profile?: Profile;
}

export interface FoundSetting {
  value: string;
  layer: 'flag' | 'environment' | 'profile' | 'default';
  /** For messages: `--timeout`, `EMSCTL_TIMEOUT` or `timeout in profile acc`. */
  origin: string;
}

const TRUE_WORDS = /^(true|yes|on|1)$/i;
const FALSE_WORDS = /^(false|no|off|0)$/i;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function flagOf(spec: SettingSpec): string | undefined {
  return spec.flag === false ? undefined : (spec.flag ?? kebabCase(spec.key));
}

export function variableOf(key: string): string {
  return `EMSCTL_${kebabCase(key).replace(/\W/g, '_').toUpperCase()}`;
}

function problemWith(spec: SettingSpec, value: string): string | undefined {
  if (/[\x00-\x1F\x7F]/.test(value)) return 'it must not hold control characters';
  switch (spec.type) {
    case 'duration': {
      const milliseconds = parseDuration(value) ?? 0;
      const usable = milliseconds > 0 && milliseconds <= LONGEST_TIMER_MS;
      return usable ? undefined : 'write a span such as 30s, 5m or 12h';
    }
    case 'integer':
      return /^\d{1,9}$/.test(value) ? undefined : 'write a whole number';
    case 'boolean':
      return TRUE_WORDS.test(value) || FALSE_WORDS.test(value) ? undefined : 'write true or false';
    case 'choice': {
      const choices = spec.choices ?? [];
      if (choices.includes(value)) return undefined;
      return didYouMean(value, choices) ?? `write ${listOf(choices)}`;
    }
    case 'url':
      return /^[a-z]+:\/\//i.test(value) && URL.canParse(value)
        ? undefined
        : 'write a whole URL, such as https://host/path';
    default:
      return undefined;
  }
}

/** Throws a UsageError when a value does not fit its setting. */
export function checkSetting(spec: SettingSpec, value: string, origin: string): void {
  if (
    /^([a-z]+:\/\/)?[^/@\s]*:[^/\s]*@/i.test(value) &&
    (spec.type === 'url' || spec.key === 'proxy')
  ) {
    throw new UsageError(
      `${origin} holds a password`,
      'passwords come from EMSCTL_PASSWORD or a file; a proxy with one goes in HTTPS_PROXY',
    );
  }
  const problem = problemWith(spec, value);
  if (problem) throw new UsageError(`${origin} cannot be ${quote(value)}`, problem);
}

/** One service's settings: flag, then environment, then profile, then the default. */
export class Settings {
  private readonly found = new Map<string, FoundSetting | undefined>();

  constructor(
    readonly specs: readonly SettingSpec[],
    /** The prefixes under which a profile is searched, the most specific first. */
    readonly scopes: readonly string[],
    readonly layers: SettingLayers,
  ) {}

  get profileName(): string | undefined {
    return this.layers.profile?.name;
  }

  /** What the profile says it is: `production`, `acceptance`, `sandbox` or another test name. */
  get environment(): string | undefined {
    return this.fromProfile('environment')?.value;
  }

  fromProfile(key: string): FoundSetting | undefined {
    const { profile } = this.layers;
    for (const name of [...this.scopes.map((scope) => `${scope}.${key}`), key]) {
      const value = profile?.settings[name];
      if (value !== undefined) {
        return { value, layer: 'profile', origin: `${name} in profile ${profile?.name}` };
      }
    }
    return undefined;
  }

  find(key: string): FoundSetting | undefined {
    if (!this.found.has(key)) {
      const spec = this.spec(key);
      const found = this.search(spec);
      if (found) checkSetting(spec, found.value, found.origin);
      this.found.set(key, found);
    }
    return this.found.get(key);
  }

  /** Reads every setting now, so that a wrong one is reported before any work is done. */
  checkAll(): void {
    for (const { key } of this.specs) this.find(key);
  }

  text(key: string): string | undefined {
    return this.find(key)?.value;
  }

  required(key: string): string {
    const value = this.text(key);
    if (value !== undefined) return value;
    const spec = this.spec(key);
    const flag = flagOf(spec);
    const store = `emsctl profile set ${this.profileName ?? 'NAME'} ${this.scopes[0]}.${key} VALUE`;
    throw new UsageError(
      `${key} is not set: ${spec.help}`,
      flag ? `give --${flag}, or store it: ${store}` : `store it: ${store}`,
    );
  }

  milliseconds(key: string): number {
    return parseDuration(this.required(key)) ?? 0;
  }

  integer(key: string): number {
    return Number(this.required(key));
  }

  boolean(key: string): boolean {
    return TRUE_WORDS.test(this.text(key) ?? '');
  }

  private spec(key: string): SettingSpec {
    const spec = this.specs.find((each) => each.key === key);
    if (!spec) throw new Error(`no setting is named ${key}`);
    return spec;
  }

  private search(spec: SettingSpec): FoundSetting | undefined {
    const flag = flagOf(spec);
    if (flag) {
      const given = this.layers.flags[camelCase(flag)];
      if (given === '' && spec.type !== 'textOrEmpty') {
        throw new UsageError(`--${flag} is empty`, 'give it a value, or leave it out');
      }
      if (given !== undefined) return { value: String(given), layer: 'flag', origin: `--${flag}` };
      for (const name of [...this.scopes.map((scope) => `${scope}.${spec.key}`), spec.key]) {
        const origin = variableOf(name);
        const value = this.layers.env[origin];
        if (value) return { value, layer: 'environment', origin };
      }
    }
    const stored = this.fromProfile(spec.key);
    if (stored || spec.default === undefined) return stored;
    return { value: spec.default, layer: 'default', origin: spec.key };
  }
}
