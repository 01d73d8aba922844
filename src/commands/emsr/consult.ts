import { InvalidInputError } from '../../core/errors.js';
import type { Message } from '../../core/message.js';
import type { SendResult } from '../../core/outcome.js';
import type { BuildInput } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { readInput } from '../read-input.js';
import type { SendDefinition } from '../send/definition.js';
import { buildInputFrom } from '../send/input.js';
import { invalidResult, reportResult } from '../send/result.js';
import { buildSendable, runSend } from '../send/run.js';
import { clientOf, Sender } from '../send/sender.js';
import { surroundingsFor } from '../surroundings.js';

export interface Consultation {
  context: Context;
  input: BuildInput;
  request: Message;
  send(message: Message): Promise<SendResult>;
}

/** The pipeline of a send, for a command whose result is what comes back rather than a verdict. */
export async function consult(
  context: Context,
  definition: SendDefinition,
  file: string | undefined,
  flags: Flags,
  ask: (consultation: Consultation) => Promise<void>,
): Promise<void> {
  if (flags.dryRun || flags.wire) return runSend(context, definition, file, flags);
  const { service, name } = definition;
  const surroundings = surroundingsFor(context, service, flags);
  surroundings.settings.checkAll();
  let sender: Sender | undefined;
  try {
    const document = file === undefined ? undefined : await readInput(context, file);
    let input = await buildInputFrom(definition, surroundings, flags, document);
    if (flags.interactive) {
      const { completeByAsking } = await import('../send/interactive.js');
      input = await completeByAsking(context, definition, input);
    }
    for (const request of await buildSendable(definition, input)) {
      const open = (sender ??= await Sender.open(context, await clientOf(service), input, flags));
      await ask({ context, input, request, send: (message) => open.send(message) });
    }
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    const about = { service: service.name, operation: name, id: thrown.messageId ?? '' };
    reportResult(context, invalidResult(about, thrown.findings));
  } finally {
    await sender?.close();
  }
}
