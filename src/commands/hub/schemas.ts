import { UsageError } from '../../core/errors.js';
import { listOf, plural } from '../../core/words.js';
import { readCertificates } from '../../security/certificates.js';
import { MAX_ARCHIVE_BYTES } from '../../services/hub/models/archive.js';
import { compilePack } from '../../services/hub/models/install.js';
import { openSource, type Fetching } from '../../services/hub/models/sources.js';
import { SchemaPacks, type PackIndex } from '../../store/schema-packs.js';
import { download } from '../../transport/download.js';
import type { Context, Flags } from '../context.js';
import { surroundingsFor } from '../surroundings.js';
import { DOWNLOAD_SETTINGS } from './schemas-command.js';

function fetchingFrom(context: Context, flags: Flags): Fetching {
  const service = { settings: DOWNLOAD_SETTINGS, scopes: ['hub'] };
  const { settings } = surroundingsFor(context, service, flags, { sends: false });
  // A profile's CA is that of the hub, and would not vouch for a download site.
  const ca = settings.find('ca')?.layer === 'profile' ? undefined : settings.text('ca');
  const options = {
    timeoutMs: settings.milliseconds('timeout'),
    ca: ca === undefined ? undefined : readCertificates(ca, 'the CA file').map(String),
    proxy: settings.text('proxy'),
    env: context.io.env,
  };
  return {
    tagUrl: settings.required('schemasUrl'),
    download: (url) => download(url, options, MAX_ARCHIVE_BYTES),
  };
}

function rowOf(name: string, index: PackIndex): Record<string, unknown> {
  const { stamp, namespace, source, addedAt } = index;
  return {
    name,
    stamp,
    namespace,
    source,
    addedAt,
    useCases: index.useCases.map((each) => each.name),
  };
}

export async function addPack(context: Context, given: string, flags: Flags): Promise<void> {
  const { out } = context;
  const store = new SchemaPacks(context.home);
  const source = await openSource(given, fetchingFrom(context, flags));
  const { index, models, missingXsds, mistakes } = await compilePack(source, new Date());
  const name = (flags.name as string | undefined) ?? source.release ?? index.stamp ?? 'models';
  if (store.names().includes(name) && !flags.force) {
    const hint = 'give another with --name, or replace it with --force';
    throw new UsageError(`a schema pack named ${name} is installed already`, hint);
  }
  store.save(name, index, models);
  if (out.asJson) out.json(rowOf(name, index));
  else
    out.line(`added ${name}: ${plural(index.useCases.length, 'use case')}, from ${index.source}`);
  if (missingXsds.length > 0) {
    const text = `${plural(missingXsds.length, 'XSD')} not found, so XML namespaces are assumed from ${index.namespace}`;
    out.error(text, { hint: 'keep the xsd folder beside json-schema' }, 'warning');
  }
  for (const mistake of mistakes) {
    out.error(
      mistake,
      { hint: 'that is not valid JSON Schema, so the rule may check nothing' },
      'warning',
    );
  }
  const names = store.names();
  if (names.length > 1) {
    out.note(`Choose between ${listOf(names, 'and')} with --schemas, or a profile's hub.schemas.`);
  }
}

export function listPacks({ out, home }: Context, wanted: string | undefined): void {
  const store = new SchemaPacks(home);
  if (wanted !== undefined) {
    const useCases = store.index(wanted).useCases.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    if (out.asJson) return useCases.forEach((useCase) => out.json(useCase));
    const rows = useCases.map(({ name, key, header }) => [name, key, header ? 'yes' : 'no']);
    return out.table({ headers: ['USE CASE', 'ROOT KEY', 'HEADER'], rows });
  }
  const packs = store.names().map((name) => [name, store.index(name)] as const);
  if (out.asJson) return packs.forEach(([name, index]) => out.json(rowOf(name, index)));
  if (packs.length === 0)
    return out.note('No schema pack yet. Add one: emsctl hub schemas add 3.4.1');
  out.table({
    headers: ['NAME', 'DATED', 'USE CASES', 'FROM'],
    rows: packs.map(([name, { stamp = '', useCases, source }]) => [
      name,
      stamp,
      `${useCases.length}`,
      source,
    ]),
  });
}

export function removePack({ out, home }: Context, name: string): void {
  new SchemaPacks(home).remove(name);
  if (out.asJson) out.json({ name, removed: true });
  else out.line(`removed ${name}`);
}
