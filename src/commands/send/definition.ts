import type { Document } from '../../codecs/document.js';
import type { Message } from '../../core/message.js';
import type { SendResult } from '../../core/outcome.js';
import type { BuildInput, Operation, Service } from '../../services/service.js';
import type { Prompter } from '../../terminal/prompter.js';
import type { Context, Flags } from '../context.js';

/** What a sending command adds to the pipeline that all of them share. */
export interface SendDefinition {
  service: Service;
  /** The command's name, and the operation's in `service.operations()`. */
  name: string;
  operation: Operation;
  /** Under `-i`: asks for what is not a field, and gives the answers as flags in camel case. */
  ask?(prompter: Prompter, flags: Flags, file?: Document): Promise<Flags>;
  /** Shows a result to a person in place of `showResult`, which it may call. Not under `--json`. */
  show?(result: SendResult, message: Message, context: Context): void;
  /** For a command whose result is what comes back: it sends and reports, and takes no batch. */
  consult?(consultation: Consultation): Promise<void>;
}

export interface Consultation {
  context: Context;
  input: BuildInput;
  request: Message;
  send(message: Message): Promise<SendResult>;
}
