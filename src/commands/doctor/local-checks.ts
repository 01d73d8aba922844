import { accessSync, constants, statSync } from 'node:fs';
import { fileProblem, UsageError } from '../../core/errors.js';
import { listOf } from '../../core/words.js';
import { makePrivateFolder } from '../../store/files.js';
import { shellWord } from '../../terminal/safe-text.js';
import { requireEncrypted } from '../../transport/address.js';
import type { Check, Observation, Patient } from './check.js';

const HOLDS_A_SECRET = /keystore$|passwordfile$|^key$|^token$/i;

async function checkSettings(patient: Patient): Promise<Observation> {
  const { settings, service } = patient;
  settings.checkAll();
  const targets = await patient.targets();
  for (const target of targets) requireEncrypted(target, service === 'hub' ? 'amqp' : 'http');
  return {
    message: [targets[0]?.href, settings.environment && `(${settings.environment})`]
      .filter(Boolean)
      .join(' '),
  };
}

function checkFiles({ settings, home }: Patient): Observation {
  const exposed = new Set<string>();
  for (const { key, type } of settings.specs) {
    const found = type === 'path' ? settings.find(key) : undefined;
    if (!found || /^https?:\/\//i.test(found.value)) continue;
    try {
      accessSync(found.value, constants.R_OK);
    } catch (thrown) {
      throw new UsageError(
        `cannot read ${found.value}: ${fileProblem(thrown)}`,
        `correct ${found.origin}`,
      );
    }
    const readableByOthers =
      process.platform !== 'win32' && (statSync(found.value).mode & 0o044) !== 0;
    if (readableByOthers && HOLDS_A_SECRET.test(key)) exposed.add(found.value);
  }
  try {
    makePrivateFolder(home.state);
    accessSync(home.state, constants.W_OK);
  } catch (thrown) {
    throw new UsageError(
      `cannot keep the journal in ${home.state}: ${fileProblem(thrown)}`,
      'point EMSCTL_HOME at a writable folder',
    );
  }
  if (exposed.size === 0) return { message: 'all can be read, and secrets only by you' };
  const paths = [...exposed];
  return {
    status: 'warning',
    message: `other users can read ${listOf(paths, 'and')}`,
    hint: `chmod 600 ${paths.map(shellWord).join(' ')}`,
  };
}

export const localChecks = (patient: Patient): Check[] => [
  ['settings', () => checkSettings(patient)],
  ['files', () => checkFiles(patient)],
];
