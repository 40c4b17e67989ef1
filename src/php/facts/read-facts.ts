import { calleeOf } from '../syntax/calls.js';
import { blocksOf } from '../syntax/namespaces.js';
import { spanOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/tree.js';
import { foldCase } from '../names.js';
import { readAliases, readProvidedNames } from './aliases.js';
import { readClasses, readGlobals } from './declarations.js';
import type { FileFacts } from './facts.js';
import { readMentions } from './mentions.js';
import { readNameReads } from './name-reads.js';
import { readFolderScans, readIncludes, readLocations } from './paths.js';
import { readReferences } from './references.js';
import { readStatements } from './statements.js';
import { readStorage } from './storage.js';

const GLOBAL_CALL_TYPES = ['function_call_expression', 'object_creation_expression'];

/** What one file says by itself. It depends on nothing but the file's text, so it can be cached by that. */
export function readFacts(root: Node): FileFacts {
  const calls = root.descendants(GLOBAL_CALL_TYPES);
  const callsOf = (callee: string): Node[] => calls.filter((call) => calleeOf(call) === callee);
  const constants = magicConstantsIn(root);
  const mentions = readMentions(root);
  const [classes, globals, includes] = [readClasses(root), readGlobals(root), readIncludes(root)];
  const openTag = root.childOf('php_tag');
  const autoloadFunctions = globals.filter(({ name }) => foldCase(name) === '__autoload');
  return {
    openTag: openTag && spanOf(openTag),
    blocks: blocksOf(root.tree),
    statements: readStatements(root),
    classes,
    globals,
    ...readReferences(root),
    aliases: readAliases(callsOf('class_alias')),
    provides: readProvidedNames({ classes, includes }, calls),
    includes,
    folderScans: readFolderScans(calls),
    locations: readLocations(constants),
    nameReads: readNameReads(root, mentions, constants),
    storage: readStorage(root, calls),
    evals: callsOf('eval').map(spanOf),
    autoloaders: [...callsOf('spl_autoload_register'), ...autoloadFunctions].map(spanOf),
    endsInData: callsOf('__halt_compiler').length > 0,
    mentions: [...mentions.keys()],
    mentionPlaces: [...mentions.values()].map((nodes) => nodes.map(({ index }) => index).join()).join(' '),
  };
}

/** Such as `__DIR__`, but not a member that is named like one. */
function magicConstantsIn(root: Node): Node[] {
  const { source } = root.tree;
  return root.descendants('name').filter((name) => {
    if (!source.startsWith('__', name.start) || !source.startsWith('__', name.end - 2)) return false;
    return name.role !== 'name' && name.parent?.type !== 'class_constant_access_expression';
  });
}
