import { expect, it } from 'vitest';
import { describeWith, tool } from '../support/needs.js';
import { openTerminal } from '../support/terminal.js';
import { POST, scenario, useRecorder } from './support.js';

describeWith([tool('tmux')], 'at a terminal', () => {
  const recorder = useRecorder();

  it('asks once for a password that several steps need', async () => {
    const path = scenario(
      `\nsteps:\n  - run: ${POST} --vehicle-id 1\n  - run: ${POST} --vehicle-id 2`,
    );
    const terminal = openTerminal(`emsctl run ${path}`, {
      ...recorder.env,
      EMSCTL_PASSWORD: undefined,
    });
    await terminal.answers(/Type the password/, 'open-sesame', ['Enter']);
    await terminal.sees(/2 steps: 2 passed[^]*exit code 0/);
    expect(terminal.screen()).not.toContain('open-sesame');
  });
});
