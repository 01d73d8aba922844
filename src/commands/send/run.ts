import type { Document } from '../../codecs/document.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { asWarning, fails } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import type { BuildInput } from '../../services/service.js';
import type { InputFile } from '../../store/input-file.js';
import { openInput, readMessages, type Expectation } from '../batch/open.js';
import type { Context, Flags } from '../context.js';
import { surroundingsFor } from '../surroundings.js';
import type { SendDefinition } from './definition.js';
import { printDryRun, refuseWireAlone } from './dry-run.js';
import { buildInputFrom } from './input.js';
import { invalidResult, reportResult, showResult } from './result.js';
import { clientOf, Sender } from './sender.js';

/** Builds the messages. Throws an InvalidInputError unless all of them may be sent. */
async function buildSendable(definition: SendDefinition, input: BuildInput): Promise<Message[]> {
  const messages = await definition.operation.build(input);
  if (!input.validate) {
    return messages.map((message) => ({ ...message, findings: message.findings.map(asWarning) }));
  }
  const failing = messages.find(({ findings }) => fails(findings, input.flags.strict === true));
  if (failing) throw new InvalidInputError(failing.findings, failing.id);
  return messages;
}

async function sendAll(
  context: Context,
  definition: SendDefinition,
  input: BuildInput,
  messages: readonly Message[],
): Promise<void> {
  const client = await clientOf(definition.service);
  const sender = await Sender.open(context, client, input, input.flags);
  // Where a service allows it, no recipient's message waits for another recipient's answer.
  const underWay = client.pipelineDepth ? messages.map((message) => sender.send(message)) : [];
  const allSettled = Promise.allSettled(underWay);
  try {
    for (const [index, message] of messages.entries()) {
      if (definition.consult) {
        await definition.consult({
          context,
          input,
          request: message,
          send: (each) => sender.send(each),
        });
        // A consultation stores nothing: when its answer cannot be written, it has failed.
        context.hasSent = false;
        continue;
      }
      const result = await (underWay[index] ?? sender.send(message));
      reportResult(context, result, () => {
        if (definition.show) definition.show(result, message, context);
        else showResult(result, message.summary, context);
      });
    }
  } finally {
    await allSettled;
    await sender.close();
  }
}

const expectationOf = ({ operation }: SendDefinition): Expectation => ({
  models: async () => (operation.model ? [operation.model] : []),
  listIsBatch: async () => operation.listIsBatch === true,
});

/** gather, build, validate, guard, secure, record, send, interpret, record, render. */
export async function runSend(
  context: Context,
  definition: SendDefinition,
  file: string | undefined,
  flags: Flags,
): Promise<void> {
  const { service, name } = definition;
  refuseWireAlone(flags);
  const surroundings = surroundingsFor(context, service, flags, { sends: !flags.dryRun });
  surroundings.settings.checkAll();
  let opened: InputFile | undefined;
  try {
    opened = file === undefined ? undefined : await openInput(context, file);
    const content = opened && (await readMessages(context, opened, expectationOf(definition)));
    if (opened && content && 'rows' in content) {
      if (definition.consult) {
        const hint = 'give one request: the service forbids loops';
        throw new UsageError(`${service.name} ${name} takes no batch`, hint);
      }
      const common = await buildInputFrom(definition, surroundings, flags);
      const { runBatch } = await import('../batch/run.js');
      return await runBatch(context, definition, common, opened, content.rows);
    }
    if (flags.resume) {
      const hint = 'see what became of one message with emsctl log list';
      throw new UsageError('nothing was sent: --resume is for a batch, and this is not one', hint);
    }
    let input = await buildInputFrom(definition, surroundings, flags, content as Document);
    if (flags.interactive) {
      input = await (await import('./interactive.js')).completeByAsking(context, definition, input);
    }
    const messages = await buildSendable(definition, input);
    if (input.dryRun) await printDryRun(context, service, input, messages, flags.wire === true);
    else await sendAll(context, definition, input, messages);
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    const about = { service: service.name, operation: name, id: thrown.messageId ?? '' };
    reportResult(context, invalidResult(about, thrown.findings));
  } finally {
    opened?.close();
  }
}
