import { ts } from 'ts-morph';
import type { Checker } from './checker.js';
import { isBuiltIn } from './compiler.js';
import { isTypeScriptFile } from './extensions.js';
import type { Link } from './links.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isInJsDoc, walk } from './syntax.js';

/**
 * Whether a planned module is its origin under other names, with imports that lead to the same files' code. Its types
 * then hold as they did, and it needs no full check. This compares the trees, and trusts nothing of the plan.
 * @param originOf The module that a planned file has its code from.
 */
export function isOnlyRenamed(
  file: string,
  project: ScriptProject,
  checker: Checker,
  originOf: (file: string) => Module | undefined,
): boolean {
  const [origin, planned] = [originOf(file), checker.sourceOf(file)];
  if (!origin || !planned || !isTypeScriptFile(origin.file) || !ts.isExternalModule(planned)) return false;
  const bindsNames = (link: Link): boolean => link.form === 'import' && (!link.holder || !project.targetOf(link));
  const renames = origin.links.every(bindsNames) ? renamesBetween(origin, planned) : undefined;
  const onlyLoads = (statement: ts.Statement): boolean => ts.isImportDeclaration(statement) && !statement.importClause;
  if (!renames || (origin.text !== planned.text && planned.statements.some(onlyLoads))) return false;

  const imports = new Map(importedNamesOf(planned).map((name) => [name.text, name]));
  const old = importedNamesOf(origin.ast);
  const leadsToTheSame = (name: ts.Identifier): boolean => {
    const local = imports.get(renames.get(name.text) ?? name.text);
    const declarer = local && checker.declarerOf(local);
    const { link, member } = origin.bindingOf(name)?.from ?? {};
    if (!link || !local || declarer === undefined) return false;
    if (ts.isTypeOnlyImportDeclaration(name.parent) !== ts.isTypeOnlyImportDeclaration(local.parent)) return false;
    return project.targetOf(link) ? originOf(declarer) === project.originOf(link, member?.name ?? '')?.module : true;
  };
  return importedNamesOf(planned).length === old.length && old.every(leadsToTheSame);
}

/** The new name for each old one. None: the code below the imports differs in more than a one-to-one change of names. */
function renamesBetween(origin: Module, planned: ts.SourceFile): Map<string, string> | undefined {
  const renames = new Map<string, string>();
  if (origin.text === planned.text) return renames;
  const [before, after] = [codeOf(origin.ast), codeOf(planned)];
  const isTopLevel = (node: ts.Identifier): boolean =>
    origin.scopes.in(origin.ast, node.text).some((occurrence) => occurrence.node === node);
  const isSame = (node: ts.Node, index: number): boolean => {
    const other = after[index];
    if (node.kind !== other?.kind) return false;
    if (!ts.isIdentifier(node) || !ts.isIdentifier(other)) return true;
    const name = renames.get(node.text) ?? other.text;
    renames.set(node.text, name);
    return name === other.text && (name === node.text || (isTopLevel(node) && !isBuiltIn(name)));
  };
  const isAlike = before.length === after.length && before.every(isSame);
  return isAlike && new Set(renames.values()).size === renames.size ? renames : undefined;
}

function codeOf(file: ts.SourceFile): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(file, (node) => (ts.isImportDeclaration(node) || isInJsDoc(node) ? 'skip' : void nodes.push(node)));
  return nodes;
}

function importedNamesOf({ statements }: ts.SourceFile): ts.Identifier[] {
  return statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const { name, namedBindings: list } = importClause ?? {};
    const others = list && ts.isNamedImports(list) ? list.elements.map((element) => element.name) : [list?.name];
    return [name, ...others].filter((at) => at !== undefined);
  });
}
