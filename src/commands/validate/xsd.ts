import { existsSync, statSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Document } from '../../codecs/document.js';
import { readFault } from '../../codecs/soap.js';
import { childElements } from '../../codecs/xml/tree.js';
import { Xsd } from '../../codecs/xml/xsd.js';
import { error, type Finding } from '../../core/findings.js';
import type { Examiner } from '../../services/service.js';
import { readUserFile } from '../../store/files.js';

function readImported(url: string): Buffer | undefined {
  // A file URL with a host is a network share on Windows.
  const path = url.startsWith('file:///') && !/%2f/i.test(url) ? fileURLToPath(url) : undefined;
  const isFile = path !== undefined && existsSync(path) && statSync(path).isFile();
  return isFile ? readUserFile(path, 'the schema') : undefined;
}

/** `validate --xsd`: of an envelope, its payload and a fault's detail, checks the schema's own. */
export async function schemaExaminer(path: string): Promise<Examiner> {
  const bytes = readUserFile(path, 'the schema');
  const xsd = await Xsd.compile(path, pathToFileURL(path).href, bytes, readImported);
  const validate = (document: Document): Finding[] => {
    if (document.format !== 'xml') {
      const hint = 'print its wire form with --dry-run, and check that';
      return [error('xsd/schema', `${document.name} is not XML`, { hint })];
    }
    const { root, payload } = document;
    const layers = [root, payload, ...childElements(readFault(payload)?.detail)];
    return xsd.validate(layers.find(({ uri }) => uri === xsd.targetNamespace) ?? payload);
  };
  return {
    validate,
    inspect: (document) => ({ title: path, sections: [], data: {}, findings: validate(document) }),
  };
}
