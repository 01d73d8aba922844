import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { emsctl, useSandbox } from '../support/cli.js';
import { describeWith, tool } from '../support/needs.js';
import { envWithEmsctl, openTerminal } from '../support/terminal.js';
import { temporaryFolder } from '../support/temporary.js';

const ENTER = ['Enter'];

describeWith([tool('tmux')], 'at a real terminal', () => {
  const sandbox = useSandbox('smureg');

  it('-i asks, checks each answer, previews, sends, and gives a command that does the same', async () => {
    const terminal = openTerminal('emsctl smureg save -i', sandbox.env);
    await terminal.answers(/identifier.*\n.*First message/, ['Down'], ENTER);
    await terminal.answers('? eventNumber', '40263670001', ENTER);
    await terminal.answers('day 367 does not exist', ['C-u'], '40260600077', ENTER);
    await terminal.answers('? unitId', "L'unité", ENTER);
    await terminal.answers(/typeOfCaller[^]*Police/, ['Up', 'Up', 'Up', 'Up'], ENTER);
    await terminal.answers(/interventionPlace[^]*Traffic/, ENTER);
    await terminal.answers(/<typeOfCaller>6<[^]*Send it/, ENTER);
    await terminal.sees(/accepted smureg save[^]*exit code 0/);

    const command = /questions:\s+(emsctl .*)/.exec(terminal.screen())[1];
    const again = execFileSync('sh', ['-c', `${command} --json || true`], {
      env: envWithEmsctl(sandbox.env),
    });
    expect(JSON.parse(again).code).toBe('300');
  });

  it('sends nothing after Ctrl-C at a question', async () => {
    const env = { ...sandbox.env, EMSCTL_HOME: temporaryFolder() };
    const terminal = openTerminal('emsctl smureg delete -i', env);
    await terminal.answers('? eventNumber', ['C-c']);
    await terminal.sees('exit code 130');
    expect((await emsctl('log list --json', { env })).lines).toEqual([]);
  });

  it.each([
    ['yes', 2],
    ['production', 0],
  ])('takes %s as the confirmation of production: exit %i', async (word, exit) => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    const settings = Object.entries({
      ...sandbox.info.profiles.sandbox,
      environment: 'production',
    }).filter(([key]) => !/Password/.test(key));
    await emsctl(
      ['profile', 'add', 'p', '--use', ...settings.flatMap((pair) => ['--set', pair.join('=')])],
      { env },
    );
    const terminal = openTerminal('emsctl smureg alive', env);
    await terminal.answers('Type production', word, ENTER);
    if (exit === 0) await terminal.answers("keystore's password", 'test', ENTER);
    await terminal.sees(`exit code ${exit}`);
    expect(terminal.screen()).not.toContain('test');
  });

  it('bare emsctl guides to a command', async () => {
    const terminal = openTerminal('emsctl');
    await terminal.answers('List every command', ['Down', 'Down', 'Down', 'Down'], ENTER);
    await terminal.answers('Its code', 'SOA-03006', ENTER);
    await terminal.sees(/\$ emsctl explain SOA-03006[^]*XSD compliance failure[^]*exit code 0/);
  });

  it('profile add -i saves what was answered', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    const terminal = openTerminal('emsctl profile add acc -i', env);
    await terminal.answers('SMUREG SDS', ENTER);
    await terminal.answers('eHealth acceptance', ['Down'], ENTER);
    const answers = {
      ca: '',
      keystore: '/k.p12',
      keystorePasswordFile: '',
      contact: 'it@example.org',
      xmlSchemaVersion: '',
      originator: '',
      site: 'OVL',
      service: '',
      operator: '',
      cadVersion: '',
    };
    for (const [key, text] of Object.entries(answers))
      await terminal.answers(`? smureg.${key} `, ...(text ? [text] : []), ENTER);
    await terminal.answers('Save the profile', ENTER);
    await terminal.sees('exit code 0');
    expect((await emsctl('profile show acc --json', { env })).json.settings).toEqual({
      environment: 'acceptance',
      'ehealth.endpoint': 'https://services-acpt.ehealth.fgov.be',
      'smureg.keystore': '/k.p12',
      'smureg.contact': 'it@example.org',
      'smureg.site': 'OVL',
    });
  });
});

describeWith([tool('tmux'), tool('bash'), tool('zsh'), tool('fish')], 'completion', () => {
  it.each([
    ['bash --norc', 'source <(emsctl completion bash); echo ready$?'],
    [
      'zsh -f',
      'autoload -U compinit; compinit -D -u; source <(emsctl completion zsh); echo ready$?',
    ],
    ['fish --no-config', 'emsctl completion fish | source; echo ready$status'],
  ])('works in %s', async (shell, setUp) => {
    const terminal = openTerminal(shell, { HOME: temporaryFolder() });
    await terminal.answers(/\S/, setUp, ENTER);
    await terminal.answers('ready0', 'emsctl smur', ['Tab']);
    await terminal.answers('emsctl smureg', 'sa', ['Tab']);
    await terminal.answers('smureg save', '--type-of-c', ['Tab']);
    await terminal.answers('--type-of-caller', 'pol', ['Tab']);
    await terminal.answers('--type-of-caller police', ['C-u'], 'emsctl explain smureg:3', ['Tab']);
    await terminal.answers('explain smureg:300', ['C-u'], 'emsctl validate LICEN', ['Tab']);
    await terminal.sees('validate LICENSE');
  });
});

it('-i never asks without a terminal', async () => {
  expect(await emsctl('smureg save -i')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no terminal'),
  });
});
