import { flagOf, type SettingSpec } from '../../core/settings.js';
import { SERVICES } from '../../services/registry.js';

const OWN_FLAGS = ['format', 'seed', 'var', 'vars', 'evidence', 'show'];

/** The settings that `run` and a scenario can hand to steps: each one that has a flag, once. */
export const STEP_SETTINGS: readonly SettingSpec[] = SERVICES.flatMap(({ settings }) => settings)
  .filter((spec) => spec.flag !== false && !OWN_FLAGS.includes(flagOf(spec) ?? ''))
  .filter((spec, index, all) => all.findIndex(({ key }) => key === spec.key) === index)
  // Services differ in their defaults, and each step applies its own.
  .map((spec) => ({ ...spec, default: undefined }));
