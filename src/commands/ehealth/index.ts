import type { Command } from 'commander';
import type { Context } from '../context.js';
import { examples } from '../options.js';
import { defineCall } from './call.js';
import { defineEtk, defineSeal, defineUnseal } from './sealing.js';
import { defineToken } from './token.js';
import { defineVerify } from './verify.js';

export function define(command: Command, context: Context): void {
  examples(command, ['ehealth token -p acc', 'ehealth verify signed.xml']);
  defineToken(command.command('token'), context);
  defineVerify(command.command('verify'), context);
  defineEtk(command.command('etk'), context);
  defineSeal(command.command('seal'), context);
  defineUnseal(command.command('unseal'), context);
  defineCall(command.command('call'), context);
}
