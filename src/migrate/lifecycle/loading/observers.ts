import { contains } from '../../../changes/text-edits.js';
import { UNKNOWN_PART } from '../../../php/facts.js';
import { foldCase } from '../../../php/names.js';
import type { PhpParser } from '../../../php/parser.js';
import type { PhpFile } from '../../../php/read-files.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  expressionNamedBy,
  FUNCTION_TYPES,
  nodesAt,
  spanOf,
  textOf,
} from '../../../php/syntax.js';
import { type Codebase, isTestFile } from '../../php/codebase.js';
import { placeOf } from '../../php/migration.js';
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
  isInTest: boolean;
  /** Whether its function loads what it misses, as a plug-in loader does. */
  loadsItself: boolean;
}

/** Knows which classes the program could miss if they were loaded on demand. */
export class Observers {
  private readonly byName = new Map<string, string>();
  private readonly open: Observer[] = [];

  constructor(codebase: Codebase, parser: PhpParser) {
    for (const file of [...codebase.own, ...codebase.foreign]) {
      this.readSpellings(file, codebase);
      if (file.source.replace(/_exists\('[\w\\]+', false\)\) \{\s*class_alias/g, '').search(QUESTION) !== -1)
        this.readQuestions(file, parser, codebase.own.includes(file));
    }
  }

  /**
   * Why a class has to be loaded early, if it has to.
   * @param isUsedThere Whether the file that requires it names it too, and so requires it for its own use.
   */
  reasonFor(name: string, includer: string, isUsedThere: boolean): string | undefined {
    const key = foldCase(name);
    const matters = ({ pattern, isInTest, loadsItself }: Observer): boolean =>
      !(loadsItself && isUsedThere) && (!isInTest || isTestFile(includer)) && matchesPattern(key, pattern);
    return this.byName.get(key) ?? this.open.find(matters)?.cause;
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
        this.byName.set(
          foldCase(name),
          `${placeOf(file, start)} writes ${name} in another letter case, which an autoloader does not find`,
        );
    }
  }

  private readQuestions(file: PhpFile, parser: PhpParser, isOwn: boolean): void {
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
          isInTest: isTestFile(path),
          loadsItself: owner !== undefined && LOADS.test(textOf(owner, source)),
        };
        if (!callee.endsWith('_exists')) {
          const removesAny = callee === 'spl_autoload_unregister' && subject?.type === 'variable_name';
          if (isOwn && removesAny)
            this.open.push({ ...observer, loadsItself: false, cause: `${place} may remove the autoloader` });
          if (isOwn && callee.startsWith('get_'))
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
          else if (isOwn) this.open.push({ ...observer, pattern, cause });
        }
      }
    });
  }
}
