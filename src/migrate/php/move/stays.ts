import { posix } from 'node:path';
import { byStart, spansIn } from '../../../changes/text-edits.js';
import { groupBy, lazy, memoize } from '../../../collections.js';
import { isAmong } from '../../../frameworks/index.js';
import type { ClassDeclaration, Include, LocationConstant } from '../../../php/facts/facts.js';
import { MENTION } from '../../../php/facts/mentions.js';
import { type PhpFile, placeOf } from '../../../php/facts/php-file.js';
import { foldCase } from '../../../php/names.js';
import { UNKNOWN_PART } from '../../../php/patterns.js';
import { supertypesOf } from '../../../php/program/classes.js';
import { hasCodeBefore, hoistingOf, subtypesIn } from '../../../php/program/loading/hoisting.js';
import { pathsOf, ROOT } from '../../../php/program/loading/paths.js';
import { argumentsOf, calleeOf, callsIn } from '../../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../../php/syntax/node-types.js';
import { withoutBrackets, wordOf } from '../../../php/syntax/nodes.js';
import { constantTextOf, operandAfter } from '../../../php/syntax/strings.js';
import type { Node } from '../../../php/syntax/tree.js';
import { scopeOf } from '../../../php/syntax/variables.js';
import type { Codebase } from '../codebase.js';
import type { Candidate, Stay } from '../migration.js';
import { finderIncludesOf } from './other-hands/finders.js';
import { accessGuardsOf } from './other-hands/guards.js';
import { listingsOf } from './other-hands/listings.js';
import { movesWhole } from './units.js';

/** Calls that can try the include path, and then the folder of the file that makes them. */
const SEARCHING_CALLS = ['parse_ini_file', 'stream_resolve_include_path', 'file_get_contents', 'file'];

const EXISTENCE_TESTS = ['is_file', 'file_exists', 'is_readable'];

/** Knows why a class must stay in the file that it is in. It still gets its namespace there. */
export class Stays {
  /** By class name in lower case, a place that asks for its file. */
  private readonly askedForFile = new Map<string, string>();
  /** A place that asks any class for its file. */
  private asksAnyClass: string | undefined;

  /** The last parts of the paths in the code, such as that of a plug-in folder. */
  private readonly namedFolders = lazy(() => {
    const strings = this.codebase.own.flatMap(({ root }) => root.descendants(QUOTED_TYPES));
    return new Set(strings.flatMap((string) => lastStepOf(string) ?? []));
  });

  constructor(private readonly codebase: Codebase) {
    const { files } = codebase;
    const key = MENTION.call('getFileName');
    for (const file of files.mentioning(key)) for (const call of file.mentionsOf(key)) this.noteQuestion(file, call);
  }

  /** Each reason why the class should not go to that file, the firm ones first. */
  *against(candidate: Candidate, target: string): Generator<Stay> {
    const firm = this.firmReasonAgainst(candidate, target);
    if (firm !== undefined) yield { reason: firm, isFirm: true };
    yield* candidate.stays ?? [];
    for (const reason of this.doubtsAbout(candidate, target)) yield { reason };
  }

  private firmReasonAgainst(candidate: Candidate, target: string): string | undefined {
    const { file, declaration } = candidate;
    if (declaration.placement !== 'top') return 'it is declared under a condition';
    if (isAmong('discoveredTests', target) && this.codebase.files.isTest(file.path))
      return 'test runners find it by its file';
    if (file.facts.endsInData) return 'its file ends in data';
    if (!movesWhole(file, [candidate]) && this.dependsOnHoisting(file))
      return 'its file relies on the order in which PHP declares its classes';
    const constant = spansIn(declaration, file.facts.locations).find((location) => isFixed(file, location));
    if (!constant || posix.dirname(target) === posix.dirname(file.path)) return undefined;
    return `the constant expression at ${placeOf(file, constant.start)} names its place`;
  }

  private *doubtsAbout(candidate: Candidate, target: string): Generator<string> {
    const { file, declaration, from } = candidate;
    const mayBeUsedEarly = hoistingOf(file, declaration) === 'maybe' && hasCodeBefore(file, declaration);
    if (mayBeUsedEarly && !movesWhole(file, [candidate])) yield 'the code above it may use it';
    for (const { canTravel, start } of movesWhole(file, [candidate]) ? [] : accessGuardsOf(file))
      if (!canTravel) yield `the guard at ${placeOf(file, start)} would not protect another file`;
    for (const { covers, place } of listingsOf(this.codebase.program))
      if (covers(target, from) || covers(file.path, from))
        yield `${place} lists that folder, and would find a new file`;
    const asking = this.askedForFile.get(foldCase(from));
    if (asking !== undefined) yield `${asking} may ask for its file's name`;
    if (posix.dirname(target) === posix.dirname(file.path)) return;

    for (const { place, finds } of finderIncludesOf(this.codebase.program))
      if (finds(file.path, from)) yield `${place} finds it by its path, in a folder that is no part of its name`;
    for (const search of spansIn(declaration, includePathSearchesIn(file)))
      yield `the call at ${placeOf(file, search.start)} may look in its file's folder`;
    if (this.asksAnyClass !== undefined && this.namedFolders().has(posix.basename(posix.dirname(file.path))))
      yield `code names its folder, and ${this.asksAnyClass} asks classes for their files`;
    for (const include of spansIn(declaration, file.facts.includes))
      if (this.mayLookBeside(file, include))
        yield `the include at ${placeOf(file, include.start)} may look in its file's folder`;
  }

