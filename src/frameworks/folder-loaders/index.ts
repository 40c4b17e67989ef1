import { filesBelow, filesLike, pathsOf, textsOf, useAt } from '../../script/tools/matchers.js';
import type { Call, Fact, ScriptTool } from '../../script/tools/tool.js';

/** Packages that list files by a glob, or load all files of a folder. */
export const folderLoaders: ScriptTool = {
  hint: /\bglob|\bgulp\b|require-(all|dir)|auto-?load|include-all|bulk-require/,
  calls: [
    [/^(glob|fast-glob|globby|tinyglobby|tiny-glob)(\.\w+)*$|^fs(\W?promises)?\.glob(Sync)?$|^gulp\.src$/, listByGlob],
    [/^(require-(all|dir|directory|dir-all)|auto-load|include-all|bulk-require)$|\.register$/, loadFolder],
  ],
};

function listByGlob({ at, args: [globs, options], packageFolder }: Call): Fact[] {
  const [start] = options?.get('cwd') ?? [];
  const [folder] = start ? pathsOf(start, packageFolder) : [packageFolder];
  if (folder === undefined) return [];
  const ignored = textsOf(options?.get('ignore')[0]).map((glob) => `!${glob}`);
  return [useAt(at, 'lists', 'lists the files that match a glob', filesLike([...textsOf(globs), ...ignored], folder))];
}

/** Fastify's loader is a plug-in: `app.register(autoload, { dir })`. */
function loadFolder({ at, name, args }: Call): Fact[] {
  const options = args.flatMap((argument) => [...argument.get('dirname'), ...argument.get('dir')]);
  const named = [...options, ...(name.endsWith('.register') ? [] : args)].flatMap((value) => pathsOf(value, at.folder));
  const folders = named.length === 0 && name === 'require-directory' ? [at.folder] : named;
  return [useAt(at, 'loads', 'loads the files of a folder', filesBelow(folders))];
}
