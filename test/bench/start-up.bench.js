// Start-up time against an oclif program with one command that does nothing.
import fs from 'node:fs';
import path from 'node:path';
import { compare, measure, modwright, modwrightUntuned, scratchFolder } from './measure.js';

function emptyOclifProgram() {
  const root = scratchFolder();
  const oclif = { bin: 'empty', commands: './commands' };
  fs.mkdirSync(path.join(root, 'commands'));
  fs.symlinkSync(path.resolve(import.meta.dirname, '../../node_modules'), path.join(root, 'node_modules'), 'junction');
  const files = {
    'package.json': JSON.stringify({ name: 'empty', version: '1.0.0', type: 'module', oclif }),
    'run.js': "import { execute } from '@oclif/core';\nawait execute({ dir: import.meta.url });\n",
    'commands/nothing.js': `import { Command } from '@oclif/core';
      export default class extends Command { async run() { await this.parse(); } }`,
  };
  for (const [file, text] of Object.entries(files)) fs.writeFileSync(path.join(root, file), text);
  return [process.execPath, path.join(root, 'run.js'), 'nothing'];
}

/** Adds a module with every part to a new Laminas application. */
function scaffolding(run) {
  const parent = scratchFolder();
  measure({ cwd: parent, command: modwright('scaffold', 'app', 'new', '--target', 'laminas', '--no-install') });
  const cwd = path.join(parent, 'copy');
  const prepare = () => {
    fs.rmSync(cwd, { recursive: true, force: true });
    fs.cpSync(path.join(parent, 'new'), cwd, { recursive: true });
  };
  return {
    cwd,
    prepare,
    command: run('scaffold', 'module', 'Album', '--fields', 'artist,title', '--no-install'),
  };
}

export default async function () {
  await compare(
    [
      { name: 'An empty oclif command', command: emptyOclifProgram() },
      { name: '`modwright --help`', command: modwright('--help') },
      { name: '`modwright scaffold module`, Laminas', ...scaffolding(modwright) },
      { name: "The same with V8's defaults", ...scaffolding(modwrightUntuned) },
    ],
    { rounds: 21 },
  );
}
