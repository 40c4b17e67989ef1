import { ts } from 'ts-morph';
import { lazy, matchesOf } from '../../collections.js';
import { someTool } from '../../frameworks/script-classes.js';
import { CLASS_BUILDER } from '../../script/anatomy.js';
import { type Binding, callableOf, type Mention, valueOf } from '../../script/bindings.js';
import { WHOLE_MODULE } from '../../script/commonjs.js';
import { returnsOf } from '../../script/members.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import {
  calleeOf,
  dottedName,
  isAccess,
  memberReadFrom,
  unwrap,
  usesThis,
  walk,
  wrapped,
} from '../../script/syntax.js';
import { lastWordOf, valuesOf } from '../../script/values.js';

const CAPITALISED_WORDS = /^\p{Lu}[^_]*(_+[\p{Lu}\d][^_]*)+$/u;

/** Tells classes, and the declarations that belong with them, from other things with an underscore in their name. */
export class ClassEvidence {
  private readonly usedAsClass = new Set<string>();
  private readonly usedAsTag = new Set<string>();

  constructor(private readonly project: ScriptProject) {
    for (const { scopes } of project.modules.values()) {
      for (const name of scopes.names()) {
        const uses = name.includes('_') ? scopes.named(name) : [];
        if (uses.some(({ node }) => isUsedAsClass(node))) this.usedAsClass.add(name);
        if (uses.some(({ node }) => ts.isJsxOpeningLikeElement(node.parent))) this.usedAsTag.add(name);
      }
    }
  }

  /** @param node A declaration, or the value that is assigned to the name. */
  isClass(name: string, node: ts.Node): boolean {
    if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) return true;
    const isScreaming = name === name.toUpperCase();
    if (ts.isEnumDeclaration(node)) return !isScreaming;
    const value = ts.isVariableDeclaration(node) ? valueOf(node) : node;
    if (!value || ts.isClassExpression(value)) return value !== undefined;
    if (name === name.toLowerCase()) return false;
    if (ts.isFunctionDeclaration(value) || ts.isFunctionExpression(value))
      return (
        this.isConstructed(name) || ts.getJSDocClassTag(value) !== undefined || this.constructedValues().has(value)
      );
    if (isScreaming || !ts.isCallOrNewExpression(value)) return false;
    // A mixin, or a function that returns the class.
    const mayBeClass = ts.isCallExpression(value) && dottedName(value.expression) !== 'require';
    return this.makesClass(value) || (mayBeClass && this.isConstructed(name));
  }

  /** A type alias or a function component. */
  isCompanion(name: string, node: ts.Node): boolean {
    if (!CAPITALISED_WORDS.test(name) || name === name.toUpperCase()) return false;
    if (ts.isTypeAliasDeclaration(node)) return true;
    const value = ts.isVariableDeclaration(node) ? valueOf(node) : node;
    if (!value || !(ts.isFunctionLike(value) || ts.isCallExpression(value) || ts.isTaggedTemplateExpression(value)))
      return false;
    if (ts.isCallExpression(value) && calleeOf(value) === 'require') return false;
    return (
      this.usedAsTag.has(name) ||
      returnsOf(value).some(hasJsx) ||
      (ts.isCallExpression(value) && someTool('wrapsComponent', calleeOf(value)))
    );
  }

  /** Whether a function uses `this` and serves only callers outside the project, who must be the ones to construct it. */
  isOfferedConstructor(binding: Binding, module: Module): boolean {
    const code = callableOf(binding);
    const names = [...module.exports.values()].flatMap((entry) => (entry.binding === binding ? entry.name : []));
    if (!code || ts.isClassLike(code) || names.length === 0 || !CAPITALISED_WORDS.test(binding.name) || !usesThis(code))
      return false;
    const isExporting = ({ node, use }: Mention): boolean =>
      use !== 'value' || [...module.exports.values()].some((entry) => ts.findAncestor(node, (at) => at === entry.node));
    const isImported = this.project
      .importersOf(module)
      .some(
        ([, { members, form }]) =>
          form !== 'export' && (names.includes(WHOLE_MODULE) || members.some(({ name }) => names.includes(name))),
      );
    return binding.mentions.every(isExporting) && !isImported;
  }

  isConstructed(name: string): boolean {
    return this.usedAsClass.has(name) || this.constructedInText().has(name);
  }

  /** `Class.create(…)`, and `Base.extend(…)` where `Base` is a class. `$.extend()` only merges objects. */
  private makesClass(call: ts.CallExpression | ts.NewExpression, seen = new Set<ts.Node>()): boolean {
    const callee = unwrap(call.expression);
    if (someTool('makesClass', dottedName(callee))) return true;
    if (!isAccess(callee) || lastWordOf(callee) !== 'extend' || seen.has(call)) return false;
    seen.add(call);
    const base = lastWordOf(callee.expression);
    const origins = valuesOf(this.project).of(callee.expression);
    const isMade = (origin: ts.Node): boolean => ts.isCallOrNewExpression(origin) && this.makesClass(origin, seen);
    const isNamedAsClass = /^\p{Lu}/u.test(base) && !/^(Object|Ext|Utils?)$/.test(base);
    return origins.some(isMade) || (isNamedAsClass && call.arguments?.length === 1 && call.arguments.some(hasMethods));
  }

  /** Pages, templates and the PHP that prints scripts. */
  private readonly constructedInText = lazy(() => {
    const { pages, refused, host } = this.project;
    const texts = [...pages.texts.map(([, text]) => text), ...[...refused].map((file) => host.textOf(file))];
    return new Set(texts.flatMap((text) => matchesOf(/(?<=\bnew )[\w$]+_[\w$]+/g, text).map(([name]) => name)));
  });

  /** What is constructed or extended under another name: an import, a variable, an entry of a table. */
  private readonly constructedValues = lazy(() => {
    const values = valuesOf(this.project);
    const found = new Set<ts.Node>();
    for (const { ast } of values.modules.values()) {
      walk(ast, (node) => {
        const isUse = ts.isNewExpression(node) || ts.isExpressionWithTypeArguments(node);
        for (const value of isUse ? values.of(node.expression) : []) found.add(value);
      });
    }
    return found;
  });
}

function isUsedAsClass(node: ts.Identifier): boolean {
  const outer = wrapped(node);
  const { parent } = outer;
  if (ts.isNewExpression(parent)) return parent.expression === outer;
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword && parent.right === outer;
  if (ts.isCallExpression(parent)) return CLASS_BUILDER.test(calleeOf(parent)) && calleeOf(parent).endsWith('inherits');
  return ts.isExpressionWithTypeArguments(parent) || memberReadFrom(node) === 'prototype';
}

function hasMethods(node: ts.Node): boolean {
  const isMethod = (member: ts.Node): boolean =>
    ts.isFunctionLike(ts.isPropertyAssignment(member) ? member.initializer : member);
  return ts.isObjectLiteralExpression(node) && node.properties.some(isMethod);
}

function hasJsx(result: ts.Node): boolean {
  let found = false;
  walk(result, (node) => {
    found ||= ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node);
    return found || ts.isFunctionLike(node) || ts.isObjectLiteralExpression(node) ? 'skip' : undefined;
  });
  return found;
}
