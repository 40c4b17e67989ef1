import { spanAround } from '../../../changes/text-edits.js';
import { calledNameOf, MENTION } from '../../facts/mentions.js';
import { type PhpFile, placeOf } from '../../facts/php-file.js';
import { isInCode } from '../../facts/references.js';
import { fromSource } from '../../literals.js';
import { foldCase } from '../../names.js';
import { matchesPattern, UNKNOWN_PART } from '../../patterns.js';
import { argumentsOf, CALL_TYPES, calleeOf } from '../../syntax/calls.js';
import { FUNCTION_TYPES, INCLUDE_TYPES, QUOTED_TYPES } from '../../syntax/node-types.js';
import { nameOf } from '../../syntax/nodes.js';
import { classConstantOf, stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import { asPattern } from '../flow/value.js';
import type { ProgramParts } from '../knowledge.js';
import { aliasStatementsOf } from './hoisting.js';

const TESTS = ['class', 'interface', 'trait', 'enum'].map((kind) => `${kind}_exists`);
const LISTS = 'declared_classes declared_interfaces declared_traits included_files required_files'
  .split(' ')
  .map((what) => `get_${what}`);
const QUESTIONS = [...TESTS, ...LISTS, 'spl_autoload_unregister'].map(MENTION.call);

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
  constructor(
    private readonly program: ProgramParts,
    isIgnored: (file: string) => boolean,
  ) {
    const { files } = program;
    for (const file of [...files.own, ...files.foreign]) {
      this.readSpellings(file);
      const calls = file.mentionsOf(...QUESTIONS).filter((call) => !spanAround(call, aliasStatementsOf(file)));
      for (const call of calls.sort((a, b) => a.start - b.start))
        this.readQuestion(file, call, files.isOwn(file.path) && !isIgnored(file.path));
    }
  }

  /** Why one of some classes has to be loaded by a line in a file, if it has to. */
  reasonFor(names: readonly string[], includer: string, use: Use): string | undefined {
    const isTest = this.program.files.isTest(includer);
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
  private readSpellings(file: PhpFile): void {
    const { classes } = this.program;
    const quoted = file.root.descendants(QUOTED_TYPES).flatMap((string) => {
      const [name = ''] = stringValueOf(string)?.split('::') ?? [];
      return name.includes('_') ? { name, start: string.start } : [];
    });
    for (const { name, start } of [...file.facts.references.filter(isInCode), ...quoted]) {
      const spellings = [...classes.own().named(name), ...classes.foreign().named(name)].map((each) => each.name);
      if (spellings.length === 0 || spellings.includes(fromSource(name))) continue;
      const cause = `${placeOf(file, start)} writes ${name} in another letter case, which an autoloader does not find`;
      this.misspelled.set(foldCase(name), cause);
    }
  }

  private readQuestion(file: PhpFile, call: Node, countsUnknownNames: boolean): void {
    const callee = calleeOf(call) ?? '';
    const [subject, autoloads] = argumentsOf(call);
    const place = placeOf(file, call.start);
    const observe = (cause: string, more: Partial<Observer> = {}): void => {
      const observer = {
        pattern: UNKNOWN_PART,
        file: file.path,
        isInTest: this.program.files.isTest(file.path),
        cause,
        ...more,
      };
      if (countsUnknownNames)
        this.open.push({ ...observer, loadsItself: loadsSomething(call.closest(FUNCTION_TYPES)) });
    };
    if (LISTS.includes(callee)) return observe(`${place} lists what is loaded`);
    if (callee === 'spl_autoload_unregister' && subject?.type === 'variable_name')
      return observe(`${place} may remove the autoloader`, { removesAutoloader: true });
    if (!TESTS.includes(callee) || !subject || !autoloads || ['true', '1'].includes(foldCase(autoloads.text))) return;

    for (const pattern of this.patternsOf(subject)) {
      if (!pattern.includes(UNKNOWN_PART))
        this.byName.set(pattern, `${place} asks whether it is loaded, without autoloading`);
      else observe(`${place} asks whether some class is loaded, without autoloading`, { pattern });
    }
  }

  private patternsOf(subject: Node): Set<string> {
    const written = classConstantOf(subject);
    // Callers outside the project ask such questions too, so a parameter may be any name.
    const sources = [...this.program.flow.sourcesOf(subject, { maxSteps: 0 })].filter(({ kind }) => kind !== 'object');
    const texts = written === undefined ? sources.map(asPattern) : [written];
    return new Set(texts.map((text) => foldCase(text).replace(/^\\/, '')));
  }
}

function loadsSomething(definition: Node | undefined): boolean {
  if (!definition) return false;
  const names = [nameOf(definition), ...definition.descendants(CALL_TYPES).map(calledNameOf)];
  return definition.descendants(INCLUDE_TYPES).length > 0 || names.some((name) => /load/i.test(name ?? ''));
}
