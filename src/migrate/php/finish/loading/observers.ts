import { contains } from '../../../../changes/text-edits.js';
import { UNKNOWN_PART } from '../../../../php/facts/facts.js';
import { foldCase } from '../../../../php/names.js';
import type { PhpParser } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  expressionNamedBy,
  FUNCTION_TYPES,
  nodesAt,
  spanOf,
  textOf,
} from '../../../../php/syntax/nodes.js';
import { type Codebase, isTestFile } from '../../codebase.js';
import { placeOf } from '../../migration.js';
import { ValueReader } from '../dependencies/values.js';
import { matchesPattern } from '../old-names.js';

const QUESTION =
  /\b(?:(?:class|interface|trait|enum)_exists(?=\s*\([^;]*?,)|get_declared_\w+|get_(?:included|required)_files|spl_autoload_unregister)(?=\s*\()/gi;
const LOADS = /\b(include|require)(_once)?\b|\w*load\w*\s*\(/i;

/** Code for which it matters whether a class is loaded already. */
interface Observer {
  /** In lower case, with `UNKNOWN_PART` for any text. */
  pattern: string;
  cause: string;
  file: string;
  isInTest: boolean;
  /** Whether its function loads what it misses, as a plug-in loader does. */
  loadsItself: boolean;
  /** Whether it matters however soon the class is used. */
  removesAutoloader?: boolean;
}

/** How the file that requires a class uses it: `at-once` if the next thing that runs would autoload it. */
export type Use = 'none' | 'later' | 'at-once';

/** Knows which classes the program could miss if they were loaded on demand. */
export class Observers {
  private readonly byName = new Map<string, string>();
  private readonly misspelled = new Map<string, string>();
  private readonly open: Observer[] = [];

  /** @param isIgnored Whether the user says that a file's checks of unknown names rely on no require line. */
  constructor(codebase: Codebase, parser: PhpParser, isIgnored: (file: string) => boolean) {
    const own = new Set(codebase.own);
    for (const file of [...codebase.own, ...codebase.foreign]) {
      this.readSpellings(file, codebase);
      if (file.source.replace(/_exists\('[\w\\]+', false\)\) \{\s*class_alias/g, '').search(QUESTION) !== -1)
        this.readQuestions(file, parser, own.has(file) && !isIgnored(file.path));
    }
  }

  /** Why one of some classes has to be loaded by a line in a file, if it has to. */
  reasonFor(names: readonly string[], includer: string, use: Use): string | undefined {
    const isTest = isTestFile(includer);
    const open = this.open.filter(
      ({ isInTest, loadsItself, removesAutoloader }) =>
        (isTest || !isInTest) && (removesAutoloader || use === 'none' || (use === 'later' && !loadsItself)),
    );
    for (const name of names) {
      const key = foldCase(name);
      const cause =
        this.misspelled.get(key) ??
        (use === 'at-once' ? undefined : this.byName.get(key)) ??
        open.find(({ pattern }) => matchesPattern(key, pattern))?.cause;
      if (cause !== undefined) return `It loads ${name}, and ${cause}.`;
    }
    return undefined;
  }

  /** The files with a check that may be about any class. */
  checkingFiles(): string[] {
    return [...new Set(this.open.filter(({ pattern }) => pattern === UNKNOWN_PART).map(({ file }) => file))];
  }

  /** PHP ignores the case of a loaded class's name, but an autoloader does not. */
  private readSpellings(file: PhpFile, { classes }: Codebase): void {
    const quoted = [...file.source.matchAll(/(?<=['"])[a-z]\w*_\w+(?=['"]|::)/gi)].map(({ 0: name, index }) => ({
      name,
      start: index,
    }));
    for (const { name, start } of [...file.facts.references.filter(({ role }) => !role.startsWith('doc')), ...quoted]) {
      const declared = classes.find(name);
      const spellings = declared && [
        declared.declaration.name,
        ...declared.file.facts.aliases.map(({ alias }) => alias),
      ];
      if (spellings && !spellings.includes(name))
        this.misspelled.set(
          foldCase(name),
          `${placeOf(file, start)} writes ${name} in another letter case, which an autoloader does not find`,
        );
    }
  }

  private readQuestions(file: PhpFile, parser: PhpParser, countsUnknownNames: boolean): void {
    const { path, source, facts } = file;
    parser.read(source, (root) => {
      const reader = new ValueReader({ root, source, blocks: facts.blocks });
      for (const name of nodesAt(root, source, QUESTION)) {
        const call = expressionNamedBy(name);
        const callee = call && calleeOf(call, source);
        if (!call || !callee || facts.aliases.some(({ statement }) => statement && contains(statement, spanOf(call))))
          continue;
        const [subject, autoloads] = argumentsOf(call);
        const place = placeOf(file, call.startIndex);
        const owner = closest(call, FUNCTION_TYPES);
        const observer = {
          pattern: UNKNOWN_PART,
          file: path,
          isInTest: isTestFile(path),
          loadsItself: owner !== undefined && LOADS.test(textOf(owner, source)),
        };
        if (!callee.endsWith('_exists')) {
          const removesAny = callee === 'spl_autoload_unregister' && subject?.type === 'variable_name';
          if (countsUnknownNames && removesAny)
            this.open.push({ ...observer, removesAutoloader: true, cause: `${place} may remove the autoloader` });
          if (countsUnknownNames && callee.startsWith('get_'))
            this.open.push({ ...observer, cause: `${place} lists what is loaded` });
          continue;
        }
        if (!subject || !autoloads || /^(true|1)$/i.test(textOf(autoloads, source))) continue;
        const cause = `${place} asks whether it is loaded, without autoloading`;
        const written = facts.references.find(({ start, role }) => role === 'name' && start === subject.startIndex);
        const patterns = written
          ? [written.name]
          : reader.valuesOf(subject).map(({ origin, text }) => (origin ? UNKNOWN_PART : '') + text);
        for (const pattern of patterns.map((text) => foldCase(text).replace(/^\\/, ''))) {
          if (!pattern.includes(UNKNOWN_PART)) this.byName.set(pattern, cause);
          else if (countsUnknownNames)
            this.open.push({
              ...observer,
              pattern,
              cause: `${place} asks whether some class is loaded, without autoloading`,
            });
        }
      }
    });
  }
}
