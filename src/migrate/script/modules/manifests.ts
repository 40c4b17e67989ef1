import path from 'node:path';
import picomatch from 'picomatch';
import { groupBy } from '../../../collections.js';
import { addJsonItem, readJsonObject } from '../../../project/json-file.js';
import type { ScriptProject } from '../../../script/project.js';
import type { PlannedFile } from '../../../script/type-check.js';

/** Adds new files to the lists in package.json and tsconfig.json that name their old ones. */
export function updateManifests(
  { tree, packages, modules }: ScriptProject,
  planned: ReadonlyMap<string, PlannedFile>,
): void {
  const created = [...planned].filter(([file]) => !modules.has(file)).map(([file, { origin }]) => ({ file, origin }));
  const extend = (manifest: string, keys: readonly string[], files: typeof created, implied: string[] = []): void => {
    // A tsconfig.json may be empty.
    const json = tree.read(manifest)?.includes('[') ? readJsonObject(tree, manifest) : undefined;
    const lists = keys.filter((key) => Array.isArray(json?.[key]));
    const [key] = lists;
    if (key === undefined) return;
    const patterns = lists.flatMap((name) => json?.[name]).filter((item) => typeof item === 'string');
    const covers = matcherFor([...patterns, ...implied]);
    const inside = (file: string): string => path.posix.relative(path.posix.dirname(manifest), file);
    for (const { file, origin } of files) {
      if (covers(inside(origin.file)) && !covers(inside(file))) addJsonItem(tree, manifest, [key], inside(file));
    }
  };
  for (const [config, files] of groupBy(created, ({ origin }) => origin.config.file)) {
    if (config !== undefined && !config.startsWith('../')) extend(config, ['include', 'files'], files);
  }
  for (const [folder, files] of groupBy(created, ({ origin }) => packages.of(origin.file).folder)) {
    const manifest = path.posix.join(folder, 'package.json');
    const main = packages.of(manifest).manifest['main'];
    extend(manifest, ['sideEffects'], files);
    // npm publishes `main` whether it is listed or not.
    extend(manifest, ['files'], files, typeof main === 'string' ? [main] : []);
  }
}

/** A folder covers what is in it. */
function matcherFor(patterns: readonly string[]): (file: string) => boolean {
  const globs = patterns
    .map((pattern) => pattern.replace(/^\.?\/|\/$/g, ''))
    .filter((pattern) => pattern !== '' && !pattern.startsWith('!'));
  const matches = picomatch(
    globs.flatMap((glob) => (glob === '.' ? ['**'] : [glob, `${glob}/**`])),
    { dot: true },
  );
  return (file) => matches(file);
}
