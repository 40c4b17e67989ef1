import { ts } from 'ts-morph';
import { indentAt, insertAt, type TextEdit } from '../../../changes/text-edits.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isBare, type Link, localOf } from '../../../script/links.js';
import { isRelative, rebase } from '../../../script/resolver.js';
import { isInJsDoc, spanOf, walk } from '../../../script/syntax.js';
import type { Part } from '../modules/part.js';
import type { Destination, Route } from '../modules/routes.js';
import { editedSlice, renameKey, renameMember, renameOccurrence } from '../renaming.js';
import type { EditsByPiece, Rewrite } from './rewrite.js';

/** The edits that make a link follow where it stands, or lead to the same file from a new place. */
export function addLinkEdits(rewrite: Rewrite, link: Link, part: Part, edits: EditsByPiece): void {
  const route = rewrite.routes.get(link);
  const [first] = route?.whole ? [route.whole] : (route?.members.values() ?? []);
  const onlyLoads = isBare(link) && link.form !== 'mock' && link.form !== 'augmentation';
  const file =
    route?.kind === 'swap'
      ? first?.file
      : onlyLoads
        ? rewrite.migration.router.entryOf(rewrite.module, link)
        : undefined;
  const specifier = file === undefined ? rewrite.sameSpecifier(link, part) : rewrite.specifierOf(file, part, link);
  edits.replace(link.specifier, stubKeyOf(rewrite, link, file) ?? specifier);

  if (route?.kind === 'inline') {
    for (const [{ node }, { unit }] of route.members)
      if (unit) edits.replace(node, rewrite.locals.forMember(unit, link));
  }
  if (route?.kind !== 'swap') return;
  if (route.whole) {
    if (route.whole.name !== WHOLE_MODULE) edits.add(link.node, insertAt(link.node.end, `.${route.whole.name}`));
    renameLocal(rewrite, link.holder, route.whole, part, edits);
  }
  for (const [member, destination] of route.members) {
    if (ts.isObjectLiteralElement(member.node)) {
      edits.add(member.node, renameProperty(rewrite, member.node, destination.name, part));
      continue;
    }
    const local = localOf(member);
    const name = destination.name === WHOLE_MODULE ? member.name : destination.name;
    edits.add(member.node, renameMember(member, name, renameLocal(rewrite, local, destination, part, edits)));
  }
}

/** The key of a stand-in is written as the module under test now writes that specifier. */
function stubKeyOf({ migration, style }: Rewrite, link: Link, file: string | undefined): string | undefined {
  const { project, router, specifiers } = migration;
  const subject = link.subject && project.targetOf(link.subject);
  if (!subject) return undefined;
  const { text } = link.specifier;
  const home = router.homeOf(subject);
  const same = isRelative(text) ? rebase(text, subject.file, home) : text;
  const key = file === undefined ? same : specifiers.to(file, home, subject, link);
  return key === text ? link.specifier.getText() : style.quote(key, link.specifier.getText().charAt(0));
}

/** Gives an entry of a stand-in the new name of the export that it stands for. */
function renameProperty(
  { module, locals }: Rewrite,
  node: ts.ObjectLiteralElement,
  name: string,
  part: Part,
): TextEdit | undefined {
  if (!ts.isShorthandPropertyAssignment(node)) return node.name && renameKey(node.name, name);
  const binding = module.bindingOf(node.name);
  const local = binding ? locals.of(binding, part) : node.name.text;
  return renameKey(node.name, local === name ? name : `${name}: ${local}`);
}

/** The new name of a variable that holds a class under its old name. Top-level ones are renamed with all others. */
function renameLocal(
  rewrite: Rewrite,
  local: ts.Identifier | undefined,
  { unit }: Destination,
  part: Part,
  edits: EditsByPiece,
): string | undefined {
  const { module, locals } = rewrite;
  const binding = local && module.bindingOf(local);
  if (binding) return locals.of(binding, part);
  if (!local || local.text !== unit?.name) return undefined;
  const name = locals.forClass(unit);
  for (const { node } of isInJsDoc(local) ? module.scopes.free(local.text) : module.scopes.sameAs(local)) {
    if (node !== local || !isListed(node)) edits.add(node, renameOccurrence(node, name));
  }
  if (isInJsDoc(local) && !isListed(local)) edits.replace(local, name);
  return name;
}

/** Whether a name is declared in braces, where it is written together with the export that it stands for. */
export function isListed({ parent }: ts.Identifier): boolean {
  return ts.isImportSpecifier(parent) || ts.isBindingElement(parent);
}

/** `declare module './old' { … }` becomes one block for each file that its interfaces are in now. */
export function splitAugmentation(rewrite: Rewrite, link: Link, route: Route, part: Part, edits: EditsByPiece): void {
  const { module, migration, style } = rewrite;
  const { node } = link;
  const target = migration.project.targetOf(link);
  if (!ts.isModuleDeclaration(node) || !node.body || !ts.isModuleBlock(node.body) || !target) return;
  const { body } = node;
  const fileOf = (statement: ts.Node): string | undefined =>
    [...route.members].find(([member]) => member.node.parent === statement)?.[1].file;
  const specifierOf = (file: string | undefined): string =>
    file === undefined ? rewrite.sameSpecifier(link, part) : rewrite.specifierOf(file, part, link);

  // Inside the block, the exports of the augmented module are in scope.
  const renames = [];
  for (const statement of body.statements) {
    const names: ts.Identifier[] = [];
    walk(
      statement,
      (at) =>
        void (ts.isIdentifier(at) && module.scopes.named(at.text).some((use) => use.node === at) && names.push(at)),
    );
    for (const name of names) {
      const entry = target.exports.get(name.text);
      const scope = module.scopes.scopeOf(name);
      if (!entry || (scope && scope !== body && scope !== module.ast)) continue;
      const destination = migration.router.destinationOf(target, entry, true);
      const exported = destination?.name ?? name.text;
      const isBeside = destination?.file === fileOf(statement);
      if (scope === module.ast && !isBeside) continue;
      renames.push(
        renameOccurrence(name, isBeside ? exported : `import(${specifierOf(destination?.file)}).${exported}`),
      );
    }
  }
  const all = [...renames, ...edits.of(module.pieceAt(node))];
  const opening = module.text.slice(node.getStart(), link.specifier.getStart());
  const closing = module.text.slice(body.statements.end, body.end);
  const blocks = [...new Set(body.statements.map(fileOf))].map((file) => {
    const statements = body.statements.filter((statement) => fileOf(statement) === file);
    const text = statements.map(({ pos, end }) => editedSlice(module.text, { start: pos, end }, all)).join('');
    return `${opening}${specifierOf(file)} {${text}${closing}`;
  });
  edits.replace(node, blocks.join(style.lineEnd + indentAt(module.text, node.getStart())), spanOf(node));
}
