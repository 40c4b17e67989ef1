import { ts } from 'ts-morph';
import { lineAt, replace, type Span, spanAround } from '../../../changes/text-edits.js';
import { isScriptFile } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import type { ScriptProject } from '../../../script/project.js';
import { isInJsDoc, keyOf, spanOf, walk } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import { isTestFile } from '../modules/placement.js';
import type { Leftovers, Moved } from './leftovers.js';
import { type Leftover, needAt, type Place, type ScriptNeed } from './need.js';

/** Not a part of a path, a file name or a longer word. */
const WORD =
  /(?<![\p{ID_Continue}$/])[\p{ID_Continue}$]*_[\p{ID_Continue}$]+(?![\p{ID_Continue}$]|\/\w|\.[cm]?[jt]sx?\b)/gu;
const PROSE_OR_RECORD =
  /(\.(md|markdown|rst|txt|adoc|log|lock|map|tsbuildinfo|patch|diff)|-lock\.\w+|(^|\/)(modwright[\w-]*\.json|[A-Z]+))$/;
const OWN_OUTPUT = /<meta name="generator" content="Modwright">|^\{\s*"version": \d+,\s*"(classes|prefixes)":/;
const EDITABLE_DATA = /\.(json[5c]?|ya?ml|toml|snap)$/;
const MEDIA = /\.(png|jpe?g|gif|webp|ico|ogg|m4a|mp[34]|wav|webm|woff2?|ttf|eot|otf|pdf|zip|gz|css)$/i;

/** An old name that is spelled out, where no import or variable explains it. */
export interface Mention extends Place, Span {
  moved: Moved;
  /** `string`: the name is all of one. `text`: it is a part of one. `data`: it is in a file that is not read as code. */
  kind: 'string' | 'text' | 'key' | 'comment' | 'data';
  module?: Module;
  node?: ts.Node;
}

/** A report or a name map lists old names and paths, and needs none. */
export function isOwnOutput(text: string): boolean {
  return OWN_OUTPUT.test(text.slice(0, 200));
}

export function mentionsOf({ project, classes }: Leftovers): Mention[] {
  if (classes.length === 0) return [];
  const byName = new Map(classes.map((moved) => [moved.name, moved]));
  const wordsIn = (file: string, text: string): Omit<Mention, 'kind'>[] =>
    (isOwnOutput(text) ? [] : [...text.matchAll(WORD)]).flatMap(({ 0: word, index: start }) => {
      const moved = byName.get(word);
      return moved ? { moved, file, line: lineAt(text, start), start, end: start + word.length } : [];
    });
  const generated = new Set(project.generated);
  const inCode = [...project.modules.values()].flatMap((module) =>
    generated.has(module.file) ? [] : classify(module, wordsIn(module.file, module.text)),
  );
  const others = otherFilesOf(project);
  const inData = others.flatMap((file) => wordsIn(file, project.host.textOf(file)));
  return [...inCode, ...inData.map((word): Mention => ({ ...word, kind: 'data' }))];
}

/**
 * What a mention keeps: nothing, unless the name can still be found under that spelling as the program runs.
 * @param exposed The class's pin or global, and its aliases in modules that are used as objects.
 */
export function needOfMention(
  mention: Mention,
  exposed: readonly Leftover[],
  { isPrinted, isShortNameFree }: { isPrinted: boolean; isShortNameFree: boolean },
): ScriptNeed {
  const { moved, kind, file, module, node } = mention;
  const dotted = moved.segments.join('.');
  const now = `${moved.name} is now ${dotted}.`;
  // What a test spells, the test will miss.
  const isCertain = !isTestFile(file) && (kind === 'key' ? !moved.accessor : kind !== 'text');
  if (kind === 'key')
    return needAt(mention, 'old-name-in-code', exposed, `This key may be looked up by name. ${now}`, {
      isCertain,
      spells: moved,
    });

  // Code in a string needs the dotted name, and `.name` gives the short one.
  const isCode = moved.accessor !== undefined && kind !== 'string' && !isPrinted;
  const isCompared = kind === 'string' && node !== undefined && isShortNameFree && meetsName(node);
  const isTestable = isPrinted || isCompared || (isCode && kind === 'text');
  const edit = replace(mention, isCode ? dotted : shortNameOf(moved));
  const isEditable = module ? module.isEditable && node !== undefined : EDITABLE_DATA.test(file);
  const mend = isEditable ? ({ isSafe: false, isTestable, edit } as const) : undefined;
  return needAt(mention, kind === 'data' ? 'name-in-config' : 'old-name-in-string', exposed, now, {
    isCertain,
    mend,
    spells: moved,
  });
}

function classify(module: Module, words: readonly Omit<Mention, 'kind'>[]): Mention[] {
  const tokens: (Span & { node: ts.Node })[] = [];
  if (words.length === 0) return [];
  walk(module.ast, (node) => {
    if (isInJsDoc(node)) return 'skip';
    if (ts.isMemberName(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node))
      tokens.push({ ...spanOf(node), node });
    return undefined;
  });
  const ownKeys = module.commonJs.keys.filter(({ name }) => module.exports.has(name));
  const exportKeys = [...module.links.flatMap(({ members }) => members), ...ownKeys];
  const explained = new Set([...exportKeys.map(({ node }) => node), ...module.links.map(({ specifier }) => specifier)]);
  return words.flatMap((word): Mention | [] => {
    const { moved } = word;
    const node = spanAround(word, tokens)?.node;
    if (!node && module.source.page) return { ...word, module, kind: 'data' };
    if (!node) return module.isEditable && isProse(module, word) ? { ...word, module, kind: 'comment' } : [];
    const { parent } = node;
    if (explained.has(node) || explained.has(parent)) return [];
    if (ts.isImportOrExportSpecifier(parent) || ts.findAncestor(node, (at) => at === moved.pin)) return [];
    if (!ts.isMemberName(node))
      return { ...word, module, node, kind: node.getWidth() === moved.name.length + 2 ? 'string' : 'text' };
    const isVariable = module.scopes.named(moved.name).some((at) => at.node === node);
    return isVariable && !ts.isShorthandPropertyAssignment(parent) ? [] : { ...word, module, node, kind: 'key' };
  });
}

/** A linter reads `global` and `exported` comments, and a file with `eval` goes on using the old name. */
function isProse({ text, evaluations }: Module, { start }: Span): boolean {
  return (
    evaluations.length === 0 &&
    !/\/\*\s*(globals?|exported|eslint)\b[^*]*$/.test(text.slice(Math.max(0, start - 2000), start))
  );
}

/** Whether a string is compared with a `.name`: by an operator, in a `switch`, or in a test's assertion. */
function meetsName({ parent }: ts.Node): boolean {
  const isEquality = ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText());
  const isAssertion = ts.isCallExpression(parent) && /equal|^toBe$|^is$/i.test(keyOf(parent.expression)?.text ?? '');
  const other = ts.isCaseClause(parent) ? parent.parent.parent.expression : (isEquality || isAssertion) && parent;
  let meets = false;
  if (other) walk(other, (node) => void (meets ||= keyOf(node)?.text === 'name'));
  return meets;
}

/** Settings, data and templates; scripts that could not be parsed; and other people's scripts that a page may load. */
function otherFilesOf({ listing, modules, compiled }: ScriptProject): string[] {
  const built = new Set(compiled);
  const isText = (file: string): boolean =>
    !modules.has(file) && !built.has(file) && !PROSE_OR_RECORD.test(file) && !MEDIA.test(file);
  return [
    ...listing.own.filter(isText),
    ...listing.foreign.filter((file) => isScriptFile(file) && /(^|\/)vendor\//.test(file)),
  ];
}
