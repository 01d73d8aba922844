import inquirer from 'inquirer';
import { InterruptedError } from '../core/errors.js';
import type { Io } from './output.js';
import { safeLine } from './safe-text.js';

export interface Choice {
  name: string;
  value: string;
}

/** What is wrong with an answer, if anything. */
export type AnswerCheck = (answer: string) => string | undefined | Promise<string | undefined>;

/** Asks on stderr, so that stdout stays the command's data. Only ever made for a terminal. */
export class Prompter {
  constructor(private readonly io: Io) {}

  text(message: string, preset?: string, check?: AnswerCheck): Promise<string> {
    const validate = async (answer: string): Promise<string | true> => {
      const problem = await check?.(answer);
      return problem === undefined ? true : safeLine(problem);
    };
    return this.ask('input', message, { default: preset && safeLine(preset), validate });
  }

  password(message: string): Promise<string> {
    return this.ask('password', message, { mask: '*' });
  }

  select(message: string, choices: readonly Choice[], preset?: string): Promise<string> {
    return this.ask('select', message, { choices, default: preset, pageSize: 12 });
  }

  several(message: string, choices: readonly Choice[]): Promise<string[]> {
    return this.ask('checkbox', message, { choices, pageSize: 12 });
  }

  confirm(message: string, preset = false): Promise<boolean> {
    return this.ask('confirm', message, { default: preset });
  }

  private async ask<T>(type: string, message: string, more: object): Promise<T> {
    const streams = { input: this.io.stdin, output: this.io.stderr };
    const prompt = inquirer.createPromptModule(streams as never);
    try {
      const question = { type, name: 'answer', message: safeLine(message), ...more };
      return ((await prompt([question] as never)) as { answer: T }).answer;
    } catch (thrown) {
      const stopped = thrown instanceof Error && /^(Exit|Abort)PromptError$/.test(thrown.name);
      throw stopped ? new InterruptedError() : thrown;
    }
  }
}
