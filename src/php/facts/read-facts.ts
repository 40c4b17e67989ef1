import { contains, spanAt } from '../../changes/text-edits.js';
import { matchesOf } from '../../collections.js';
import type { FileFacts } from './facts.js';
import { MAX_FILE_BYTES, type Node, type PhpParser, PhpSyntaxError } from '../syntax/parser.js';
import { ALIAS_CALL, readAliases } from './aliases.js';
import { rareNodes, type SkimmedContext } from './context.js';
import { readClass, readGlobals } from './declarations.js';
import { NAME_READ, readNameReads } from './name-reads.js';
import { FOLDER_SCAN, INCLUDE_TYPES, LOCATION, readFolderScans, readInclude, readLocations } from './paths.js';
import { REFERENCE_TYPES, ReferenceReader } from './references.js';
import { ReflectionTracer, withoutReflections } from './reflection-flow.js';
import { readOutline } from './statements.js';
import { readStorage, STORAGE } from './storage.js';
import { hide } from '../skim/hiding.js';
import { type PlainFile, readPlainFile } from '../skim/plain-file.js';
import { NOT_SKIMMED, type Skim, skim } from '../skim/skim.js';
import { calleeOf, CLASS_TYPES, expressionNamedBy, noteMisses, spanOf } from '../syntax/nodes.js';

/** The facts of a file, or why it has none. */
export type Reading = { facts: FileFacts } | { error: { line: number; message: string } };

const VISITED_TYPES = indexed([
  ...REFERENCE_TYPES,
  ...CLASS_TYPES,
  ...INCLUDE_TYPES,
  'function_definition',
  'const_declaration',
]);

const SPECIAL_CALL = /\b(?:eval|spl_autoload_register)\s*\(/iy;
/** Every pattern that is given to `rareNodes`. Each starts at a word, so one search finds them all. */
const RARE_WORD = new RegExp(
  [NAME_READ, STORAGE, FOLDER_SCAN, LOCATION, ALIAS_CALL, SPECIAL_CALL].map(({ source }) => source).join('|'),
  'gi',
);

/** Each round shows the parser the code that readers missed in the last, such as the other uses of a variable. */
const MAX_ROUNDS = 4;

/** @param maySkim Without it, the parser sees all of the file. The facts are the same either way. */
export function readFacts(parser: PhpParser, source: string, maySkim: boolean = true): Reading {
  const isSkimmed = maySkim && source.length <= MAX_FILE_BYTES;
  try {
    return { facts: readInRounds(parser, source, isSkimmed ? skim(source) : NOT_SKIMMED) };
  } catch (error) {
    // A syntax error too is placed best with the whole file in view.
    if (isSkimmed) return readFacts(parser, source, false);
    if (error instanceof PhpSyntaxError) return { error: { line: error.line, message: error.message } };
    if (error instanceof RangeError) return { error: { line: 1, message: 'an expression is nested too deeply' } };
    throw error;
  }
}

function readInRounds(parser: PhpParser, source: string, skimmed: Skim): FileFacts {
  const isCode = (offset: number): boolean => !spanAt(skimmed.comments, offset);
  const rareWords = matchesOf(RARE_WORD, source)
    .map(({ index }) => index)
    .filter(isCode);
  const plain = withoutReflections(skimmed.plain, source);
  const hasReflections = plain !== skimmed.plain;
  const needsTree = skimmed === NOT_SKIMMED || rareWords.length > 0 || hasReflections;
  const plainFile = needsTree ? undefined : readPlainFile(source, plain);
  if (plainFile) return factsOfPlainFile(source, plainFile, skimmed);
  for (let round = 1, wanted = rareWords; ; round++) {
    const hidden = hide(round <= MAX_ROUNDS ? plain : [], skimmed, wanted);
    const missed: number[] = [];
    const read = (root: Node): FileFacts => {
      noteMisses(root, hidden.code, missed);
      return factsOf({ root, source, hidden, rareWords });
    };
    const facts = parser.read(source, read, hidden.spans);
    if (!missed.some(isCode)) return facts;
    wanted = [...wanted, ...missed.filter(isCode)].sort((a, b) => a - b);
  }
}

function factsOfPlainFile(source: string, file: PlainFile, { classes, comments }: Skim): FileFacts {
  const blocks = [file.block];
  const references = new ReferenceReader({ source, blocks });
  references.readHidden({ classes: [...classes, ...file.supertypes], comments });
  return {
    openTag: file.openTag,
    blocks,
    statements: file.statements,
    classes: file.classes,
    globals: [],
    includes: file.includes,
    references: references.references(),
    relativeNames: [],
    aliases: [],
    folderScans: [],
    locations: [],
    nameReads: [],
    reflectionFlow: { returning: [], receiving: [] },
    storage: [],
    evals: [],
    autoloaders: [],
  };
}

function factsOf({ root, source, hidden, rareWords }: Omit<SkimmedContext, 'blocks'>): FileFacts {
  const outline = readOutline(root, source, hidden.statementStarts);
  const context: SkimmedContext = { root, source, hidden, rareWords, blocks: outline.blocks };
  const references = new ReferenceReader(context);
  references.readHidden(hidden);
  const found: Pick<FileFacts, 'classes' | 'globals' | 'includes'> = { classes: [], globals: [], includes: [] };
  for (const node of root.descendantsOfType(VISITED_TYPES)) {
    const { type } = node;
    if (REFERENCE_TYPES.includes(type)) references.read(node, type);
    else if (CLASS_TYPES.includes(type)) found.classes.push(readClass(node, context));
    else if (INCLUDE_TYPES.includes(type)) found.includes.push(readInclude(node, context));
    else if (
      type === 'function_definition' ||
      outline.statements.some((s) => s.kind === 'const' && contains(s, spanOf(node)))
    ) {
      found.globals.push(...readGlobals(node, context));
    }
  }

  const calls = rareNodes(context, SPECIAL_CALL).flatMap((name) => expressionNamedBy(name) ?? []);
  const callsOf = (callee: string): FileFacts['evals'] =>
    calls.filter((call) => calleeOf(call, source) === callee).map(spanOf);
  const tracer = new ReflectionTracer(context);
  return {
    // Spreading these two would take longer than reading a small file.
    openTag: outline.openTag,
    blocks: outline.blocks,
    statements: outline.statements,
    classes: found.classes,
    globals: found.globals,
    includes: found.includes,
    references: references.references(),
    relativeNames: references.relativeNames(),
    aliases: readAliases(context),
    folderScans: readFolderScans(context),
    locations: readLocations(context),
    nameReads: readNameReads(context, tracer),
    reflectionFlow: tracer.exports(),
    storage: readStorage(context),
    evals: callsOf('eval'),
    autoloaders: [
      ...callsOf('spl_autoload_register'),
      ...found.globals.filter(({ name }) => /^__autoload$/i.test(name)),
    ],
  };
}

/** For every file, the library asks this list about each of the grammar's 400 types. */
function indexed(types: string[]): string[] {
  const known = new Set(types);
  return Object.assign(types, { includes: (type: string): boolean => known.has(type) });
}
