import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export interface RunningServer {
  /** Everything it has printed so far. */
  log: () => string;
  stop: () => Promise<void>;
}

export function acceptsConnections(port: number) {
  return new Promise<boolean>((resolve) => {
    const socket = net.connect(port, '127.0.0.1');
    socket.on('connect', () => resolve(true)).on('error', () => resolve(false));
    socket.on('connect', () => socket.destroy());
  });
}

/** Starts a program and waits until it is ready. Stopping it stops its children too. */
export async function startServer(
  command: string,
  args: string[],
  options: SpawnOptions,
  isReady: () => Promise<boolean>,
  stopSignal: NodeJS.Signals = 'SIGTERM',
): Promise<RunningServer> {
  const child: ChildProcess = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let log = '';
  let isOver = false;
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (log += chunk));
  child.on('error', (error) => (log += error.message));
  const closed = new Promise((resolve) => child.on('close', resolve)).then(() => (isOver = true));
  const stop = async () => {
    if (!isOver && child.pid) process.kill(-child.pid, stopSignal);
    await closed;
  };
  for (const deadline = Date.now() + 180_000; !(await isReady()); await sleep(100)) {
    if (isOver || Date.now() > deadline) {
      await stop();
      throw new Error(`${command} did not start:\n${log}`);
    }
  }
  return { log: () => log, stop };
}
