// Compiles src/ into an empty dist/, so that a deleted command does not linger there, and derives two files from it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Plugin, settings } from '@oclif/core';
import { z } from 'zod';

const root = path.dirname(import.meta.dirname);
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function saveJson(file, value) {
  fs.writeFileSync(path.join(root, file), `${JSON.stringify(value, null, 2)}\n`);
}

for (const output of ['oclif.manifest.json', 'dist'])
  fs.rmSync(path.join(root, output), { recursive: true, force: true });
// `npm run typecheck` does the checking; leaving it out makes a build several times faster.
const { status } = spawnSync(process.execPath, [tsc, '--noCheck'], { cwd: root, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

const { settingsSchema } = await import('../dist/project/settings.js');
// Draft 7 is what every editor reads. As input, a key with a default may be left out.
saveJson('modwright.schema.json', z.toJSONSchema(settingsSchema, { target: 'draft-7', io: 'input' }));

// Without this list, oclif loads every command at each start. It comes last, as the mark of a whole build.
settings.enableAutoTranspile = false;
const plugin = new Plugin({ root, errorOnManifestCreate: true, respectNoCacheDefault: true });
await plugin.load();
// oclif lists the commands as their files happen to be found.
const commands = Object.entries(plugin.manifest.commands).sort(([a], [b]) => (a < b ? -1 : 1));
saveJson('oclif.manifest.json', { ...plugin.manifest, commands: Object.fromEntries(commands) });
