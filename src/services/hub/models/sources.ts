import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { decodeText } from '../../../codecs/text.js';
import { fileProblem, UsageError } from '../../../core/errors.js';
import { readUserFile } from '../../../store/files.js';
import { MAX_ARCHIVE_BYTES, readArchive } from './archive.js';

export const FULL_SCHEMA = 'EDXL-DE-full.schema.json';

/** Where a pack's files come from. */
export interface PackSource {
  origin: string;
  /** The release it says it is, such as 3.4.1. */
  release?: string;
  /** A `.json` or `.xsd` file by its bare name; undefined when there is none. */
  read(file: string): Promise<string | undefined>;
}

export interface Fetching {
  /** The resources folder of a tag, with `{tag}` in it. */
  tagUrl: string;
  /** Undefined when the server has no such file. */
  download(url: URL): Promise<Buffer | undefined>;
}

const TAG = /^v?(\d+\.\d+(?:\.\d+)?(?:-[\w.]+)?)$/;
const SKIPPED_FOLDERS = /^(\..*|node_modules)$/;
const DEEPEST_FOLDER = 8;

const releaseIn = (name: string): string | undefined =>
  /(?:^|[-_v])(\d+\.\d+(?:\.\d+)?(?:-rc[.\d]*\d)?)(?:\.tar|\.tgz|\.zip|$)/i.exec(name)?.[1];

const textOf = (bytes: Buffer | undefined): string | undefined => bytes && decodeText(bytes).text;

/** The XSDs are beside the JSON schemas, or in a folder of their own. */
const placesOf = (file: string): string[] =>
  file.endsWith('.xsd') ? [`../xsd/${file}`, `xsd/${file}`, file] : [file];

/** The repository has generated copies too; the published one wins, then the shallowest. */
function choose(paths: string[], origin: string): string {
  const rank = (path: string): number =>
    path.split('/').length + (path.includes('src/main/resources/') ? 0 : 100);
  const [best, second] = paths.toSorted((a, b) => rank(a) - rank(b));
  if (best === undefined) {
    const hint = "give ANS's SAMU-Hub-Modeles repository, or its json-schema folder";
    throw new UsageError(`${origin} holds no ${FULL_SCHEMA}`, hint);
  }
  if (second !== undefined && rank(second) === rank(best)) {
    const hint = `give one of them: ${posix.dirname(best)} or ${posix.dirname(second)}`;
    throw new UsageError(`${origin} holds several sets of models`, hint);
  }
  return best;
}

function findInFolder(root: string, below = '', depth = 0): string[] {
  let entries;
  try {
    entries = readdirSync(join(root, below), { withFileTypes: true });
  } catch (thrown) {
    if (depth > 0) return [];
    throw new UsageError(`cannot read ${root}: ${fileProblem(thrown)}`);
  }
  if (entries.some(({ name }) => name === FULL_SCHEMA)) return [posix.join(below, FULL_SCHEMA)];
  return entries
    .filter((each) => each.isDirectory() && depth < DEEPEST_FOLDER)
    .filter(({ name }) => !SKIPPED_FOLDERS.test(name))
    .flatMap(({ name }) => findInFolder(root, posix.join(below, name), depth + 1));
}

function folderSource(root: string): PackSource {
  const folder = dirname(join(root, choose(findInFolder(root), root)));
  return {
    origin: root,
    release: releaseIn(basename(root)),
    read: async (file) => {
      const path = placesOf(file)
        .map((place) => join(folder, place))
        .find(existsSync);
      return textOf(path ? readUserFile(path, 'the schema') : undefined);
    },
  };
}

async function archiveSource(bytes: Buffer, origin: string): Promise<PackSource> {
  const files = await readArchive(bytes, origin, (path) => /\.(schema\.json|xsd)$/.test(path));
  const full = [...files.keys()].filter((path) => posix.basename(path) === FULL_SCHEMA);
  const folder = posix.dirname(choose(full, origin));
  return {
    origin,
    release: releaseIn(folder.split('/')[0] ?? '') ?? releaseIn(basename(origin)),
    read: async (file) =>
      textOf(placesOf(file).flatMap((place) => files.get(posix.join(folder, place)) ?? [])[0]),
  };
}

/** A tag is fetched file by file: the repository's archive is far larger than its schemas. */
function tagSource(tag: string, { tagUrl, download }: Fetching): PackSource {
  const base = tagUrl.replace('{tag}', tag).replace(/\/+$/, '');
  return {
    origin: `the tag ${tag}`,
    release: tag,
    read: async (file) => {
      const folder = file.endsWith('.xsd') ? 'xsd' : 'json-schema';
      return textOf(await download(new URL(`${base}/${folder}/${file}`)));
    },
  };
}

/** Opens a folder, an archive, the URL of an archive, or a tag of ANS's repository. */
export async function openSource(given: string, fetching: Fetching): Promise<PackSource> {
  if (/^[a-z]+:\/\//i.test(given) && URL.canParse(given)) {
    const url = new URL(given);
    // The query may hold a token, and the origin is stored and shown.
    const origin = url.origin + url.pathname;
    const bytes = await fetching.download(url);
    if (!bytes) throw new UsageError(`there is nothing at ${origin}`, 'check the URL');
    return archiveSource(bytes, origin);
  }
  const path = resolve(given);
  const tag = TAG.exec(given)?.[1];
  if (tag && !existsSync(path)) return tagSource(tag, fetching);
  if (existsSync(path) && statSync(path).isDirectory()) return folderSource(path);
  if (existsSync(path) && basename(path) === FULL_SCHEMA) return folderSource(dirname(path));
  return archiveSource(readUserFile(given, 'the models', MAX_ARCHIVE_BYTES), path);
}
