import {
  applyEdits,
  indentAt,
  lineEndOf,
  replace,
  type Span,
  spansIn,
  type TextEdit,
} from '../../changes/text-edits.js';
import type { ClassReference } from '../../php/facts/facts.js';
import { fileOf } from '../../php/facts/php-file.js';
import { compareClassNames } from '../../php/importer.js';
import { toSource } from '../../php/literals.js';
import { foldCase, namespaceOf, qualify, quotePhp, shortNameOf } from '../../php/names.js';
import type { Program } from '../../php/program/program.js';
import { type Import, importFor } from '../../php/scope.js';
import { blockAround } from '../../php/syntax/namespaces.js';
import { CLOSURE_TYPES, FUNCTION_TYPES, STRING_TYPES } from '../../php/syntax/node-types.js';
import { nameOf, parametersOf, wordOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { folderOf, pathFrom } from '../../project/walk.js';

type Use = Pick<Import, 'kind' | 'name' | 'alias'>;

const BOUND_TO_ITS_PLACE = /^(\$this|self|static|parent|__(class|function|method|trait|line)__)$/i;
const SUPERGLOBAL = /^\$(GLOBALS|_(SERVER|GET|POST|FILES|COOKIE|SESSION|REQUEST|ENV))$/;
const INDENT = '    ';

/** The words and variables in a closure, less the names of members. */
export function wordsIn(closure: Node): Node[] {
  const words = closure.descendants(['name', 'variable_name', 'relative_scope'], 'declaration_list');
  return words.filter(({ role }) => role !== 'name');
}

/** Why a closure's code would mean something else in a class of its own, as a clause. */
export function obstacleIn(closure: Node): string | undefined {
  const { facts } = fileOf(closure);
  const bound = wordsIn(closure).find(({ text }) => BOUND_TO_ITS_PLACE.test(text));
  if (bound) return `it uses ${bound.text}`;
  const [captured] = capturedBy(closure);
  if (captured) return `it takes ${captured.text} from the code around it`;
  if (closure.parent?.type !== 'array_element_initializer') return 'it is not written in the array itself';
  if (closure.childOf(['attribute_list', 'reference_modifier'])) return 'it has attributes, or returns a reference';
  if (closure.descendants('relative_name').length > 0) return 'it has a name that starts with `namespace\\`';
  const isRelative = spansIn(closure, facts.includes).some(
    ({ path }) => !path.isFromFolder && !/^\.\.?\//.test(path.text),
  );
  return isRelative ? 'it includes a file by a path that PHP may look for beside the config' : undefined;
}

/** An arrow function captures each variable that is not a parameter. One that it also assigns may be either. */
function capturedBy(closure: Node): Node[] {
  if (closure.type !== 'arrow_function')
    return closure.childOf('anonymous_function_use_clause')?.descendants('variable_name') ?? [];
  const isOwn = (variable: Node): boolean => {
    for (let owner = variable.closest(FUNCTION_TYPES); owner; owner = owner.closest(FUNCTION_TYPES)) {
      const hasOwnScope =
        owner.type !== 'arrow_function' && variable.closest('anonymous_function_use_clause')?.parent !== owner;
      if (hasOwnScope || parametersOf(owner).some((parameter) => `$${nameOf(parameter)}` === variable.text))
        return true;
      if (owner === closure) break;
    }
    return false;
  };
  const variables = closure.descendants(['variable_name', 'dynamic_variable_name']);
  const isProperty = ({ role, parent }: Node): boolean =>
    role === 'name' && parent?.type === 'scoped_property_access_expression';
  return variables.filter((variable) => !SUPERGLOBAL.test(variable.text) && !isProperty(variable) && !isOwn(variable));
}

/** The class names such as `Model\Album`, which count on the config's namespace, where the short name can stand for them. */
function shortenedIn(node: Node): ClassReference[] {
  const { facts, source } = fileOf(node);
  const closure = node.is(CLOSURE_TYPES) ? node : (node.parent ?? node);
  const references = spansIn(closure, facts.references);
  const writtenOf = ({ start, end }: Span): string => source.slice(start, end);
  const isRival = (one: ClassReference, other: ClassReference): boolean =>
    other.name !== one.name &&
    foldCase(writtenOf(other))
      .split('\\')
      .includes(foldCase(shortNameOf(one.name)));
  return spansIn(node, references).filter((one) => {
    const isInNamespace = writtenOf(one).indexOf('\\') > 0 && !importFor(writtenOf(one), blockAround(node));
    return isInNamespace && one.role !== 'doc-absolute' && !references.some((other) => isRival(one, other));
  });
}

/** The imports by which the names in a closure keep their meaning in another namespace. */
export function importsFor(program: Program, closure: Node, namespace: string): Use[] {
  const { facts, source } = fileOf(closure);
  const block = blockAround(closure);
  const shortened = shortenedIn(closure);
  const classes = [...spansIn(closure, facts.references), ...spansIn(closure, facts.relativeNames)].flatMap(
    (span): Use[] => {
      const full = shortened.find((one) => one === span)?.name;
      const [alias = ''] = full === undefined ? source.slice(span.start, span.end).split('\\') : [shortNameOf(full)];
      const name = full ?? importFor(alias, block, span.start)?.name ?? qualify(block.name, alias);
      const isAbsolute = alias === '' || ('role' in span && span.role === 'doc-absolute');
      return isAbsolute || name === qualify(namespace, alias) ? [] : [{ kind: 'class', name, alias }];
    },
  );
  // PHP looks for a function or a constant in the namespace, and then among the global ones.
  const globals = program.files.own.flatMap((file) => file.facts.globals);
  const others = wordsIn(closure).flatMap(({ text: alias, role, start }): Use[] => {
    if (facts.references.some((reference) => reference.start === start)) return [];
    const kind = role === 'function' ? 'function' : 'const';
    const isIt = (name: string, wanted: string): boolean =>
      kind === 'const' ? name === wanted : foldCase(name) === foldCase(wanted);
    const isDeclaredIn = (home: string): boolean =>
      globals.some((one) => one.kind === kind && isIt(one.name, qualify(home, alias)));
    const imported = block.imports.find((one) => one.kind === kind && isIt(one.alias, alias));
    if (imported || block.name === namespace) return imported ? [imported] : [];
    if (block.name !== '' && isDeclaredIn(block.name)) return [{ kind, name: qualify(block.name, alias), alias }];
    return isDeclaredIn(namespace) ? [{ kind, name: alias, alias }] : [];
  });
  return [...new Map([...classes, ...others].map((use) => [`${use.kind} ${foldCase(use.alias)}`, use])).values()];
}

/** The source of a class whose `__invoke` does what a closure did. */
export function factoryCodeOf(program: Program, closure: Node, name: string, path: string): string {
  const { source, facts, root } = fileOf(closure);
  const textOf = (node: Node | undefined, indent: string): string =>
    node ? movedText(program, node, path, indent) : '';
  const [body, returnType] = [closure.field('body'), closure.field('return_type')];
  const lineEnd = lineEndOf(source);
  const parameters = textOf(closure.field('parameters'), INDENT);
  const signature = `public function __invoke${parameters}${returnType ? `: ${textOf(returnType, INDENT)}` : ''}`;
  const inner = INDENT.repeat(2);
  const isTall = closure.type !== 'arrow_function' && body?.text.includes('\n');
  const statements =
    closure.type === 'arrow_function' ? `return ${textOf(body, inner)};` : textOf(body, inner).slice(1, -1).trim();
  const block = isTall ? textOf(body, INDENT) : ['{', inner + statements, `${INDENT}}`].join(lineEnd);

  const uses = importsFor(program, closure, namespaceOf(name)).sort((one, other) =>
    compareClassNames(one.name, other.name),
  );
  const importLines = (['class', 'function', 'const'] as const).map((kind) =>
    uses
      .filter((use) => use.kind === kind)
      .map(
        ({ name: full, alias }) =>
          `use ${kind === 'class' ? '' : `${kind} `}${full}${shortNameOf(full) === alias ? '' : ` as ${alias}`};`,
      ),
  );
  const declares = facts.statements.filter(({ kind }) => kind === 'declare').map((span) => root.tree.nodeAt(span).text);
  const method = `${INDENT}${signature}${parameters.includes('\n') ? ' ' : lineEnd + INDENT}${block}`;
  const parts = [
    ['<?php'],
    declares,
    [`namespace ${namespaceOf(name)};`],
    ...importLines,
    [`class ${shortNameOf(name)}`, '{', method, '}'],
  ];
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join(lineEnd) + lineEnd)
    .join(lineEnd);
}

