import path from 'node:path';
import { needsExtensions } from './config.js';
import { emittedPath, extensionOf, isScriptFile, isTypeScriptFile, withoutExtension } from './extensions.js';
import type { Link } from './links.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isRelative, relativeSpecifier, type Resolver } from './resolver.js';

/** For `a.ts`: `./a`, `./a.js` or `./a.ts`. */
type Ending = 'none' | 'emitted' | 'source';

/** Writes specifiers for planned files as the project writes its own. */
export class Specifiers {
  private readonly resolver: Resolver;
  private readonly endings = new Map<string, Ending>();

  constructor(
    private readonly project: ScriptProject,
    plannedFiles: readonly string[],
  ) {
    this.resolver = project.resolver.withFiles(plannedFiles);
    for (const module of project.modules.values()) {
      const ending = this.endingIn(module);
      if (ending && !this.endings.has(this.kindOf(module))) this.endings.set(this.kindOf(module), ending);
    }
  }

  /**
   * @param importer The file that will hold the specifier; its code comes from `module`.
   * @param model The link that it replaces.
   */
  to(target: string, importer: string, module: Module, model?: Link): string {
    const ending =
      (model && endingOf(model)) ??
      this.endingIn(module) ??
      this.endings.get(this.kindOf(module)) ??
      this.defaultFor(module);
    const isExplicit = /\.[cm][jt]s$/.test(target);
    const place =
      ending === 'source' && isTypeScriptFile(target)
        ? target
        : ending !== 'none' || isExplicit
          ? emittedPath(target)
          : withoutExtension(target);
    const aliases = model && !isRelative(model.specifier.text) ? this.aliasesFor(place, module, model) : [];
    const alias = aliases.find((candidate) =>
      this.resolver.leadsTo(target, candidate, model?.specifier.text ?? '', importer, module.config),
    );
    return alias ?? relativeSpecifier(importer, place);
  }

  /** Guesses, the most like the model first. The caller checks where each leads. */
  private aliasesFor(place: string, { config }: Module, model: Link): string[] {
    const written = withoutExtension(model.specifier.text).split('/');
    const actual = withoutExtension(this.project.fileOf(model) ?? '').split('/');
    if (actual.at(-1) === 'index' && written.at(-1) !== 'index') actual.pop();
    const prefixes: [string, string][] = [];
    while (written.length > 0 && written.pop() === actual.pop()) {
      prefixes.push([written.map((part) => `${part}/`).join(''), actual.map((part) => `${part}/`).join('')]);
    }
    const { paths = {}, baseUrl, pathsBasePath } = config.options;
    const base = baseUrl ?? (typeof pathsBasePath === 'string' ? pathsBasePath : '');
    for (const [pattern, [substitution = '']] of Object.entries(paths)) {
      if (!pattern.endsWith('*') || !substitution.endsWith('*')) continue;
      prefixes.push([
        pattern.slice(0, -1),
        this.project.host.relative(path.posix.join(base, substitution)).slice(0, -1),
      ]);
    }
    return prefixes.flatMap(([alias, folder]) =>
      place.startsWith(folder) ? [alias + place.slice(folder.length)] : [],
    );
  }

  private endingIn(module: Module): Ending | undefined {
    const link = module.links.find(
      (candidate) => isRelative(candidate.specifier.text) && isScriptFile(this.project.targetOf(candidate)?.file ?? ''),
    );
    return link && endingOf(link);
  }

  private kindOf(module: Module): string {
    return [this.project.formatOf(module), extensionOf(module.file).replace(/x$/, ''), module.config.file].join();
  }

  private defaultFor(module: Module): Ending {
    if (!module.isEsModule) return 'none';
    const isNodeModule = this.project.packages.of(module.file).manifest['type'] === 'module';
    return isNodeModule || needsExtensions(module.config) || !isTypeScriptFile(module.file) ? 'emitted' : 'none';
  }
}

/** None for a link that had no choice. */
function endingOf({ specifier }: Link): Ending | undefined {
  const extension = extensionOf(specifier.text);
  if (extension === '') return 'none';
  if (isTypeScriptFile(specifier.text)) return 'source';
  return extension === '.cjs' && !/\bimport\b|\bfrom\b/.test(specifier.parent.getText()) ? undefined : 'emitted';
}
