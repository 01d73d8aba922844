import { homeWithPack, tokenFile } from '../inputs.js';
import { showing, sideBySide } from '../measure.js';
import { shared } from '../workspace.js';

const ROUNDS = 15;

/** One file of each kind that `validate --as` knows. Messages are in their wire form. */
async function samples(workspace) {
  const settings = await workspace.sandbox();
  const printed = async (name, words) =>
    workspace.write(name, (await workspace.emsctl(words)).stdout);
  const built = (name, operation, template) =>
    printed(name, `${operation} --template ${template} --dry-run -p sandbox`);
  const hub = await built(
    'hub.json',
    'hub send --client-id fr.health.samuA --to fr.health.samuB',
    'hub/rs-eda',
  );
  return [
    ['smureg', await built('smureg.xml', 'smureg save', 'smureg/intervention')],
    ['emsr', await built('emsr.xml', 'emsr sheets', 'emsr/sheets-last-week')],
    ['kmehr', shared('ehealth/samples/kmehr-clear.xml')],
    ['hub', hub],
    ['hub', hub, { note: ', with a pack', atMost: 2.5, env: await homeWithPack(workspace) }],
    ['ecall', await built('ecall.xml', 'ecall insert', 'ecall/crash')],
    ['cap', shared('cap/canada.cap')],
    [
      'msd',
      await printed(
        'msd.hex',
        'ecall msd encode --call-type test --activation manual --vehicle-type car',
      ),
    ],
    ['wsdl', shared('ecall/wcf-wsdl/echo-single.wsdl')],
    [
      'emresource',
      await built('ambulance.json', 'emresource ambulance', 'emresource/ambulance'),
      { note: ', JSON' },
    ],
    [
      'emresource',
      await built('helicopter.xml', 'emresource helicopter', 'emresource/helicopter'),
      { note: ', XML' },
    ],
    ['token', await tokenFile(workspace)],
    ['fault', shared('ehealth/samples/soa-fault.xml')],
    ['keystore', settings['ehealth.keystore'], { env: { EMSCTL_KEYSTORE_PASSWORD: 'test' } }],
    ['sealed', shared('ehealth/etee/sealed-official.cms')],
    ['etk', shared('ehealth/etee/hospital.etk')],
  ];
}

export async function* startup(workspace) {
  const cases = (await samples(workspace)).map(([kind, file, { note = '', atMost, env } = {}]) => ({
    work: `validate ${kind}${note}`,
    atMost,
    run: async () =>
      showing(await workspace.emsctl('validate', [file], { env }), `^valid .* \\(${kind}[,)]`),
  }));
  cases.unshift({
    work: '--help',
    run: async () => showing(await workspace.emsctl('--help'), '^Usage: emsctl'),
  });
  const bare = () => workspace.run(process.execPath, ['-e', '0']);
  for (const { work, run, atMost = 2 } of cases) {
    const [ours, theirs] = await sideBySide(ROUNDS, [run, bare]);
    yield { work, ours: ours.ms, theirs: theirs.ms, unit: ' ms', atMost };
  }
}
