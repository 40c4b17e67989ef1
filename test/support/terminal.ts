import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { mustRun, run } from './cli.js';

/** Runs a command in a real pseudo-terminal, which closes when the test ends. */
export async function runInTerminal(root: string, command: string, env: NodeJS.ProcessEnv = {}) {
  const socket = ['-S', path.join(root, '../tmux'), '-f', '/dev/null'];
  const tmux = async (...args: string[]) => (await mustRun(root, 'tmux', [...socket, ...args], env)).stdout;
  await tmux('new-session', '-d', '-x', '200', '-y', '200', command);
  onTestFinished(async () => void (await run(root, 'tmux', [...socket, 'kill-server'])));

  const screen = () => tmux('capture-pane', '-p', '-J', '-S', '-');
  return {
    keys: (...names: string[]) => tmux('send-keys', ...names),
    /** From now on, with the escape sequences. */
    recordTo: (file: string) => tmux('pipe-pane', `cat > "${file}"`),
    /** Returns the screen. */
    waitFor: async (text: string | RegExp) => {
      await expect.poll(screen, { timeout: 60_000, interval: 100 }).toMatch(text);
      return screen();
    },
  };
}
