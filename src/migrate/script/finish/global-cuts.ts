import { ts } from 'ts-morph';
import { insertAt, replace } from '../../../changes/text-edits.js';
import { isClassOrFunction } from '../../../script/bindings.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import type { Module } from '../../../script/module.js';
import { Style } from '../../../script/style.js';
import { calleeOf, dottedName, isAssignment, isDeferred, spanOf, unwrap, walk } from '../../../script/syntax.js';
import { shortNameOf } from '../classes.js';
import { GLOBALS_MARK } from '../globals/scope.js';
import { renameOccurrence } from '../renaming.js';
import type { FileEdits } from './edits.js';
import type { GlobalUse } from './global-needs.js';
import type { Moved } from './leftovers.js';

/** Declares global classes under their dotted names, and takes their accessors away. */
export function cutGlobals(
  retired: readonly Moved[],
  uses: readonly GlobalUse[],
  editsOf: (module: Module) => FileEdits,
): void {
  const gone = new Set(retired);
  const declarations = uses.filter(({ moved, role }) => gone.has(moved) && role === 'declaration');
  for (const { moved, module, node, role } of uses.filter((use) => gone.has(use.moved))) {
    const dotted = moved.segments.join('.');
    if (role === 'reference')
      editsOf(module).add(ts.isIdentifier(node) ? renameOccurrence(node, dotted) : replace(spanOf(node), dotted));
    if (role === 'inner' && ts.isIdentifier(node))
      editsOf(module).add(renameOccurrence(node, ownNameOf(moved, editsOf(module))));
    if (ts.isIdentifier(node) && isAssignment(node.parent) && node.parent.left === node)
      nameValue(node.parent.right, moved, editsOf(module));
  }
  for (const { moved, module, node } of declarations) {
    if (isTypeScriptFile(module.file)) enclose(node.parent, moved, editsOf(module));
    else assign(node.parent, moved, editsOf(module));
  }
  const accessors = retired.flatMap(({ accessor }) => accessor ?? []);
  for (const { module, statements } of accessors) for (const statement of statements) editsOf(module).cut(statement);
  for (const module of new Set(accessors.map((accessor) => accessor.module))) tidy(editsOf(module));
  for (const { moved, module, node } of declarations) hoist(node.parent, moved, editsOf(module));
}

/** What a class is called inside itself, and so by `.name`. */
function ownNameOf(moved: Moved, edits: FileEdits): string {
  const short = shortNameOf(moved);
  const isUnused = edits.module.scopes.named(short).length === 0 && short !== moved.segments[0];
  return isTypeScriptFile(edits.module.file) || (isUnused && isBuiltIn(short)) ? short : edits.nameFor(moved);
}