/** A node's text for another file: at another depth, and with the values that the magic constants had. */
function movedText({ root }: Program, node: Node, path: string, indent: string): string {
  const file = fileOf(node);
  const { source, facts } = file;
  const locations = spansIn(node, facts.locations).map((location): TextEdit => {
    const code = exactPathCode(root, folderOf(path), location.kind === 'folder' ? folderOf(file.path) : file.path);
    // `__DIR__ . '/x'` stays one string.
    const tail = location.takesConcatenation
      ? /^\s*\.\s*'(?=\/)/.exec(source.slice(location.end, node.end))?.[0]
      : undefined;
    if (tail && code.endsWith("'"))
      return replace({ start: location.start, end: location.end + tail.length }, code.slice(0, -1));
    return replace(location, location.takesConcatenation ? code : `(${code})`);
  });
  const namespaces = node.descendants('name').filter((name) => wordOf(name) === '__namespace__');
  const strings = node.descendants([...STRING_TYPES, 'text_interpolation']);
  const old = indentAt(source, node.start);
  const isFree = (offset: number): boolean =>
    ![...strings, ...locations].some(({ start, end }) => start < offset && offset < end);
  const indents = [...node.text.matchAll(/\n(?![\r\n])/g)]
    .map(({ index }) => node.start + index + 1)
    .filter((start) => isFree(start) && source.startsWith(old, start))
    .map((start) => replace({ start, end: start + old.length }, indent));
  const edits = [
    ...shortenedIn(node).map((one) => replace(one, shortNameOf(one.name))),
    ...locations,
    ...namespaces.map((name) => replace(name, quotePhp(blockAround(name).name))),
    ...indents,
  ];
  return applyEdits(
    node.text,
    edits.map((edit) => ({ ...edit, start: edit.start - node.start, end: edit.end - node.start })),
  );
}

/** Without `..`, since the code may take the path apart. PHP 5 has no second argument for `dirname()`. */
function exactPathCode(root: string, folder: string, target: string): string {
  const steps = folder === target ? [] : pathFrom(root, folder, target).split('/');
  const base = steps.reduce((code, step) => (step === '..' ? `dirname(${code})` : code), '__DIR__');
  const rest = steps.filter((step) => step !== '..');
  return rest.length === 0 ? base : `${base} . ${quotePhp(toSource(`/${rest.join('/')}`))}`;
}
