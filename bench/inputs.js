// The messages and files that several rows work on.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { shared } from './workspace.js';

/** Published alerts of 1.4 to 9.8 kB that both tools accept. */
const ALERTS = [
  'australia',
  'canada',
  'earthquake-iso8859-1',
  'no_info_tag',
  'taiwan',
  'thunderstorm',
];

const HUB_CASE =
  'hubsante/models/src/main/resources/sample/examples/RS-EDA/RS-EDA_partageDossier_EnfantsNguyen.01.json';

export const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Fills a folder with alerts, a thousand to each folder in it, and gives their relative paths. */
export function capFolder(workspace, folder, count) {
  return workspace.once(folder, () => {
    const alerts = ALERTS.map((name) => readFileSync(shared(`cap/${name}.cap`), 'latin1'));
    return numbered(count, (index) => {
      const path = `${folder}/${Math.floor(index / 1000)}/${index}.cap`;
      const alert = alerts[index % alerts.length].replace(/<\/(\w+:)?identifier>/, `-${index}$&`);
      workspace.write(path, Buffer.from(alert, 'latin1'));
      return path;
    });
  });
}

/** A function that gives the fields of another intervention, as JSON, at each call. */
export function interventions(workspace) {
  return workspace.once('interventions', async () => {
    const fields = parse((await workspace.emsctl('template show smureg/intervention')).stdout);
    let count = 0;
    return () => JSON.stringify({ ...fields, messageId: `${++count}`, unitId: `TEST${count}` });
  });
}

/** A JSON Lines file of different RS-EDA cases. */
export function hubCases(workspace, count) {
  return workspace.once(`cases ${count}`, () => {
    const { createCaseHealth } = JSON.parse(readFileSync(shared(HUB_CASE), 'utf8'));
    const line = (index) => {
      const caseId = `${createCaseHealth.caseId}${index}`;
      return JSON.stringify({ createCaseHealth: { ...createCaseHealth, caseId } });
    };
    return workspace.write(`cases-${count}.jsonl`, numbered(count, line).join('\n'));
  });
}

/** The environment of a home of its own, which has ANS's models. */
export function homeWithPack(workspace) {
  return workspace.once('pack', async () => {
    const env = { EMSCTL_HOME: workspace.path('hub-home') };
    await workspace.emsctl('hub schemas add', [shared('hubsante/models')], { env });
    return env;
  });
}

/** A file with a SAML token of the sandbox, which is now in the token cache too. */
export function tokenFile(workspace) {
  return workspace.once('token', async () => {
    await workspace.sandbox();
    await workspace.emsctl('ehealth token -p sandbox --out token.xml');
    return workspace.path('token.xml');
  });
}
