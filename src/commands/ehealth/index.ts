import type { Command } from 'commander';
import type { Context } from '../context.js';
import { examples } from '../options.js';
import { defineToken } from './token.js';
import { defineVerify } from './verify.js';

export function define(command: Command, context: Context): void {
  examples(command, ['ehealth token -p acc', 'ehealth verify signed.xml']);
  defineToken(command.command('token'), context);
  defineVerify(command.command('verify'), context);
}
