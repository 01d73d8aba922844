import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { useSandbox } from '../support/cli.js';
import { describeWith, tool } from '../support/needs.js';
import { temporaryFile } from '../support/temporary.js';
import { envWithEmsctl, openTerminal } from '../support/terminal.js';

const ENTER = ['Enter'];
const HUB = '--dry-run --client-id fr.health.samuB';

describeWith([tool('tmux')], '-i at a real terminal', () => {
  const sandbox = useSandbox('emsr,ecall,emresource');

  it.each([
    [
      'emsr sheet',
      [
        ['? teamIdentification', 'TESTAM101'],
        ['? recordNumber', 'TEST0001'],
      ],
      'Sealed by',
    ],
    ['emsr sheets', [['Search by'], ['? From'], ['? To']], 'TESTAM101'],
    ['ecall insert', [['Start from', ['Down']]], 'accepted ecall insert'],
    [
      'emresource ambulance',
      [['? vehicle_id', '123'], ['? status']],
      'accepted emresource ambulance',
    ],
    ['emresource helicopter --template helicopter', [], 'accepted emresource helicopter'],
    [
      `hub send ${HUB}`,
      [['Which message?'], ['To which client', 'fr.health.echo']],
      'customContent',
    ],
    [
      `hub ack fr.health.samuA_42 ${HUB}`,
      [
        ['Your answer', ['Down', 'Down']],
        ['Why?', 'we have it'],
      ],
      'CASE_ALREADY_EXISTS',
    ],
    [
      `ehealth call ${temporaryFile('body.xml', '<ping/>')} --soap-action x --path /x --dry-run`,
      [],
      '<ping/>',
    ],
  ])(
    '%s asks, previews, acts, and prints a command that works',
    async (command, answers, shown) => {
      const terminal = openTerminal(`emsctl ${command} -i`, sandbox.env);
      for (const [question, ...typed] of answers) await terminal.answers(question, ...typed, ENTER);
      await terminal.answers(/What now\?\s+. (Send|Print) it/, ENTER);
      await terminal.sees('exit code 0');
      const [, equivalent, result] = /questions:\s+(emsctl .*)([^]*)/.exec(terminal.screen());
      expect(result).toContain(shown);
      expect(
        execFileSync('sh', ['-c', equivalent], {
          env: envWithEmsctl(sandbox.env),
          stdio: 'pipe',
        }).toString(),
      ).toContain(shown);
    },
  );
});