  private noteQuestion(file: PhpFile, call: Node): void {
    const { flow, classes } = this.codebase;
    const receiver = call.field('object');
    if (!receiver || !flow.mayBeReflection(receiver)) return;
    const place = placeOf(file, call.start);
    for (const { kind, type } of flow.classesNamedBy(call, { maxSteps: 1, followsCallers: false })) {
      if (type === undefined && kind !== 'outside') this.asksAnyClass ??= place;
      for (const { declaration } of type === undefined ? [] : classes.familyOf(type))
        this.askedForFile.set(foldCase(declaration.name), place);
    }
  }

  /** Whether a class is needed before its line is reached, in a way that no order of `require` lines is sure to serve. */
  private readonly dependsOnHoisting = memoize((file: PhpFile): boolean => {
    const { classes, references } = file.facts;
    // PHP compares a return type with the parent's as it declares the class.
    const returned = classes
      .filter((declaration) => supertypesOf(declaration).length > 0)
      .flatMap((declaration) => spansIn(declaration, references).map((reference) => ({ declaration, reference })))
      .filter(({ reference }) => reference.role === 'type' && isReturnType(file.nodeAt(reference)));
    const returners = groupBy(returned, ({ reference }) => foldCase(reference.name));
    const isInCircle = (offset: number): boolean => this.codebase.includes.loadedBefore(file, offset).has(file.path);
    return classes.some((declaration) => {
      const { name, start, parent } = declaration;
      const isAbove = (other: ClassDeclaration | undefined): boolean => other !== undefined && other.start < start;
      if (parent !== undefined && isAbove(returners.get(foldCase(name))?.[0].declaration)) return true;
      if (hoistingOf(file, declaration) !== 'maybe') return false;
      return isAbove(subtypesIn(file).get(foldCase(name))?.[0]) || isInCircle(start);
    });
  });

  /** PHP tries the including file's folder for a relative path, and we cannot rewrite one that we do not know. */
  private mayLookBeside(file: PhpFile, include: Include): boolean {
    const { path, leadingConstant } = include;
    if (path.isFromFolder || /^(\.{0,2}[\\/]|\w+:)/.test(path.text)) return false;
    const folder = posix.dirname(file.path);
    if (!path.text.includes(UNKNOWN_PART)) {
      const targets = this.codebase.includes.targetsOf(file, include);
      return targets.length > 1 && targets.includes(posix.join(folder, path.text));
    }
    const [start = ''] = path.text.split(UNKNOWN_PART);
    // A constant at the start is taken for an absolute folder.
    if (start === '') return leadingConstant === undefined && !this.isFoundElsewhere(file.nodeAt(include.argument));
    const beside = posix.join(folder, start);
    return this.codebase.listing.own.some((other) => other.startsWith(beside));
  }

  /** Whether a path is traced to a known folder, or tested first by a call that never looks beside the script. */
  private isFoundElsewhere(argument: Node): boolean {
    const path = withoutBrackets(argument);
    const tests = callsIn(scopeOf(path), ...EXISTENCE_TESTS).filter(({ end }) => end <= path.start);
    if (tests.some((test) => argumentsOf(test)[0]?.text === path.text)) return true;
    return pathsOf(this.codebase.program, path).every((each) => each.startsWith(ROOT));
  }
}

/** A constant expression cannot call `dirname()`, so only a folder with a path after it can be rewritten there. */
function isFixed(file: PhpFile, location: LocationConstant): boolean {
  if (!location.isInConstant) return false;
  return location.kind === 'file' || !constantTextOf(operandAfter(file.nodeAt(location))).startsWith('/');
}

function isReturnType(name: Node): boolean {
  let type = name.parent;
  while (type?.parent?.type.endsWith('_type')) type = type.parent;
  return type?.role === 'return_type';
}

const includePathSearchesIn = memoize((file: PhpFile): Node[] => {
  const calls = file.mentionsOf(...SEARCHING_CALLS.map(MENTION.call)).filter((call) => {
    const [path, flag] = argumentsOf(call);
    const flags = flag ? [flag, ...flag.descendants('name')].map(wordOf) : [];
    if (flags.includes('file_use_include_path')) return true;
    const readsFile = calleeOf(call)?.startsWith('file');
    const searches = readsFile ? flags[0] === 'true' : call.type === 'function_call_expression';
    return searches && /^\w/.test(constantTextOf(path));
  });
  return calls.sort(byStart);
});

function lastStepOf(string: Node): string | undefined {
  const before = string.role === 'right' ? string.parent?.field('left') : undefined;
  const followsSeparator = wordOf(before?.field('right') ?? before) === 'directory_separator';
  const lastStep = followsSeparator ? /^.([\w.-]+)\/?.$|\/([\w.-]+)\/?.$/ : /\/([\w.-]+)\/?.$/;
  return lastStep.exec(string.text)?.findLast(Boolean);
}
