import { resolve } from 'node:path';
import { UsageError } from '../../core/errors.js';
import { checkLeaf } from '../../core/fields/check.js';
import { leavesOf, type LeafField } from '../../core/fields/model.js';
import { normaliseLeaf } from '../../core/fields/normalise.js';
import { checkSetting, type SettingSpec } from '../../core/settings.js';
import { didYouMean, listOf, looseKey, quote } from '../../core/words.js';
import { SERVICES } from '../../services/registry.js';

/** What a profile can hold under one key: a setting, or a message field. */
export type ProfileKey = { spec: SettingSpec } | { field: LeafField };

/** Every key: each setting bare and under each of its scopes, and each field under its service. */
export async function profileKeys(): Promise<Map<string, ProfileKey>> {
  const keys = new Map<string, ProfileKey>();
  for (const service of SERVICES) {
    for (const spec of service.settings) {
      keys.set(`${service.name}.${spec.key}`, { spec });
      for (const key of [spec.key, ...service.scopes.map((scope) => `${scope}.${spec.key}`)]) {
        if (!keys.has(key)) keys.set(key, { spec });
      }
    }
    for (const { model } of Object.values((await service.operations?.()) ?? {})) {
      for (const { path, field } of leavesOf(model?.fields ?? [])) {
        if (field.inProfile) keys.set(`${model?.area}.${path}`, { field });
      }
    }
  }
  return keys;
}

export function resolveKey(keys: ReadonlyMap<string, ProfileKey>, typed: string): string {
  const names = [...keys.keys()];
  const exact = names.find((name) => looseKey(name) === looseKey(typed));
  if (exact) return exact;
  if (/password$/i.test(typed)) {
    const hint = 'store the path of a file that holds it, as passwordFile or keystorePasswordFile';
    throw new UsageError('a profile never holds a password', hint);
  }
  const scoped = names.filter((name) => looseKey(name.replace(/^.*?\./, '')) === looseKey(typed));
  // A bare field name is never guessed: a later interface could make it mean two things.
  const hint = scoped.length > 0 ? `write ${listOf(scoped)}` : didYouMean(typed, names);
  throw new UsageError(`no setting is named ${quote(typed)}`, hint ?? 'see: emsctl profile keys');
}

/** The value as it is stored. A path becomes absolute, so that it works from any folder. */
export function storedValue(name: string, key: ProfileKey | undefined, typed: string): string {
  if (!key) return typed;
  if ('spec' in key) {
    checkSetting(key.spec, typed, name);
    const isPath = key.spec.type === 'path' && !/^https?:\/\//i.test(typed);
    return isPath ? resolve(typed) : typed;
  }
  const normal = normaliseLeaf(key.field, typed, { now: new Date() });
  const problem = typeof normal === 'string' ? checkLeaf(key.field, normal) : normal;
  if (problem) throw new UsageError(`${name}: ${problem.message}`, problem.hint);
  return normal as string;
}
