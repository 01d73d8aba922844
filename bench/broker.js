import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { homeWithPack, hubCases } from './inputs.js';
import { showing } from './measure.js';

export const CLIENT = 'fr.health.samuA';

/** The sandbox's RabbitMQ without its dispatcher, which would take the processor from both sides. */
export function openBroker(workspace) {
  return workspace.once('broker', async () => {
    const emsctl = await workspace.inside();
    const installation = emsctl.findRabbit(workspace.env);
    if (!installation) throw new Error('it needs RabbitMQ');
    const folder = workspace.path('broker');
    mkdirSync(folder);
    const options = { installation, folder: join(folder, 'node'), env: workspace.env };
    const broker = await emsctl.startPrivateBroker(
      options,
      await new emsctl.Pki(folder).authority,
      [CLIENT],
    );
    workspace.beforeClosing(() => broker.stop());
    const settings = Object.entries(broker.settingsFor(CLIENT)).map(([key, value]) => [
      key.replace('hub.', ''),
      value,
    ]);
    const flags = settings.flatMap(([key, value]) => [`--${key}`, value]);
    const env = await homeWithPack(workspace);

    /** Passes on a run only if the broker got that many messages, and empties its queue. */
    async function stored(run, count) {
      const session = await emsctl.AmqpSession.open(broker.targetFor(emsctl.DISPATCHER));
      const purged = await session.ask((channel) => channel.purgeQueue(emsctl.DISPATCH_QUEUE));
      await session.close();
      if (purged.messageCount === count) return run;
      throw new Error(`${run.command} stored ${purged.messageCount} messages, not ${count}`);
    }

    const hubSend = (count, more, options) =>
      workspace.emsctl(
        'hub send --to fr.health.samuB',
        [hubCases(workspace, count), ...flags, ...more],
        { env, ...options },
      );

    /** Sends cases with emsctl, and checks that its journal has each as accepted. */
    async function send(count, options) {
      const run = await stored(await hubSend(count, [], options), count);
      showing(
        await workspace.emsctl('log list --json', [], { env }),
        '"outcome":"accepted"',
        count,
      );
      rmSync(join(env.EMSCTL_HOME, 'journal'), { recursive: true });
      return run;
    }

    return { settings: Object.fromEntries(settings), stored, hubSend, send };
  });
}
