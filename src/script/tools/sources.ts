import path from 'node:path';
import { ts } from 'ts-morph';
import { memoizeByName } from '../../collections.js';
import { attempt } from '../../errors.js';
import { isRelative, Resolver } from '../resolver.js';
import { walk } from '../syntax.js';
import { type Code, codeOf, type Project, type Sources } from './origins.js';

/** Scripts and JSON files alike, as trees to read values from. Aliases are not known yet. */
export function sourcesOf(project: Project): Sources {
  const { host, modules, packages } = project;
  const resolver = new Resolver(host);
  const read = memoizeByName((file): Code | undefined => {
    const module = modules.get(file);
    if (module) return codeOf(module);
    const isData = /(\.json[5c]?|rc|\.opts)$/.test(file) && !file.includes('node_modules/');
    return isData ? parseData(file, host.textOf(file)) : undefined;
  });
  return {
    host,
    importersOf: (module) => project.importersOf(module),
    packageFolderOf: (file) => path.posix.join(host.absolute(packages.ofIfValid(file).folder), '.'),
    codeBehind: (specifier, importer) => {
      if (!isRelative(specifier)) return undefined;
      const exact = read(path.posix.join(path.posix.dirname(importer), specifier));
      const file = exact ? undefined : resolver.resolve(specifier, importer, modules.get(importer)?.config);
      return file === undefined ? exact : read(file);
    },
  };
}

/** JSON, with the comments and bare keys that tools allow. */
export function parseData(file: string, text: string): Code | undefined {
  const ast = text === '' ? undefined : attempt(() => ts.parseJsonText(file, text));
  if (ast) walk(ast, (parent) => ts.forEachChild(parent, (child) => void Object.assign(child, { parent })));
  return ast && { file, ast };
}
