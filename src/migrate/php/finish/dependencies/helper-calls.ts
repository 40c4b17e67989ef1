import { replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import type { Node } from '../../../../php/syntax/parser.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import type { ReadContext } from '../../../../php/facts/context.js';
import { HELPER_CLASS, isHelperCall, useOfName } from '../../../../php/facts/name-flow.js';
import {
  argumentsOf,
  closest,
  expressionNamedBy,
  nodesAt,
  partsOf,
  spanOf,
  textOf,
} from '../../../../php/syntax/nodes.js';
import { findingAt } from '../../migration.js';
import { type Dependency, describeNames, type Search } from './dependency.js';
import { classWhoseNameIs, nameOfClassAround } from './values.js';

export const HELPER_USE = new RegExp(`\\b${HELPER_CLASS}(?=\\s*::)`, 'g');

const WRAPPERS = /^(of|inList|inDeclared|inAutoloaders|inTrace|inDocblock|reflect|inSerialized|forUnserialize)$/;
const NEEDS_BRACKETS = /^(binary|conditional|cast|unary_op|object_creation|\w*assignment)_expression$/;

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

export function readHelperCalls(file: PhpFile, context: ReadContext, search: Search): HelperCall[] {
  const { root, source } = context;
  return nodesAt(root, source, HELPER_USE).map((name): HelperCall => {
    const needs = (code: Dependency['code'], subject: string | undefined, message: string): Dependency | undefined => {
      const entries = subject === undefined ? search.names.all : search.familyOf(subject);
      if (entries.length === 0 && subject !== undefined && search.isOwnClass(subject)) return undefined;
      return { ...findingAt(code, file, name.startIndex, message.replace('%', describeNames(entries))), code, entries };
    };
    const asData = (subject?: string): Dependency | undefined =>
      needs('name-as-data', subject, 'The helper gives % here, as data.');
    const call = expressionNamedBy(name);
    const method = call && isHelperCall(call, source) ? call.childForFieldName('name') : null;
    if (!call || !method) {
      const prefix = { start: name.startIndex, end: name.startIndex + `${HELPER_CLASS}::`.length };
      const isCallback = name.type === 'string_content' && /^\w+::(get|class)_\w+$/.test(textOf(name, source));
      return { file, dependency: asData(), removal: isCallback ? [replace(prefix, '')] : undefined };
    }

    const [argument] = argumentsOf(call);
    const word = textOf(method, source);
    if (word === 'restore') {
      const dependency = needs(
        'stored-name',
        nameOfClassAround(call, context),
        'Repairs objects that were stored as %.',
      );
      return { file, dependency, removal: repairAround(call, source) };
    }
    if (/^(get|class)_/.test(word))
      return { file, dependency: asData(), removal: [replace({ start: call.startIndex, end: method.startIndex }, '')] };
    const removal = argument && WRAPPERS.test(word) ? unwrap(call, argument) : undefined;
    if (/serialize/i.test(word)) return { file, dependency: storedDataAt(file, call.startIndex, search), removal };
    if (word === 'inDeclared') return { file, dependency: asData(), removal, hidesShims: true };
    if (word === 'inAutoloaders') {
      const entries = search.autoloaderClasses();
      const message = `The helper gives ${describeNames(entries)} in the list of autoloaders.`;
      const dependency: Dependency = {
        ...findingAt('', file, name.startIndex, message),
        code: 'name-as-data',
        entries,
      };
      return { file, dependency: entries.length > 0 ? dependency : undefined, removal, hidesShims: true };
    }

    const use = useOfName(call, source);
    if (use === 'class' && word === 'of') return { file, removal };
    const reflectsItself =
      argument && /^\(?new \\?Reflection(Class|Object)\(\$this\)\)?$/.test(textOf(argument, source));
    const subject = reflectsItself
      ? nameOfClassAround(call, context)
      : argument && classWhoseNameIs(argument, context)?.name;
    const dependency =
      use === 'message'
        ? needs('name-in-message', subject, "The helper puts % into an error's text.")
        : asData(subject);
    return { file, dependency, removal };
  });
}

/** Data that was stored before the migration has old names, and so has all that the helper has written since. */
export function storedDataAt(file: PhpFile, offset: number, { storable }: Search): Dependency {
  const finding = findingAt('stored-name', file, offset, `Serialized data may hold ${describeNames(storable)}.`);
  return { ...finding, code: 'stored-name', entries: storable };
}

function unwrap(call: Node, argument: Node): TextEdit[] {
  const keepsBrackets = NEEDS_BRACKETS.test(argument.type) && call.parent?.type !== 'argument';
  return [
    replace({ start: call.startIndex, end: argument.startIndex }, keepsBrackets ? '(' : ''),
    replace({ start: argument.endIndex, end: call.endIndex }, keepsBrackets ? ')' : ''),
  ];
}

/** The `__unserialize` that does nothing but this call, with its docblock. */
function repairAround(call: Node, source: string): Span | undefined {
  const method = closest(call, ['method_declaration']);
  const name = method?.childForFieldName('name');
  if (!method || !name || textOf(name, source) !== '__unserialize') return undefined;
  if (partsOf(method.childForFieldName('body')).length !== 1 || call.parent?.type !== 'expression_statement')
    return undefined;
  const above = method.previousNamedSibling;
  const hasDocblock = above?.type === 'comment' && source.startsWith('/**', above.startIndex);
  return { ...spanOf(method), start: hasDocblock ? above.startIndex : method.startIndex };
}
