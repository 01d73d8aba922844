import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { InterruptedError, UsageError } from '../../core/errors.js';
import { EXIT_CODES } from '../../core/outcome.js';
import type { Sandbox } from '../../sandbox/sandbox.js';
import { shellWord } from '../../terminal/safe-text.js';
import type { Context } from '../context.js';
import { jsonLines, runInside } from '../run-inside.js';
import { launch, makeTemporaryFolder } from '../sandbox/launch.js';
import type { Stage, Tour } from './tour.js';

class StepFailed extends Error {}

/** The user's own profiles, settings and journal play no part. */
function stageFor(context: Context, home: string, sandboxFolder: string): Stage {
  const { out, io, signal } = context;
  const inherited = Object.entries(io.env).filter(
    ([name]) => !/^EMSCTL_(?!DEBUG)|_proxy$/i.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    EMSCTL_HOME: home,
    EMSCTL_SANDBOX: sandboxFolder,
    EMSCTL_PROFILE: 'sandbox',
  };
  const check = (argv: readonly string[], got: number, wanted: number): void => {
    if (signal.aborted) throw new InterruptedError();
    if (got !== wanted)
      throw new StepFailed(`emsctl ${argv.join(' ')} exited ${got}, not ${wanted}`);
  };
  return {
    async step(comment, argv, { exit = 0 } = {}) {
      out.styled([
        '',
        out.style.dim(`# ${comment}`),
        out.style.cyan(`$ emsctl ${argv.map(shellWord).join(' ')}`),
      ]);
      // One stream keeps the story in order when it is piped.
      const { exitCode, stdout } = await runInside(argv, {
        env,
        signal,
        echo: { stdout: io.stdout, stderr: io.stdout },
      });
      check(argv, exitCode, exit);
      if (exit !== 0) out.styled([out.style.dim(`(exit code ${exit})`)]);
      return stdout;
    },
    async query(argv) {
      const { exitCode, stdout } = await runInside([...argv, '--json'], { env, signal });
      check(argv, exitCode, 0);
      return jsonLines(stdout);
    },
  };
}

export async function playTours(context: Context, tours: readonly Tour[]): Promise<void> {
  const { out } = context;
  const home = makeTemporaryFolder();
  const started = new Map<string, Promise<Sandbox | UsageError>>();
  const folderOf = (tour: Tour): string => join(home, tour.slowToStart ? tour.service : 'sandbox');
  const start = (tour: Tour): Promise<Sandbox | UsageError> => {
    const folder = folderOf(tour);
    const only = tours
      .filter((each) => folderOf(each) === folder)
      .flatMap(({ service, needs = [] }) => [service, ...needs]);
    const sandbox =
      started.get(folder) ??
      launch(context, folder, { only, schemas: 'none' }, () => undefined).catch(
        (thrown: unknown) => {
          if (tour.slowToStart && thrown instanceof UsageError) return thrown;
          throw thrown;
        },
      );
    sandbox.catch(() => undefined);
    started.set(folder, sandbox);
    return sandbox;
  };
  try {
    out.line('Starting a throw-away sandbox on loopback. Nothing leaves this machine.');
    for (const tour of tours) {
      const sandbox = await start(tour);
      for (const later of tours) void start(later);
      out.styled(['', out.style.bold(`== ${tour.title} ==`)]);
      if (sandbox instanceof UsageError) out.line(`Left out: ${sandbox.message}`);
      else await (await tour.load()).play(stageFor(context, home, folderOf(tour)));
    }
    out.styled(['', 'Done. For a sandbox of your own: emsctl sandbox start --detach']);
  } catch (thrown) {
    if (!(thrown instanceof StepFailed)) throw thrown;
    out.error(`the demo failed: ${thrown.message}`);
    context.exitWith(EXIT_CODES.invalid);
  } finally {
    for (const each of await Promise.allSettled(started.values())) {
      if (each.status === 'fulfilled' && !(each.value instanceof UsageError))
        await each.value.stop();
    }
    rmSync(home, { recursive: true, force: true });
  }
}
