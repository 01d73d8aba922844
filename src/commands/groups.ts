import type { Command } from 'commander';
import type { Context } from './context.js';

/** A top-level command. Its code is loaded only when it is the one that runs. */
export interface Group {
  name: string;
  summary: string;
  load(): Promise<{ define(command: Command, context: Context): void }>;
}

const group = (name: string, summary: string, load: Group['load']): Group => ({
  name,
  summary,
  load,
});

/** By the heading under which `--help` lists them. */
export const GROUPS: Readonly<Record<string, readonly Group[]>> = {
  'Look at messages:': [
    group(
      'validate',
      'check files, folders or stdin as the service would',
      () => import('./validate/index.js'),
    ),
    group(
      'inspect',
      'explain a request, reply, fault, token or keystore',
      () => import('./inspect/index.js'),
    ),
    group(
      'explain',
      'say what an error code means and what to do',
      () => import('./explain/index.js'),
    ),
    group('template', 'list and show ready-made messages', () => import('./template/index.js')),
  ],
  'Send:': [
    group('smureg', 'Belgium: SMUREG SDS interventions', () => import('./smureg/index.js')),
    group('emsr', 'Belgium: EMSR ambulance sheets', () => import('./emsr/index.js')),
    group(
      'ehealth',
      'Belgium: eHealth tokens, signatures and sealing',
      () => import('./ehealth/index.js'),
    ),
    group('hub', 'France: Hub Santé, over AMQP', () => import('./hub/index.js')),
    group('ecall', 'Romania: eCall 112 alerts, and the MSD', () => import('./ecall/index.js')),
    group(
      'emresource',
      'United States: EMResource ambulances and helicopters',
      () => import('./emresource/index.js'),
    ),
    group('run', 'scenarios and acceptance suites', () => import('./run/index.js')),
  ],
  'Set up and try out:': [
    group(
      'demo',
      'a tour of every interface against a throw-away sandbox',
      () => import('./demo/index.js'),
    ),
    group('sandbox', 'local stand-ins for the services', () => import('./sandbox/index.js')),
    group(
      'profile',
      'named settings: where to send, and as whom',
      () => import('./profile/index.js'),
    ),
    group('doctor', 'find why a profile cannot connect', () => import('./doctor/index.js')),
    group('log', 'the journal of what was sent and received', () => import('./log/index.js')),
    group(
      'completion',
      'tab completion for bash, zsh or fish',
      () => import('./completion/index.js'),
    ),
  ],
};
