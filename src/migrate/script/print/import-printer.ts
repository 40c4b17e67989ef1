import { ts } from 'ts-morph';
import { contains, type TextEdit } from '../../../changes/text-edits.js';
import { append, groupsOf } from '../../../collections.js';
import { type Binding, isValue, type Mention, type Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { isStarExport, type Link, localOf, type Member } from '../../../script/links.js';
import { spanOf } from '../../../script/syntax.js';
import type { Part } from '../modules/part.js';
import { type Destination, isList } from '../modules/routes.js';
import { editedSlice, renameMember } from '../renaming.js';
import type { Rewrite } from './rewrite.js';
import { commentsOf, type Item, type ListOptions } from './statements.js';

/** A statement that may load a module. */
interface Line {
  text: string;
  /** It runs, and loads all that the old link did. */
  loadsAll: boolean;
}

/** Prints the imports and re-exports of a module as one of its parts needs them. */
export class ImportPrinter {
  private readonly used = new Map<Binding, Mention[]>();
  /** The modules whose side effects an earlier statement has seen to. */
  private readonly loaded = new Set<string>();
  private firstLeft: Piece | undefined;
  /** The import in whose place the other parts must load, for side effects to keep their order. */
  siblingsAt: Piece | undefined;

  constructor(
    private readonly rewrite: Rewrite,
    private readonly part: Part,
  ) {
    const inlined = new Set(
      [...rewrite.routes.values()].flatMap(({ kind, members }) =>
        kind === 'inline' ? [...members.keys()].map(({ node }) => node) : [],
      ),
    );
    for (const mention of part.mentions) {
      if (mention.use === 'declaration' || inlined.has(mention.node.parent)) continue;
      append(this.used, mention.binding, mention);
    }
  }

  /** The statements that stand for a piece; none if the piece is just code. */
  print(piece: Piece, edits: readonly TextEdit[]): string[] | undefined {
    const links = piece.links.filter(({ form }) => form !== 'type');
    const [link] = links;
    if (!link) return undefined;
    const statements = this.printLinks(piece, link, links, edits);
    if (statements?.length !== 0 && links.some((at) => this.mustLoad(at))) this.siblingsAt ??= this.firstLeft;
    return statements;
  }

  /** Whether a statement binds all that it did. */
  keepsAll({ declares }: Piece): boolean {
    return declares.every((binding) => this.keeps(binding));
  }

  private printLinks(piece: Piece, link: Link, links: Link[], edits: readonly TextEdit[]): string[] | undefined {
    const { module, arrangement } = this.rewrite;
    const { statement } = piece;
    const asWritten = (): string => editedSlice(module.text, spanOf(statement), edits);
    if (statement === link.node && link.form === 'export' && this.part !== arrangement.rest)
      return this.withLoad(link, []);
    if (isStarExport(link)) return this.printStar(link, asWritten());
    if (isList(module, link) && link.members.length > 0) return this.withLoad(link, this.printList(piece, link, edits));
    if (!arrangement.anatomy.imports.has(piece)) return undefined;
    if (ts.isImportDeclaration(statement) && link.holder)
      return this.withLoad(link, this.printNamespace(piece, link, asWritten()));

    const isKept = (at: Link): boolean =>
      piece.declares.some((binding) => binding.from?.link === at && this.keeps(binding));
    if (links.length === 1 || !ts.isVariableStatement(statement)) {
      const isBareAndWanted =
        piece.declares.length === 0 &&
        (this.mustLoad(link) || (this.part === arrangement.main && this.part.keepsImports));
      return isKept(link) || isBareAndWanted ? [asWritten()] : this.withLoad(link, []);
    }
    if (!links.some(isKept)) return links.flatMap((at) => this.withLoad(at, []));
    const { declarations } = statement.declarationList;
    const kept = declarations.filter((declaration) =>
      links.some((at) => contains(spanOf(declaration), spanOf(at.node)) && (isKept(at) || this.mustLoad(at))),
    );
    if (kept.length === declarations.length) return [asWritten()];
    const separator = /,(\s*)/.exec(module.text.slice(declarations[0]?.end))?.[0] ?? ', ';
    const list = kept.map((declaration) => editedSlice(module.text, spanOf(declaration), edits)).join(separator);
    return [this.rewrite.write.end(`${keywordOf(statement)} ${list}`)];
  }

  /** An import that nothing uses stays with the main part. */
  private keeps(binding: Binding | undefined): boolean {
    const { arrangement } = this.rewrite;
    if (!binding || this.used.has(binding) || !arrangement.anatomy.isImported(binding)) return true;
    const isUnused = binding.mentions.every(({ use }) => use === 'declaration');
    return isUnused && this.part === arrangement.main;
  }

  private mustLoad(link: Link): boolean {
    const { migration, module } = this.rewrite;
    return (
      this.part.keepsImports && migration.order.loadedBy(module).has(link) && migration.order.hasEffects(module, link)
    );
  }

  /** Whether the compiler keeps this part's import of a name. */
  private survives(link: Link, member: Member | undefined, binding: Binding | undefined): boolean {
    const { migration, module } = this.rewrite;
    const mentions = binding && this.used.get(binding);
    if (!mentions)
      return member ? migration.order.survives(module, link, member) : !isTypeScriptFile(module.ast.fileName);
    return mentions.some((mention) => migration.order.needsImport(module, mention));
  }

  /** Puts first what has the old link's side effects, and adds an import for them if nothing does. */
  private withLoad(link: Link, lines: readonly Line[]): string[] {
    const { migration, module, write } = this.rewrite;
    const target = migration.project.fileOf(link) ?? link.specifier.text;
    if (!this.mustLoad(link) || this.loaded.has(target)) return lines.map(({ text }) => text);
    if (this.part.leavesImports && lines.length === 0) {
      this.firstLeft ??= module.pieceAt(link.node);
      return [];
    }
    this.loaded.add(target);
    const first = lines.find(({ loadsAll }) => loadsAll);
    const others = lines.filter((line) => line !== first).map(({ text }) => text);
    if (first) return [first.text, ...others];
    const entry = migration.router.entryOf(module, link);
    if (entry === undefined && this.rewrite.routes.has(link) && lines.length > 0) this.rewrite.anchors.add(link);
    const specifier =
      entry === undefined
        ? this.rewrite.sameSpecifier(link, this.part)
        : this.rewrite.specifierOf(entry, this.part, link);
    return [
      write.load(specifier + this.optionsOf(link).suffix, link.form === 'require' && ts.isCallExpression(link.node)),
      ...others,
    ];
  }

  private printList(piece: Piece, link: Link, edits: readonly TextEdit[]): Line[] {
    const { module, routes, locals } = this.rewrite;
    const bindingOf = (member: Member): Binding | undefined => {
      const local = localOf(member);
      return local && module.bindingOf(local);
    };
    const destinationOf = (member: Member): Destination | undefined => routes.get(link)?.members.get(member);
    const itemOf = (member: Member): Item => {
      const binding = bindingOf(member);
      const { node } = member;
      const target = binding
        ? locals.of(binding, this.part)
        : ts.isExportSpecifier(node)
          ? node.name.text
          : member.name;
      const isMarkedType = ts.isImportOrExportSpecifier(node) && node.isTypeOnly;
      return { source: destinationOf(member)?.name ?? member.name, target, isMarkedType, ...commentsOf(node) };
    };
    const keepsForm = (member: Member): boolean => {
      const { source } = itemOf(member);
      return ts.isImportClause(member.node.parent)
        ? source === 'default' || source === WHOLE_MODULE
        : source !== WHOLE_MODULE;
    };

    const kept = link.members.filter((member) => this.keeps(bindingOf(member)));
    return groupsOf(kept, (member) => destinationOf(member)?.file).map(([file, members]) => {
      const specifier = this.specifierFor(file, link);
      const loadsAll = members.some(
        (member) => (destinationOf(member)?.loadsAll ?? true) && this.survives(link, member, bindingOf(member)),
      );
      if (members.length < link.members.length || !members.every(keepsForm)) {
        return { loadsAll, text: this.printItems(piece.statement, link, members.map(itemOf), specifier) };
      }
      const renames = members.flatMap((member) => {
        const { source, target } = itemOf(member);
        const isSame = source === member.name && target === (bindingOf(member)?.name ?? target);
        return (isSame ? undefined : renameMember(member, source, bindingOf(member) && target)) ?? [];
      });
      return {
        loadsAll,
        text: editedSlice(module.text, spanOf(piece.statement), [
          { ...spanOf(link.specifier), text: specifier },
          ...renames,
          ...edits,
        ]),
      };
    });
  }

  private printItems(statement: ts.Statement, link: Link, items: readonly Item[], specifier: string): string {
    const { write } = this.rewrite;
    const options = { ...this.optionsOf(link), isTall: items.length > 2 && statement.getText().includes('\n') };
    if (ts.isVariableStatement(statement))
      return write.require(items, specifier, { ...options, keyword: keywordOf(statement) });
    return link.form === 'import' ? write.import(items, specifier, options) : write.export(items, specifier, options);
  }

  private printNamespace(piece: Piece, link: Link, asWritten: string): Line[] {
    const { module, routes, locals, write, arrangement, migration } = this.rewrite;
    const route = routes.get(link);
    const kept = piece.declares.filter((binding) => this.keeps(binding));
    const own =
      kept.length === 0
        ? []
        : [{ text: asWritten, loadsAll: kept.some((binding) => this.survives(link, undefined, binding)) }];
    const inlined =
      route?.kind === 'inline'
        ? [...route.members].filter(
            ([{ node }]) => (arrangement.partAt(module.pieceAt(node)) ?? this.part) === this.part,
          )
        : [];
    const added = groupsOf(inlined, ([, { unit }]) => unit).flatMap(([unit, uses]) => {
      const destination = uses[0]?.[1];
      if (!unit || !destination || locals.hasImportOf(unit)) return [];
      const isTypeOnly =
        isTypeScriptFile(module.ast.fileName) &&
        uses.every(([{ node }]) => ts.isQualifiedName(node) || !isValue(unit.binding) || ts.isPartOfTypeNode(node));
      const text = write.import(
        [{ source: destination.name, target: locals.forMember(unit, link) }],
        this.specifierFor(destination.file, link),
        { isTypeOnly },
      );
      return { text, loadsAll: destination.loadsAll && !isTypeOnly && migration.order.loadedBy(module).has(link) };
    });
    return [...own, ...added];
  }

  private printStar(link: Link, asWritten: string): string[] {
    const { routes, write, module, migration } = this.rewrite;
    const names = routes.get(link)?.names;
    if (!names) return [asWritten];
    const isType = ({ binding, from, node }: (typeof names)[number][0]): boolean => {
      const declaration = from?.member
        ? migration.project.originOf(from.link, from.member.name)?.entry.binding
        : binding && migration.project.declarationOf(binding);
      return ts.isTypeOnlyExportDeclaration(node) || (declaration !== undefined && !isValue(declaration));
    };
    const lines = groupsOf(names, ([entry, destination]) => `${isType(entry)} ${destination?.file}`).flatMap(
      ([, group]) => {
        const [[entry, destination] = []] = group;
        if (!entry) return [];
        const isTypeOnly = this.optionsOf(link).isTypeOnly || (isType(entry) && isTypeScriptFile(module.ast.fileName));
        if (isType(entry) && !isTypeOnly) return [];
        const items = group.map(([{ name }, to]) => ({ source: to?.name ?? name, target: name }));
        const text = write.export(items, this.specifierFor(destination?.file, link), {
          isTypeOnly,
          isTall: items.length > 3,
        });
        return { text, loadsAll: !isTypeOnly && (destination?.loadsAll ?? true) };
      },
    );
    return this.withLoad(link, lines);
  }

  private specifierFor(file: string | undefined, link: Link): string {
    const isSame = file === undefined || file === this.rewrite.migration.project.fileOf(link);
    return isSame ? this.rewrite.sameSpecifier(link, this.part) : this.rewrite.specifierOf(file, this.part, link);
  }

  private optionsOf({ node }: Link): Required<Pick<ListOptions, 'isTypeOnly' | 'suffix'>> {
    if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return { isTypeOnly: false, suffix: '' };
    const isTypeOnly = ts.isImportDeclaration(node) ? node.importClause?.isTypeOnly === true : node.isTypeOnly;
    return { isTypeOnly, suffix: node.attributes ? ` ${node.attributes.getText()}` : '' };
  }
}

function keywordOf({ declarationList }: ts.VariableStatement): string {
  return /^\w+/.exec(declarationList.getText())?.[0] ?? 'const';
}
