import path from 'node:path';
import { ModwrightError } from '../../../errors.js';
import type { ClassDeclaration, NamespaceBlock } from '../../../php/facts/facts.js';
import { foldCase } from '../../../php/names.js';
import { type Node, PhpSyntaxError, SOURCE_ENCODING } from '../../../php/syntax/parser.js';
import { readFacts } from '../../../php/facts/read-facts.js';
import { blockAt } from '../../../php/scope.js';
import { type AutoloadRules, autoloadRulesOf, readComposer } from '../../../project/composer.js';
import { isJsonObject } from '../../../project/json-file.js';
import { fileOfClass } from '../project/modules.js';
import type { Project } from '../project/project.js';

export interface FoundClass extends ClassDeclaration {
  file: string;
  source: string;
  block: NamespaceBlock;
}

function unparsable(file: string, { line, message }: { line: number; message: string }): ModwrightError {
  return new ModwrightError(
    'unparsable-file',
    `${file}:${line} has a ${message}.`,
    'Correct the file, then run the command again.',
  );
}

export function readPhp<Result>(
  { parser }: Project,
  file: string,
  source: string,
  read: (root: Node) => Result,
): Result {
  try {
    return parser.read(source, read);
  } catch (error) {
    throw error instanceof PhpSyntaxError ? unparsable(file, error) : error;
  }
}

/** Finds classes where the application's autoloaders would, in its modules and in installed packages. */
export class ClassFinder {
  private readonly ruleSets: { base: string; rules: AutoloadRules }[];

  constructor(private readonly project: Project) {
    const { platform, tree } = project;
    const own = readComposer(tree)?.autoload.autoload;
    this.ruleSets = [
      ...(own ? [{ base: '.', rules: own }] : []),
      ...[...platform.installed].map(([name, { autoload }]) => ({
        base: `${platform.vendorFolder}/${name}`,
        rules: autoloadRulesOf(isJsonObject(autoload) ? autoload : {}),
      })),
    ];
  }

  classesIn(file: string): FoundClass[] {
    const source = this.project.tree.readText(file, SOURCE_ENCODING);
    if (source === undefined) return [];
    const reading = readFacts(this.project.parser, source);
    if ('error' in reading) throw unparsable(file, reading.error);
    const { classes, blocks } = reading.facts;
    return classes
      .filter(({ placement }) => placement !== 'stub')
      .map((found) => ({ ...found, file, source, block: blockAt(blocks, found.start) }));
  }

  /** @param near A file to look in first. */
  find(name: string, near?: string): FoundClass | undefined {
    for (const file of [...(near === undefined ? [] : [near]), ...this.candidatesFor(name)]) {
      const found = this.classesIn(file).find((declared) => foldCase(declared.name) === foldCase(name));
      if (found) return found;
    }
    return undefined;
  }

  /** A class's parents, nearest first. `unknown` names the first one that cannot be found. */
  ancestryOf(subject: FoundClass): { parents: FoundClass[]; unknown: string | undefined } {
    const parents: FoundClass[] = [];
    for (let child = subject; child.parent !== undefined;) {
      const parent = this.find(child.parent, child.file);
      if (!parent || parents.some(({ name }) => name === parent.name)) return { parents, unknown: child.parent };
      parents.push(parent);
      child = parent;
    }
    return { parents, unknown: undefined };
  }

  private candidatesFor(name: string): string[] {
    const asPath = (text: string): string => `${text.replaceAll('\\', '/')}.php`;
    const inModules = this.project.modules().filter((module) => name.startsWith(`${module.name}\\`));
    return [
      ...inModules.map((module) => fileOfClass(module, name)),
      ...this.ruleSets.flatMap(({ base, rules }) =>
        [
          ...rules.psr4
            .filter(({ prefix }) => name.startsWith(prefix))
            .map(({ prefix, folder }) => folder + asPath(name.slice(prefix.length))),
          ...rules.psr0
            .filter(({ prefix }) => name.startsWith(prefix))
            .map(({ folder }) => folder + asPath(name.replace(/_(?!.*\\)/g, '/'))),
        ].map((file) => path.posix.join(base, file)),
      ),
    ];
  }
}
