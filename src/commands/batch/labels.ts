import { createHash, hash } from 'node:crypto';
import { resolve } from 'node:path';
import type { Row } from '../../codecs/rows/row.js';
import type { Value } from '../../core/value.js';
import type { BuildInput } from '../../services/service.js';
import type { InputFile } from '../../store/input-file.js';
import type { SendDefinition } from '../send/definition.js';

/** What tells one batch from another in the journal. Each is a digest. */
export type Identity = {
  /** The command and the address that it sends to. */
  target: string;
  /** The profile, and the flags that shape the messages. */
  options: string;
  path: string;
  bytes: string;
};

/** The journal labels of one message of a batch. docs/batches.md describes them. */
export type RowLabels = Identity & {
  /** Shared by a run and those that resume it. */
  batch: string;
  row: string;
  content: string;
  /** With `now`, what the row's made-up values came from. */
  seed: string;
  position: string;
  now: string;
  /** `2/3`, when a row gives several messages. */
  part?: string;
  /** On the last message of the file. */
  last?: 'true';
  /** The entry of the earlier attempt, as `log resend` writes it too. */
  resendOf?: string;
};

/** Flags that say how to send or what to print, and may differ when a batch is resumed. */
const NOT_SHAPING = new Set([
  ...['resume', 'keepGoing', 'rate', 'parallel', 'waitAck', 'live', 'dryRun', 'wire', 'profile'],
  ...['strict', 'validate', 'dateOrder', 'seed', 'now', 'json', 'quiet', 'verbose'],
]);

/** The settings that choose a receiver behind the address. Others, such as credentials, may change. */
const ADDRESSING = ['vhost', 'clientId', 'division', 'action'];

const digest = (text: string, length = 12): string =>
  hash('sha256', text, 'base64url').slice(0, length);

export function identityOf(
  { service, name }: SendDefinition,
  { flags, settings }: BuildInput,
  file: InputFile,
  target: URL | undefined,
): Identity {
  const keys = service.settings.map(({ key }) => key);
  const shaping = Object.entries(flags)
    .filter(([key]) => !NOT_SHAPING.has(key) && !keys.includes(key))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const receiver = ADDRESSING.map((key) => (keys.includes(key) && settings.text(key)) || '');
  const bytes = createHash('sha256');
  for (const piece of file.pieces()) bytes.update(piece);
  return {
    target: digest([service.name, name, target?.host, target?.pathname, ...receiver].join('\n')),
    options: digest(JSON.stringify([settings.profileName, shaping])),
    path: file.name === 'stdin' ? '' : digest(resolve(file.name)),
    bytes: bytes.digest('base64url').slice(0, 12),
  };
}

function canonical(value: Value): string {
  if (value.type === 'scalar')
    return value.as === 'null' ? '~' : `${value.text.length}:${value.text}`;
  if (value.type === 'list') return `[${value.items.map(canonical).join()}]`;
  let text = '{';
  for (const key of [...value.entries.keys()].sort()) {
    text += `${key.length}:${key}${canonical(value.entries.get(key) as Value)}`;
  }
  return `${text}}`;
}

/** The same for a row however its file is encoded, and wherever it and its columns stand. */
export function contentOf({ document }: Row): string {
  return document ? digest(canonical(document.value), 22) : '';
}
