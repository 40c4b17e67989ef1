import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export type Files = Record<string, string | Buffer>;

export function writeFiles(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
}

/** A project folder that goes when the test ends. Names that start with `../` lie beside it. */
export function createProject(files: Files = {}) {
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'modwright-')));
  onTestFinished(() => fs.rmSync(parent, { recursive: true, force: true }));
  const root = path.join(parent, 'project');
  fs.mkdirSync(root);
  writeFiles(root, files);
  return root;
}

export function readFile(root: string, file: string, encoding: BufferEncoding = 'utf8') {
  return fs.readFileSync(path.join(root, file), encoding);
}

/** The mode of every folder and the mode and bytes of every file, less the journal and what Composer generates. */
export function snapshot(root: string) {
  const entries = fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .map((name) => name.split(path.sep).join('/'))
    .filter((name) => !/^(\.modwright|\.git|vendor\/composer|vendor\/autoload\.php)(\/|$)|^vendor$/.test(name))
    .sort()
    .map((name) => {
      const stats = fs.lstatSync(path.join(root, name));
      return [name, `${stats.mode.toString(8)}\n${stats.isFile() ? readFile(root, name, 'latin1') : ''}`];
    });
  return Object.fromEntries(entries) as Record<string, string>;
}
