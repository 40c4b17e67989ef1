import path from 'node:path';
import { groupBy, lazy, memoize, memoizeByName } from '../collections.js';
import { isAmong } from '../frameworks/index.js';
import { applicationOf } from '../frameworks/laminas/application.js';
import { MENTION } from '../php/facts/mentions.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { autoloads, isInCode } from '../php/facts/references.js';
import { LEGACY_FOLDER } from '../php/legacy-map.js';
import { fromSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { UNKNOWN_PART } from '../php/patterns.js';
import { isSideFile } from '../php/php-files.js';
import { matcherOf } from '../php/program/loading/includes.js';
import type { Program } from '../php/program/program.js';
import { calleeOf } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/nodes.js';
import { stringValueOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { isInFolder } from '../project/walk.js';

export type Certainty = 'yes' | 'maybe' | 'no';

/** A place that needs a class by name. */
export interface Use {
  /** As it is spelled there. */
  name: string;
  file: string;
  /** False for a type check, which never autoloads, and for a string, which may be anything. */
  autoloads: boolean;
}

const NAME_IN_STRING = /^\\?([A-Za-z_]\w*(?:\\\w+)*)(?:$|::|@)/;

/** What the checks ask again and again of a program whose own files are read: who uses and includes what. */
export class PhpSources {
  readonly files: readonly PhpFile[];
  readonly byPath: Map<string, PhpFile>;

  /** Files that set up an autoloader of the project's own making. */
  readonly customLoaders = lazy(() => [
    ...this.files.flatMap((file) => (!this.isKnownLoader(file.path) && registersLoader(file) ? file.path : [])),
    ...this.program.loading.intended().unknown,
  ]);

  /** A file and all that it includes by known paths, at any depth. */
  readonly closureOf = memoizeByName((file) =>
    this.program.includes.closureOf([file], this.program.includes.usualTargetOf),
  );

  private readonly uses = lazy(() =>
    groupBy([...this.files.flatMap(usesIn), ...listedModulesOf(this.program)], ({ name }) => foldCase(name)),
  );
  private readonly includesByFileName = lazy(() => {
    const files = this.files.filter((file) => !this.isKnownLoader(file.path));
    const sites = files.flatMap((file) => file.facts.includes.map((include) => ({ file, include })));
    return groupBy(sites, ({ include }) => {
      const name = fileNameOf(include.path.text);
      return name.includes(UNKNOWN_PART) ? UNKNOWN_PART : name;
    });
  });
  private readonly openIncludes = lazy(() =>
    (this.includesByFileName().get(UNKNOWN_PART) ?? []).map(({ file, include }) => ({
      includer: file.path,
      couldInclude: matcherOf(file.path.toLowerCase(), { ...include.path, text: foldCase(include.path.text) }),
    })),
  );

  constructor(readonly program: Program) {
    this.files = program.files.own;
    this.byPath = new Map(this.files.map((file) => [file.path, file]));
  }

  /** In any letter case, outside one file. */
  usesOf(name: string, except: string): Use[] {
    return (
      this.uses()
        .get(foldCase(name))
        ?.filter(({ file }) => file !== except) ?? []
    );
  }

  /** Whether some other file includes this one. `maybe`: a path that is put together at run time could be it. */
  readonly isIncluded = memoizeByName((file): Certainty => {
    const { usualTargetOf } = this.program.includes;
    const namesakes = (this.includesByFileName().get(fileNameOf(file)) ?? []).filter((site) => site.file.path !== file);
    if (namesakes.some((site) => (usualTargetOf(site.file, site.include) ?? file) === file)) return 'yes';
    const folded = file.toLowerCase();
    const mayMatch = this.openIncludes().some(
      ({ includer, couldInclude }) => includer !== file && couldInclude(folded) && reaches(includer, file),
    );
    return mayMatch ? 'maybe' : 'no';
  });

  /** Whether an autoloader of the project's own making may load a file. */
  mayBeCustomLoaded(file: string): boolean {
    return this.customLoaders().some((loader) => reaches(loader, file));
  }

  /** One that Modwright wrote. */
  isKnownLoader(file: string): boolean {
    return (
      isInFolder(LEGACY_FOLDER, file) || this.program.loading.standAloneMaps().some(({ loader }) => loader === file)
    );
  }
}

/** Itself, or by way of an autoloader that is written elsewhere. */
export const registersLoader = memoize((file: PhpFile): boolean => {
  const { autoloaders, references, mentions } = file.facts;
  if (autoloaders.length > 0 || references.some((each) => isInCode(each) && isAmong('loaderClasses', each.name)))
    return true;
  if (mentions.some((key) => key.endsWith('()') && isAmong('loaderMethods', key.slice(0, -'()'.length)))) return true;
  const calls = /loader/i.test(file.source) ? file.mentionsOf(...['add', 'set', 'register'].map(MENTION.call)) : [];
  return calls.some(isCallOnLoader);
});

/** As in `$loader->add()` and `Acme_Autoloader::register()`. */
function isCallOnLoader(call: Node): boolean {
  const receiver = call.children[0]?.text ?? '';
  const callee = calleeOf(call);
  return callee === '::register'
    ? /autoloader$/i.test(receiver)
    : (callee === '->add' || callee === '->set') && /loader\w*$/i.test(receiver);
}

/** What tests do has no bearing on the rest. */
function reaches(from: string, file: string): boolean {
  return !isSideFile(from) || isSideFile(file);
}

function usesIn({ path: file, root, facts }: PhpFile): Use[] {
  const references = facts.references.filter(isInCode).map((reference) => ({
    name: fromSource(reference.name),
    file,
    autoloads: autoloads(reference) || reference.role === 'name',
  }));
  const strings = root.descendants(QUOTED_TYPES).flatMap((string) => {
    const name = NAME_IN_STRING.exec(stringValueOf(string) ?? '')?.[1] ?? '';
    return /[A-Z]/.test(name) ? { name, file, autoloads: false } : [];
  });
  return [...references, ...strings];
}

/** The module manager asks for the Module class of each name in its list. */
function listedModulesOf(program: Program): Use[] {
  return [...(applicationOf(program)?.listed ?? [])].map(([name, item]) => ({
    name: `${name}\\Module`,
    file: item.document.file,
    autoloads: true,
  }));
}

function fileNameOf(place: string): string {
  return path.win32.basename(fromSource(place)).toLowerCase();
}
