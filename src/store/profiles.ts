import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../core/errors.js';
import type { Profile } from '../core/settings.js';
import { didYouMean, quote } from '../core/words.js';
import { listFolder, readStored, writeStored } from './files.js';
import type { Home } from './home.js';
import { readSandboxRecord } from './sandbox-record.js';

interface StoredProfile {
  version: 1;
  settings: Record<string, string>;
}

interface StoredConfig {
  version: 1;
  defaultProfile?: string;
}

const NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;

/** These names belong to the running sandbox, whose profiles are never stored. */
export function isSandboxProfile(name: string): boolean {
  return /^sandbox(-|$)/.test(name);
}

export class Profiles {
  constructor(private readonly home: Home) {}

  names(): string[] {
    const stored = listFolder(join(this.home.config, 'profiles'))
      .filter((file) => file.endsWith('.json'))
      .map((file) => file.slice(0, -'.json'.length))
      .filter((name) => NAME.test(name));
    return [...stored, ...Object.keys(readSandboxRecord(this.home.sandbox)?.profiles ?? {})];
  }

  find(name: string): Profile | undefined {
    if (isSandboxProfile(name)) {
      const settings = readSandboxRecord(this.home.sandbox)?.profiles[name];
      return settings && { name, settings };
    }
    const path = this.pathOf(name);
    const stored = readStored<StoredProfile>(path, 1);
    if (!stored) return undefined;
    const entries = Object.entries<unknown>(stored.settings ?? {});
    const nested = entries.find(([, value]) => typeof value === 'object');
    if (nested) {
      throw new UsageError(`${nested[0]} in ${path} is not text`, 'write "service.key": "value"');
    }
    return { name, settings: Object.fromEntries(entries.map(([k, value]) => [k, String(value)])) };
  }

  get(name: string): Profile {
    const profile = this.find(name);
    if (profile) return profile;
    if (isSandboxProfile(name) && !readSandboxRecord(this.home.sandbox)) {
      const hint = 'start it: emsctl sandbox start --detach';
      throw new UsageError(`the profile ${name} exists only while the sandbox runs`, hint);
    }
    const hint = didYouMean(name, this.names()) ?? 'see them with: emsctl profile list';
    throw new UsageError(`no profile is named ${quote(name)}`, hint);
  }

  save({ name, settings }: Profile): void {
    const stored: StoredProfile = { version: 1, settings };
    writeStored(this.storedPathOf(name), stored);
  }

  remove(name: string): void {
    const path = this.storedPathOf(name);
    if (!this.names().includes(name)) this.get(name);
    rmSync(path);
    if (this.defaultName() === name) this.setDefault(undefined);
  }

  defaultName(): string | undefined {
    return readStored<StoredConfig>(join(this.home.config, 'config.json'), 1)?.defaultProfile;
  }

  setDefault(defaultProfile: string | undefined): void {
    const config: StoredConfig = { version: 1, defaultProfile };
    writeStored(join(this.home.config, 'config.json'), config);
  }

  pathOf(name: string): string {
    if (!NAME.test(name)) {
      const hint = 'use letters, digits, dots, dashes and underscores';
      throw new UsageError(`${quote(name)} cannot be a profile's name`, hint);
    }
    return join(this.home.config, 'profiles', `${name}.json`);
  }

  private storedPathOf(name: string): string {
    if (isSandboxProfile(name)) {
      const hint = 'override its settings with flags, or choose another name';
      throw new UsageError(`the name ${name} belongs to the sandbox`, hint);
    }
    return this.pathOf(name);
  }
}
