import { readMsds } from '../../../codecs/msd/forms.js';
import { msdToValue } from '../../../codecs/msd/value.js';
import { InvalidInputError } from '../../../core/errors.js';
import { plural } from '../../../core/words.js';
import type { Examiner } from '../../service.js';
import { msdRows, msdSummary, msdTitle } from './report.js';

export const msdExaminer: Examiner = {
  validate: ({ name, bytes }) => [...readMsds(name, bytes)].flatMap(({ findings }) => findings),
  inspect({ name, bytes }) {
    const readings = [...readMsds(name, bytes)];
    const findings = readings.flatMap((reading) => reading.findings);
    const read = readings.flatMap(({ msd, line }) =>
      msd ? [{ msd, line, data: { value: msdToValue(msd), summary: msdSummary(msd) } }] : [],
    );
    const [first] = read;
    if (!first) throw new InvalidInputError(findings);
    if (readings.length === 1) {
      const sections = [{ rows: msdRows(first.msd) }];
      return { title: `MSD: ${msdTitle(first.msd)}`, sections, data: first.data, findings };
    }
    return {
      title: plural(read.length, 'MSD'),
      sections: read.map(({ msd, line }) => ({
        title: `Line ${line}: ${msdTitle(msd)}`,
        rows: msdRows(msd),
      })),
      data: { messages: read.map(({ line, data }) => ({ line, ...data })) },
      findings,
    };
  },
};
