import { capFolder } from '../inputs.js';
import { showing, sideBySide } from '../measure.js';
import { shared } from '../workspace.js';

const FILES = 10_000;

export async function* capFiles(workspace) {
  const paths = capFolder(workspace, 'cap', FILES);
  const args = ['--noout', '--nonet', '--schema', shared('cap/CAP-v1.2.xsd'), ...paths];
  const [ours, theirs] = await sideBySide(5, [
    async () =>
      showing(
        await workspace.runIntoFile((into) => workspace.emsctl('validate cap', [], into)),
        '^valid .* \\(cap\\)$',
        FILES,
      ),
    async () =>
      showing(
        await workspace.runIntoFile((into) => workspace.run('xmllint', args, into)),
        ' validates$',
        FILES,
      ),
  ]);
  yield {
    work: 'validate 10,000 CAP files',
    ours: ours.ms,
    theirs: theirs.ms,
    unit: ' ms',
    atMost: 2,
  };
}
