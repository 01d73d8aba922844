import { wholeCatalogue } from '../../services/explain.js';
import type { CiReport } from './case.js';
import { toGithub } from './github.js';
import { toJunit } from './junit.js';
import type { CiFormat } from './option.js';
import { toSarif } from './sarif.js';

export async function writerFor(format: CiFormat): Promise<(report: CiReport) => string> {
  if (format !== 'sarif') return format === 'junit' ? toJunit : toGithub;
  const catalogue = await wholeCatalogue();
  return (report) => toSarif(report, catalogue);
}
