import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findUpwards } from '../changes/paths.js';
import { lazy } from '../collections.js';

/** What git knows of the repository around a project. Where git is missing or refuses, its defaults stand in. */
export interface Repository {
  /** Absolute, as are the files below. */
  top: string;
  /** The user's ignore rules and those of this clone, the weaker first. */
  excludeFiles: string[];
  ignoresCase: boolean;
  /** Relative to the project's root. */
  trackedFiles: () => string[];
}

/** A repository's settings can name programs to run, and a partial clone can fetch. */
const RUN_NOTHING = ['-c', 'core.fsmonitor=', '-c', `core.hooksPath=${os.devNull}`, '-c', 'protocol.allow=never'];

/** A hook that runs Modwright has these set, for a repository that need not be the project's. */
const PLACE_VARIABLE = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)$/;

export function repositoryOf(root: string): Repository | undefined {
  const top = findUpwards(root, (folder) => fs.existsSync(path.join(folder, '.git')));
  if (top === undefined || !fs.existsSync(root)) return undefined;
  const lineOf = (...args: string[]): string | undefined => askGit(root, args)?.trimEnd();
  const configHome = process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config');
  const ofUser = lineOf('config', '--path', 'core.excludesFile') ?? path.join(configHome, 'git/ignore');
  const ofClone = lineOf('rev-parse', '--git-path', 'info/exclude') ?? path.join(top, '.git/info/exclude');
  return {
    top,
    excludeFiles: [path.resolve(top, ofUser), path.resolve(root, ofClone)],
    ignoresCase: lineOf('config', '--bool', 'core.ignoreCase') === 'true',
    trackedFiles: lazy(() => askGit(root, ['ls-files', '-z'])?.split('\0').slice(0, -1) ?? []),
  };
}

/** Absent if git is missing or fails. Pass no command that reads the working tree's contents, since filters may run. */
export function askGit(folder: string, args: readonly string[]): string | undefined {
  const inherited = Object.entries(process.env).filter(([name]) => !PLACE_VARIABLE.test(name));
  const { status, stdout } = spawnSync('git', ['-C', folder, ...RUN_NOTHING, ...args], {
    // Windows looks for a program in the working folder first.
    cwd: path.dirname(process.execPath),
    env: { ...Object.fromEntries(inherited), GIT_OPTIONAL_LOCKS: '0', GIT_NO_LAZY_FETCH: '1' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    maxBuffer: Infinity,
    timeout: 60_000,
  });
  return status === 0 ? stdout : undefined;
}
