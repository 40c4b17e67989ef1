import { replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { HELPER_CLASSES, isHelperCall, TEXT_HELPER } from '../../../../php/facts/helper.js';
import { fileOf, type PhpFile } from '../../../../php/facts/php-file.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { argumentsOf } from '../../../../php/syntax/calls.js';
import { declaredNameOf, ownerOf } from '../../../../php/syntax/namespaces.js';
import { STRING_TYPES } from '../../../../php/syntax/node-types.js';
import { bareStatementOf, docblockOf, nameOf } from '../../../../php/syntax/nodes.js';
import { stringValueOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import type { DependencyCode } from '../../../finish/dependency.js';
import { type Dependency, describeNames, type Search } from './dependency.js';
import { storedByHelper } from './stored.js';

const WRAPPERS = /^(of|inKeys|inList|inDeclared|inAutoloaders|inTrace|inDocblock|reflect|inSerialized|forUnserialize)$/;
/** The functions of PHP that a helper stands in for, under their own names. */
const FUNCTIONS = /^((get|class|var)_\w+|print_r|(un)?serialize)$/;
const NEEDS_BRACKETS = /^(binary|conditional|cast|unary_op|object_creation|\w*assignment)_expression$/;
const PREFIX = new RegExp(`(${HELPER_CLASSES.join('|')})::`);

/** A use of the helper class. */
export interface HelperCall {
  file: PhpFile;
  /** Absent if the program does the same without the call. */
  dependency?: Dependency;
  /** What takes it out: edits, or a whole method. Absent if it is not as a migration writes it. */
  removal?: TextEdit[] | Span;
  /** Whether it also keeps aliases or the helper's autoloaders out of a list, and so stays as long as they do. */
  hidesShims?: boolean;
}

export function readHelperCalls(file: PhpFile, search: Search): HelperCall[] {
  if (!HELPER_CLASSES.some((name) => file.source.includes(name))) return [];
  const inCode = file.facts.references
    .filter(({ name, role }) => HELPER_CLASSES.includes(name) && (role === 'static' || role === 'name'))
    .flatMap((reference) => file.nodeAt(reference).parent ?? []);
  const inStrings = file.root.descendants(STRING_TYPES, STRING_TYPES).filter(({ text }) => PREFIX.test(text));
  return [...inCode, ...inStrings].map((use) => ({ file, ...helperCallAt(use, search) }));
}

function helperCallAt(use: Node, search: Search): Omit<HelperCall, 'file'> {
  const { flow } = search.codebase;
  const onEntries = (code: DependencyCode, message: string, entries: readonly LegacyEntry[]): Dependency => ({
    ...findingAt(code, fileOf(use), use.start, message.replace('%', describeNames(entries))),
    entries,
  });
  /** @param types Those whose names it can give, if they are known. None is needed for own classes that have not moved. */
  const onTypes = (code: DependencyCode, message: string, types?: readonly string[]): Dependency | undefined => {
    const entries = types ? [...new Set(types.flatMap((type) => search.familyOf(type)))] : search.names.all;
    const isUnneeded = entries.length === 0 && types?.every((type) => search.isOwnClass(type));
    return isUnneeded ? undefined : onEntries(code, message, entries);
  };
  const asData = (types?: readonly string[]): Dependency | undefined =>
    onTypes('name-as-data', 'The helper gives % here, as data.', types);

  const forFunction = (name: string): Dependency | undefined =>
    name.endsWith('serialize') ? storedByHelper(use, name, search) : asData();

  const method = isHelperCall(use) ? use.field('name') : undefined;
  if (!method) {
    const { 0: prefix = '', index = 0 } = PREFIX.exec(use.text) ?? {};
    const start = use.start + index;
    const callback = /^\w+::(\w+)$/.exec(stringValueOf(use) ?? '')?.[1] ?? '';
    const removal = FUNCTIONS.test(callback) ? [replace({ start, end: start + prefix.length }, '')] : undefined;
    return { dependency: forFunction(callback), removal };
  }

  const word = method.text;
  const [argument] = argumentsOf(use);
  const removal = argument && WRAPPERS.test(word) ? unwrap(use, argument) : undefined;
  if (word === 'restore') {
    const owner = declaredNameOf(ownerOf(use));
    const dependency = onTypes('stored-name', 'Repairs objects that were stored as %.', owner ? [owner] : undefined);
    return { dependency, removal: repairAround(use) };
  }
  if (FUNCTIONS.test(word))
    return { dependency: forFunction(word), removal: [replace({ start: use.start, end: method.start }, '')] };
  if (/serialize/i.test(word)) return { dependency: storedByHelper(use, word, search), removal };
  if (word === 'inDeclared') return { dependency: asData(), removal, hidesShims: true };
  if (word === 'inAutoloaders') {
    const entries = search.autoloaderClasses();
    const dependency = onEntries('name-as-data', 'The helper gives % in the list of autoloaders.', entries);
    return { dependency: entries.length > 0 ? dependency : undefined, removal, hidesShims: true };
  }

  if (use.field('scope')?.text.endsWith(TEXT_HELPER)) return { dependency: asData(), removal };

  const nameUse = flow.useOfName(use);
  if (nameUse === 'class' && word === 'of') return { removal };
  const types = word === 'of' || word === 'reflect' ? flow.typesNamedBy(use) : undefined;
  if (nameUse !== 'message') return { dependency: asData(types), removal };
  return { dependency: onTypes('name-in-message', "The helper puts % into an error's text.", types), removal };
}

function unwrap(call: Node, argument: Node): TextEdit[] {
  const keepsBrackets = NEEDS_BRACKETS.test(argument.type) && call.parent?.type !== 'argument';
  return [
    replace({ start: call.start, end: argument.start }, keepsBrackets ? '(' : ''),
    replace({ start: argument.end, end: call.end }, keepsBrackets ? ')' : ''),
  ];
}

/** The `__unserialize` that does nothing but this call, with the docblock that an earlier release gave it. */
function repairAround(call: Node): Span | undefined {
  const method = call.closest('method_declaration');
  const [only, other] = method?.field('body')?.children ?? [];
  if (!method || nameOf(method) !== '__unserialize' || other || only !== bareStatementOf(call)) return undefined;
  const docblock = docblockOf(method);
  return { start: (docblock?.text.includes('serialized as') ? docblock : method).start, end: method.end };
}
