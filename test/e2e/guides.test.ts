import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, modwright, mustRun, run } from '../support/cli.js';
import { isShownAs, PAGES, ROOT, sessionsOf, tidy } from '../support/guides.js';
import { createProject } from '../support/project.js';
import { acceptsConnections, freePort, startServer } from '../support/servers.js';

/** What the pages show in place of the temporary folder, and of the free port. */
const [SHOWN_FOLDER, SHOWN_PORT] = ['/srv', /(?<=localhost:|127\.0\.0\.1:|PORT=)(?:8080|3000)\b/g];
const MODWRIGHT = `modwright() { NODE_EXTRA_CA_CERTS= "${process.execPath}" "${CLI}" "$@"; }`;

const SESSIONS = PAGES.flatMap(({ file, text }) => sessionsOf(text).sessions.map((session) => ({ file, ...session })));

async function runCommand(cwd: string, command: string, port: number) {
  const unquoted = command.replace(/'[^']*'|"[^"]*"/g, '');
  if (unquoted.endsWith('&')) {
    const server = await startServer('bash', ['-c', command.slice(0, -1)], { cwd }, () => acceptsConnections(port));
    onTestFinished(server.stop);
    return { status: 0, output: '' };
  }
  if (!command.startsWith('modwright ') || /[|&;<>]/.test(unquoted))
    return run(cwd, 'bash', ['-c', `exec 2>&1; ${MODWRIGHT}; ${command}`], { LC_ALL: 'C.UTF-8' });
  const { stdout: words } = await mustRun(cwd, 'bash', ['-c', `printf '%s\\0' ${command}`]);
  return modwright(cwd, ...words.split('\0').slice(1, -1));
}

test.for(SESSIONS)('$file shows what its commands print in $folder', async ({ folder, steps }) => {
  const [parent, port] = [createProject(), await freePort()];
  const isEmpty = folder === 'an empty folder';
  let cwd = isEmpty ? parent : path.join(parent, path.basename(folder));
  if (!isEmpty) fs.cpSync(path.join(ROOT, folder), cwd, { recursive: true });
  const withPort = (text: string) => text.replace(SHOWN_PORT, String(port));

  for (const { command, status, shown } of steps) {
    const [, nextFolder] = /^cd (\S+)$/.exec(command) ?? [];
    if (nextFolder) {
      cwd = path.resolve(cwd, nextFolder);
      continue;
    }
    const result = await runCommand(cwd, withPort(command), port);
    const output = tidy(result.output.replaceAll(parent, SHOWN_FOLDER));
    if (!isShownAs(withPort(shown), output)) expect.soft(output, command).toBe(withPort(shown));
    expect(result.status, `${command}\n${output}`).toBe(status);
  }
});

test('the command reference is what the commands say of themselves', async () => {
  const { status, output } = await run(ROOT, process.execPath, ['scripts/command-reference.js', '--check']);
  expect(status, output).toBe(0);
});
