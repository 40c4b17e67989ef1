import { contains } from '../changes/text-edits.js';
import type { FileFacts } from './facts.js';
import { MAX_FILE_BYTES, type Node, type PhpParser, PhpSyntaxError } from './parser.js';
import { readAliases } from './read/aliases.js';
import type { ReadContext } from './read/context.js';
import { readClass, readGlobals } from './read/declarations.js';
import { NAME_READ_WORDS, readNameReads } from './read/name-reads.js';
import { INCLUDE_TYPES, readFolderScans, readInclude, readLocations } from './read/paths.js';
import { REFERENCE_TYPES, ReferenceReader } from './read/references.js';
import { ReflectionTracer } from './read/reflection-flow.js';
import { readOutline } from './read/statements.js';
import { readStorage } from './read/storage.js';
import { emptySkim, skim, type Skim } from './skim/skim.js';
import { calleeOf, CLASS_TYPES, expressionNamedBy, nodesAt, spanOf } from './syntax.js';

/** The facts of a file, or why it has none. */
export type Reading = { facts: FileFacts } | { error: { line: number; message: string } };

const VISITED_TYPES = [
  ...REFERENCE_TYPES,
  ...CLASS_TYPES,
  ...INCLUDE_TYPES,
  'function_definition',
  'const_declaration',
];

/** Words that readers look up in the tree. One that is missing here only costs a second parse. */
const RARE_WORDS = new Set([
  ...NAME_READ_WORDS,
  ...`class_alias spl_autoload_register glob scandir opendir dir directoryiterator recursivedirectoryiterator
    filesystemiterator globiterator serialize unserialize igbinary_serialize apc_store apc_add apcu_store apcu_add
    $_session`.split(/\s+/),
]);

/** @param maySkim Without it, the parser sees all of the file. The facts are the same either way. */
export function readFacts(parser: PhpParser, source: string, maySkim: boolean = true): Reading {
  try {
    // Reflections are traced through any function, by the types of its nodes.
    const isSkimmed = maySkim && source.length <= MAX_FILE_BYTES && !/Reflection/i.test(source);
    const skimmed = isSkimmed ? skim(source, RARE_WORDS) : emptySkim();
    return { facts: parser.read(source, (root) => factsOf(root, source, skimmed), skimmed.hidden) };
  } catch (error) {
    // A syntax error too is placed best with the whole file in view.
    if (maySkim) return readFacts(parser, source, false);
    if (error instanceof PhpSyntaxError) return { error: { line: error.line, message: error.message } };
    if (error instanceof RangeError) return { error: { line: 1, message: 'an expression is nested too deeply' } };
    throw error;
  }
}

function factsOf(root: Node, source: string, skimmed: Skim): FileFacts {
  const outline = readOutline(root, source);
  const context: ReadContext = { root, source, blocks: outline.blocks };
  const references = new ReferenceReader(context);
  references.readSkim(skimmed);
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

  const calls = [...nodesAt(root, source, /\b(?:eval|spl_autoload_register)\s*\(/gi)].flatMap(
    (name) => expressionNamedBy(name) ?? [],
  );
  const callsOf = (callee: string): FileFacts['evals'] =>
    calls.filter((call) => calleeOf(call, source) === callee).map(spanOf);
  const tracer = new ReflectionTracer(context);
  return {
    ...outline,
    ...found,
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
