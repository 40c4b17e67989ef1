import { ts } from 'ts-morph';
import { insertAt, type TextEdit } from '../../changes/text-edits.js';
import { memoize } from '../../collections.js';
import { isJsonObject } from '../../project/json-file.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { decoratorsOf } from '../../script/purity.js';
import { Style } from '../../script/style.js';
import { calleeOf, keyOf, rootOf, walk } from '../../script/syntax.js';
import type { Claim, ClaimSubject, ClassTool } from '../class-tool.js';

const PACKAGES = /^(typeorm|@nestjs\/typeorm)(\/|$)/;
const TAKING_CALL =
  /(^|\.)(get(Tree|Mongo)?Repository|getMetadata|createQueryBuilder|into|from)$|\b(\w*[mM]anager|em)\.\w+$/;
const TAKING_KEY = /^(entities|migrations|subscribers|listenTo)$/;
/** Options with which a class's name can become anything. */
const NAMING_OPTION = /^(namingStrategy|typename)$/;
/** These join words in another way. */
const OLD_VERSION = /^\D*0\.[012]\b/;

export const typeOrmClasses: ClassTool = {
  claim(subject) {
    const claim = migrationClaim(subject) ?? entityClaim(subject);
    return claim && { ...claim, packages: PACKAGES, takes };
  },
};

type OwnClaim = Omit<Claim, 'packages' | 'takes'>;

/** A migration has `up`, and its name ends in a timestamp. A `name` property counts before the class's name. */
function migrationClaim({ project, module, declaration, name, hasRelatives }: ClaimSubject): OwnClaim | undefined {
  const has = (member: string): boolean => declaration.members.some((at) => at.name?.getText() === member);
  const isInUse =
    versionFor(project, module) !== undefined || module.links.some(({ specifier }) => PACKAGES.test(specifier.text));
  if (!/\d{13}$/.test(name) || !has('up') || !isInUse) return undefined;
  const claim = { what: 'TypeORM records this migration under its name, and would run it again', refusesAlias: true };
  // A subclass would inherit the property, and a parent may have one.
  if (has('name') || hasRelatives) return { ...claim, edits: [], isEnough: has('name') };
  const style = new Style(module);
  return { ...claim, edits: [style.firstMember(declaration, `name = ${style.quote(name)};`, true)], isEnough: true };
}

function entityClaim({ project, module, declaration, name, hasNamesake }: ClaimSubject): OwnClaim | undefined {
  const calls = new Map(decoratorsOf(declaration).flatMap((decorator) => typeOrmCallIn(decorator, module)));
  if (calls.size === 0) return undefined;
  const style = new Style(module);
  const words = wordsOf(project);
  const isDefaultNaming =
    !words.some((word) => NAMING_OPTION.test(word)) && !OLD_VERSION.test(versionFor(project, module) ?? '');
  const [table, child] = [calls.get('Entity') ?? calls.get('ViewEntity'), calls.get('ChildEntity')];
  const tableEdits = table && isDefaultNaming ? givingName(table, style.quote(snakeCase(name)), style) : undefined;
  const edits = child ? givingName(child, style.quote(name), style) : table ? tableEdits : [];
  // Relations and repositories can be asked for by name, and it is the default alias in queries and raw rows.
  const spelling = new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}(?![A-Za-z\\d$]|_[A-Z])`);
  const isNameInUse = hasNamesake || calls.has('TableInheritance') || words.some((word) => spelling.test(word));
  return {
    what: 'TypeORM knows this entity by its name, and derives tables and stored values from it',
    edits: edits ?? [],
    isEnough: edits !== undefined && !isNameInUse,
  };
}

/** The edits that give a decorator a name, unless it has one. None: its arguments do not tell. */
function givingName(call: ts.CallExpression, quoted: string, style: Style): TextEdit[] | undefined {
  const [first] = call.arguments;
  if (!first) return [insertAt(call.arguments.pos, quoted)];
  if (ts.isStringLiteralLike(first)) return first.text === '' ? undefined : [];
  if (!ts.isObjectLiteralExpression(first) || first.properties.some(ts.isSpreadAssignment)) return undefined;
  const hasName = first.properties.some(({ name }) => name && 'text' in name && name.text === 'name');
  return hasName ? [] : [style.firstMember(first, `name: ${quoted},`)];
}

function typeOrmCallIn({ expression: call }: ts.Decorator, module: Module): [string, ts.CallExpression][] {
  if (!ts.isCallExpression(call)) return [];
  const { link, member } = module.bindingOf(rootOf(call.expression))?.from ?? {};
  const name = member?.name ?? keyOf(call.expression)?.text;
  return name && link && /^typeorm(\/|$)/.test(link.specifier.text) ? [[name, call]] : [];
}

function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

function takes(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallExpression(parent)) return TAKING_CALL.test(calleeOf(parent) && parent.expression.getText());
  const holder = ts.findAncestor(parent, (at) => ts.isCallOrNewExpression(at) || 'name' in at);
  return TAKING_KEY.test((holder as ts.NamedDeclaration | undefined)?.name?.getText() ?? '');
}

function versionFor({ packages }: ScriptProject, { file }: Module): string | undefined {
  const lists = [packages.of(file), packages.of('package.json')].flatMap(({ manifest }) => [
    manifest['dependencies'],
    manifest['devDependencies'],
  ]);
  return lists.map((list) => isJsonObject(list) && list['typeorm']).find((version) => typeof version === 'string');
}

/** The strings and keys of a project that can be a naming option or hold an old name, but for paths and test titles. */
const wordsOf = memoize((project: ScriptProject): string[] => {
  const words = new Set<string>();
  for (const { ast, links } of project.modules.values()) {
    const paths = new Set<ts.Node>(
      links.flatMap(({ specifier, members }) => [specifier, ...members.flatMap(({ node }) => keyOf(node) ?? [])]),
    );
    walk(ast, (node) => {
      const isText = ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
      if (!isText && !(ts.isIdentifier(node) && isKey(node))) return;
      const mayCount = node.text.includes('_') || NAMING_OPTION.test(node.text);
      if (mayCount && !paths.has(node) && !isTitleOrPin(node)) words.add(node.text);
    });
  }
  return [...words];
});

function isTitleOrPin({ parent }: ts.Node): boolean {
  if (ts.isCallExpression(parent)) return /^(describe|it|test)\b/.test(calleeOf(parent));
  const call = parent.parent?.parent;
  const isDefinition = call && ts.isCallExpression(call) && calleeOf(call) === 'Object.defineProperty';
  return isDefinition && /^.name.$/.test(call.arguments[1]?.getText() ?? '');
}

function isKey(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return NAMING_OPTION.test(node.text);
  if (ts.isBindingElement(parent)) return /_[a-z]/.test(node.text);
  return keyOf(parent) === node || (ts.isPropertyAssignment(parent) && parent.name === node);
}