/** `function Game_Actor() {}` becomes `Game.Actor = function Actor() {};`. */
function assign(declaration: ts.Node, moved: Moved, edits: FileEdits): void {
  const dotted = moved.segments.join('.');
  const { name } = declaration as ts.NamedDeclaration;
  if (!name) return;
  if (ts.isVariableDeclaration(declaration)) {
    edits.add(replace({ start: declaration.parent.getStart(), end: name.end }, dotted));
    if (declaration.initializer) nameValue(declaration.initializer, moved, edits);
    return;
  }
  const start = declaration.getStart();
  // As an expression it needs a semicolon wherever the next statement could be read as a part of it.
  const { pieces, text } = edits.module;
  const next = pieces.find(({ statement }) => statement.end > declaration.end)?.statement.getStart() ?? text.length;
  const goesOn = /[([`+\-/]/.test(text.charAt(next)) || !text.slice(declaration.end, next).includes('\n');
  edits.add(
    // It replaces a character, so that it goes along if the declaration moves.
    replace({ start, end: start + 1 }, `${dotted} = ${text.charAt(start)}`),
    replace(spanOf(name), ownNameOf(moved, edits)),
    replace(
      { start: declaration.end - 1, end: declaration.end },
      `}${goesOn ? ';' : new Style(edits.module).semicolon}`,
    ),
  );
}

/** A function takes its name from a variable, and none from a property. */
function nameValue(initializer: ts.Expression, moved: Moved, edits: FileEdits): void {
  const value = unwrap(initializer);
  if (!isClassOrFunction(value) || value.name) return;
  const keyword = /(function\s*\*?|class)\s*/.exec(value.getText());
  const start = value.getStart() + (keyword?.index ?? 0);
  const text = ts.isClassLike(value)
    ? `class ${ownNameOf(moved, edits)} `
    : `${keyword?.[0].trim()} ${ownNameOf(moved, edits)}`;
  edits.add(replace({ start, end: start + (keyword?.[0].length ?? 0) }, text));
}

/** In TypeScript the declaration goes into a `namespace`, which keeps its type. */
function enclose(declaration: ts.Node, moved: Moved, edits: FileEdits): void {
  const { module } = edits;
  const { text } = module;
  const piece = module.pieceAt(declaration);
  const { name } = declaration as ts.NamedDeclaration;
  if (!piece || !name) return;
  const { statement } = piece;
  const { lineEnd, indent } = new Style(module);
  const start = piece.start + (/^\s*/.exec(text.slice(piece.start, piece.end))?.[0].length ?? 0);
  const end = piece.start + text.slice(piece.start, piece.end).trimEnd().length;
  const decorated = ts.canHaveDecorators(statement) ? ts.getDecorators(statement)?.at(-1)?.end : undefined;
  const keyword = decorated === undefined ? statement.getStart() : decorated + text.slice(decorated).search(/\S/);
  const literals: ts.Node[] = [];
  walk(statement, (node) => void ((ts.isTemplateLiteral(node) || ts.isStringLiteral(node)) && literals.push(node)));
  const lineStarts = [...text.slice(start, end).matchAll(/\n(?![\r\n])/g)].map(({ index }) => start + index + 1);
  edits.add(
    insertAt(start, `namespace ${moved.segments.slice(0, -1).join('.')} {${lineEnd}${indent}`),
    ...lineStarts
      .filter((at) => !literals.some((node) => node.getStart() < at && at < node.end))
      .map((at) => insertAt(at, indent)),
    insertAt(keyword, 'export '),
    replace(spanOf(name), shortNameOf(moved)),
    insertAt(end, `${lineEnd}}`),
  );
}

/** A function declaration can be used above itself. An assignment has to move up, to where its accessor was. */
function hoist(declaration: ts.Node, { segments, name, accessor }: Moved, edits: FileEdits): void {
  const { module } = edits;
  const piece = module.pieceAt(declaration);
  const [place] = accessor?.module === module && !accessor.parent ? accessor.statements : [];
  if (!ts.isFunctionDeclaration(declaration) || !piece || !place || isTypeScriptFile(module.file)) return;
  let isUsedEarlier = false;
  for (const { statement } of module.pieces.filter((at) => at.end <= piece.start && !edits.isCut(at.statement))) {
    walk(statement, (node) => {
      const runsCode = ts.isNewExpression(node) || (ts.isCallExpression(node) && !calleeOf(node).startsWith('Object.'));
      const isNamed = ts.isExpression(node) && [name, segments.join('.')].includes(dottedName(node));
      isUsedEarlier ||= (runsCode || isNamed) && !isDeferred(node);
    });
  }
  if (!isUsedEarlier) return;
  const { lineEnd } = new Style(module);
  const text = edits.slice({ start: piece.start, end: piece.end }).trim().replace(/\}$/, '};');
  edits.precede(place, lineEnd + text + lineEnd);
  edits.cut(declaration);
}

/** Takes out a `namespace` that is left empty, and the comment above accessors that are all gone. */
function tidy(edits: FileEdits): void {
  const { pieces, text } = edits.module;
  const innerOf = (node: ts.Node): readonly ts.Node[] =>
    ts.isModuleDeclaration(node) && node.body ? innerOf(node.body) : ts.isModuleBlock(node) ? node.statements : [];
  for (const { statement } of pieces) {
    if (innerOf(statement).length > 0 && innerOf(statement).every((inner) => edits.isCut(inner))) edits.cut(statement);
  }
  for (let start = text.indexOf(GLOBALS_MARK); start !== -1; start = text.indexOf(GLOBALS_MARK, start + 1)) {
    const below = pieces.filter(({ statement }) => statement.end > start);
    const end = below.findIndex(
      ({ statement }, index) => index > 0 && /^\s*\n\s*\n/.test(text.slice(statement.pos, statement.getStart())),
    );
    const staying = below.slice(0, end === -1 ? undefined : end).filter(({ statement }) => !edits.isCut(statement));
    const line = replace({ start, end: text.indexOf('\n', start) + 1 }, '');
    const [first] = staying;
    if (staying.every(({ statement }) => isOpening(statement))) edits.add(line);
    else if (first && first !== below[0]) edits.precede(first.statement, text.slice(line.start, line.end));
  }
}

/** `var Game = Game || {}` and `Game.Ui = Game.Ui || {}`. */
function isOpening(statement: ts.Statement): boolean {
  const [declaration] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  const assignment = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const value = assignment && isAssignment(assignment) ? assignment.right : declaration?.initializer;
  return value !== undefined && ts.isBinaryExpression(value) && ts.isObjectLiteralExpression(value.right);
}
