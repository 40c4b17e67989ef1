import path from 'node:path';
import { foldersOf, leavesProject } from '../../../changes/paths.js';
import { UsageError } from '../../../errors.js';
import { withoutExtension } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import type { LegacyClass } from '../classes.js';

/** Finds the folder in which a class's namespace starts. */
export class SourceRoots {
  private readonly to: string | undefined;

  constructor(
    private readonly project: ScriptProject,
    to: string | undefined,
  ) {
    this.to = to === undefined ? undefined : path.posix.normalize(to.replaceAll('\\', '/')).replace(/\/$/, '');
    if (this.to !== undefined && leavesProject(this.to)) {
      throw new UsageError(`--to ${to} is outside the project.`, "Name a folder relative to the project's root.");
    }
  }

  of(legacy: LegacyClass): string {
    return (this.to === undefined && impliedRootOf(legacy)) || this.around(legacy.module);
  }

  private around({ file, config }: Module): string {
    const { host, packages } = this.project;
    const rootDir = config.options.rootDir === undefined ? undefined : host.relative(config.options.rootDir) || '.';
    const { folder } = packages.of(file);
    const base =
      [folder, path.posix.dirname(config.file ?? '')]
        .filter((at) => isInside(file, at))
        .sort((a, b) => b.length - a.length)[0] ?? '.';
    const inside = foldersOf(file).filter((at) => at !== base && isInside(at, base));
    const isTestHelper = /^(tests?|spec)$/.test(path.posix.basename(inside[0] ?? ''));
    if (this.to !== undefined && !isTestHelper) return this.checkedTo(this.to, file, folder, rootDir);
    if (rootDir !== undefined && rootDir !== base && isInside(file, rootDir) && isInside(`${rootDir}/`, base))
      return rootDir;
    const named = (pattern: RegExp): string | undefined => inside.find((at) => pattern.test(path.posix.basename(at)));
    return named(/^(src|lib)$/) ?? named(/^(js|ts|scripts|javascripts?)$/) ?? inside[0] ?? base;
  }

  private checkedTo(to: string, file: string, packageFolder: string, rootDir: string | undefined): string {
    if (this.project.packages.of(`${to}/index.js`).folder !== packageFolder) {
      throw new UsageError(
        `--to ${to} would move ${file} to another package.`,
        'Run the command in each package, or leave out --to.',
      );
    }
    if (rootDir !== undefined && isInside(file, rootDir) && !isInside(`${to}/`, rootDir)) {
      throw new UsageError(`--to ${to} is outside the rootDir of tsconfig.json.`, `Name a folder in ${rootDir}.`);
    }
    return to;
  }
}

export function isInside(file: string, folder: string): boolean {
  return folder === '.' || folder === '' || file.startsWith(`${folder}/`);
}

/** A file at `…/Shop/Cart/Item.ts` is where `Shop_Cart_Item` belongs, whatever the folder above is called. */
function impliedRootOf({ module, segments }: LegacyClass): string | undefined {
  const tail = `/${segments.join('/')}`;
  const stem = `./${withoutExtension(module.file)}`;
  return stem.endsWith(tail) ? path.posix.normalize(stem.slice(0, -tail.length)) : undefined;
}
