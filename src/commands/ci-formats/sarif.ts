import { resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CatalogueEntry } from '../../core/catalogue.js';
import { VERSION } from '../../core/version.js';
import { safeJson } from '../../terminal/safe-text.js';
import { messageIn, repositoryPath, severityIn, type CiReport } from './case.js';

const SCHEMA =
  'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT = 'SRCROOT';

/** In a SARIF message, `{0}` is an argument and `[text](address)` is a link. */
const plain = (text: string): { text: string } => ({
  text: text
    .replace(/[{}]/g, '$&$&')
    .replace(/\[([^[\]]*)\]\(|\]\(/g, (link) => link.replace(/[[\]]/g, '\\$&')),
});

function artifactOf(file: string): object {
  const path = repositoryPath(file);
  if (path === undefined) return { uri: pathToFileURL(resolve(file)).href };
  // A name on Windows can hold half a surrogate pair, which has no encoding.
  return {
    uri: Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/'),
    uriBaseId: ROOT,
  };
}

function ruleOf(id: string, catalogue: readonly CatalogueEntry[]): object {
  const entry = catalogue.find(({ code }) => code === id);
  if (!entry) return { id };
  const { title, meaning, action } = entry;
  return {
    id,
    shortDescription: plain(title),
    fullDescription: plain(meaning),
    help: plain(action),
  };
}

/** SARIF 2.1.0: one result for each finding, and a rule for each code among them. */
export function toSarif({ cases }: CiReport, catalogue: readonly CatalogueEntry[]): string {
  const codes = [...new Set(cases.flatMap(({ findings }) => findings.map(({ code }) => code)))];
  const results = cases.flatMap((each) =>
    each.findings.map((found) => ({
      ruleId: found.code,
      ruleIndex: codes.indexOf(found.code),
      level: severityIn(each, found),
      message: plain(messageIn(each, found)),
      locations: [
        {
          physicalLocation: {
            artifactLocation: artifactOf(each.file),
            // Code scanning shows no result without a line.
            region: { startLine: found.line ?? 1, startColumn: found.column },
          },
        },
      ],
    })),
  );
  const rules = codes.map((code) => ruleOf(code, catalogue));
  const run = {
    tool: { driver: { name: 'emsctl', version: VERSION, rules } },
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(process.cwd() + sep).href } },
    columnKind: 'utf16CodeUnits',
    results,
  };
  return `${safeJson({ $schema: SCHEMA, version: '2.1.0', runs: [run] }, 2)}\n`;
}
