import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../core/errors.js';
import { writePrivateFile } from '../../store/files.js';

type Environment = Readonly<Record<string, string | undefined>>;

export interface RabbitInstallation {
  server: string;
  epmd: string;
}

export interface NodeOptions {
  installation: RabbitInstallation;
  /** Private, and the node's alone. */
  folder: string;
  /** The lines of rabbitmq.conf that say how clients get in. */
  configuration(port: number): string[];
  definitions: object;
  env: Environment;
}

/** Debian's and Red Hat's script on the PATH is a wrapper that switches user and folders. */
const USUAL_FOLDERS = ['/usr/lib/rabbitmq/bin', '/opt/homebrew/sbin', '/usr/local/sbin'];
const READY = 'Server startup complete';
const START_MS = 150_000;
const STOP_MS = 30_000;

/**
 * Runs in a process group of its own, which is all that `kill 0` reaches. The group ends when the
 * server does, or when our end of its input closes, so that even a killed sandbox leaves nothing.
 */
const SUPERVISOR = `
"$1" -address 127.0.0.1 -port "$ERL_EPMD_PORT" </dev/null &
{ "$2" </dev/null; kill -s KILL 0; } &
read -r _; kill -s KILL 0`;

function findIn(folders: readonly string[], name: string): string | undefined {
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** EMSCTL_RABBITMQ names the real `rabbitmq-server` script, when it is somewhere unusual. */
export function findRabbit(env: Environment): RabbitInstallation | undefined {
  if (process.platform === 'win32') return undefined;
  const path = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const server = env.EMSCTL_RABBITMQ || findIn([...USUAL_FOLDERS, ...path], 'rabbitmq-server');
  const erl = findIn(path, 'erl');
  const erlang = [...path, ...(erl ? [dirname(realpathSync(erl))] : [])];
  const epmd = findIn([...erlang, '/opt/homebrew/opt/erlang/bin'], 'epmd');
  return server && existsSync(server) && epmd ? { server, epmd } : undefined;
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A RabbitMQ node of our own: its files in one folder, its ports free ones on loopback. */
export class RabbitNode {
  private supervisor?: ChildProcess;
  private restarting?: Promise<void>;
  private exited: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly options: NodeOptions,
    readonly port: number,
    private readonly env: Environment,
  ) {}

  static async start(options: NodeOptions): Promise<RabbitNode> {
    const [port = 0, epmdPort, distributionPort] = await freePorts(3);
    const file = (name: string): string => join(options.folder, name);
    const configuration = [
      ...options.configuration(port),
      `load_definitions = ${file('definitions.json')}`,
      'distribution.listener.interface = 127.0.0.1',
      'log.console = true',
      'log.file = false',
    ];
    writePrivateFile(file('rabbitmq.conf'), `${configuration.join('\n')}\n`);
    writePrivateFile(file('definitions.json'), JSON.stringify(options.definitions));
    writePrivateFile(file('enabled_plugins'), '[rabbitmq_auth_mechanism_ssl].\n');
    writePrivateFile(file('rabbitmq-env.conf'), '');
    const node = new RabbitNode(options, port, {
      PATH: options.env.PATH,
      LANG: 'C.UTF-8',
      HOME: options.folder,
      ERL_EPMD_PORT: String(epmdPort),
      ERL_EPMD_ADDRESS: '127.0.0.1',
      // Its syslog client opens a UDP port on every address, even though nothing is logged there.
      ERL_FLAGS:
        '-kernel inet_dist_use_interface {127,0,0,1} -syslog protocol {rfc3164,udp,[{ip,{127,0,0,1}}]}',
      RABBITMQ_NODENAME: `emsctl${port}@localhost`,
      RABBITMQ_DIST_PORT: String(distributionPort),
      RABBITMQ_CONFIG_FILE: file('rabbitmq.conf'),
      RABBITMQ_CONF_ENV_FILE: file('rabbitmq-env.conf'),
      RABBITMQ_ADVANCED_CONFIG_FILE: file('advanced.config'),
      RABBITMQ_ENABLED_PLUGINS_FILE: file('enabled_plugins'),
      RABBITMQ_MNESIA_BASE: file('data'),
      RABBITMQ_LOG_BASE: file('log'),
      RABBITMQ_PID_FILE: file('pid'),
    });
    await node.boot();
    return node;
  }

  /** Shuts down in good order and starts again on the same ports, with the queues' content. */
  restart(): Promise<void> {
    this.restarting ??= this.cycle().finally(() => (this.restarting = undefined));
    return this.restarting;
  }

  private async cycle(): Promise<void> {
    process.kill(Number(readFileSync(join(this.options.folder, 'pid'), 'utf8')), 'SIGTERM');
    await Promise.race([this.exited, sleep(STOP_MS, undefined, { ref: false })]);
    const stopped = this.supervisor === undefined;
    await this.stop();
    if (!stopped) await this.boot();
  }

  /** Ends it at once: what it holds is thrown away with its folder. */
  async stop(): Promise<void> {
    this.supervisor?.stdin?.destroy();
    this.supervisor = undefined;
    await this.exited;
  }

  private async boot(): Promise<void> {
    const { installation, folder } = this.options;
    const supervisor = spawn(
      '/bin/sh',
      ['-c', SUPERVISOR, 'emsctl-broker', installation.epmd, installation.server],
      { cwd: folder, env: this.env, detached: true },
    );
    this.supervisor = supervisor;
    this.exited = once(supervisor, 'close').catch(() => undefined);
    let output = '';
    const ready = new Promise<true>((resolve) => {
      const read = (piece: Buffer): void => {
        output = (output + piece.toString()).slice(-20_000);
        if (output.includes(READY)) resolve(true);
      };
      supervisor.stdout.on('data', read);
      supervisor.stderr.on('data', read);
    });
    const late = sleep(START_MS, undefined, { ref: false });
    if ((await Promise.race([ready, this.exited, late])) === true) return;
    await this.stop();
    const lines = output.replace(/\x1B\[\d*m/g, '').split('\n');
    const cause = lines.find(
      (line) => /\[error\].*\w|^\w*error/i.test(line) && !/BOOT FAILED/.test(line),
    );
    throw new UsageError(
      `RabbitMQ did not start: ${(cause ?? lines.findLast((line) => line.trim()) ?? 'it said nothing').trim()}`,
      'use a broker that runs already, with --amqp-url, or leave the hub out with --only',
    );
  }
}
