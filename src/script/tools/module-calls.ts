import { ts } from 'ts-morph';
import { type Link, newLink, SPREAD, tracePromise, traceValue } from '../links.js';
import { returnsOf } from '../members.js';
import type { Module } from '../module.js';
import { dottedName, isAssignment, isCalled, unwrap, wrapped } from '../syntax.js';
import type { ModuleCall } from './tool.js';
import type { Value } from './value.js';

/** Makes links of the calls in one module that mock or reload another, so that they can follow it to a new path. */
export class ModuleCalls {
  readonly links: Link[] = [];
  /** The `...rest` entries of stand-ins. */
  private readonly spreads = new Map<ts.Node, Link>();

  constructor(private readonly module: Module) {}

  /** None: the path is not written out in the call. */
  add(call: ts.Node, { path, verb, gives, standIn, factory }: ModuleCall): Link | undefined {
    const link = this.linkAt(path.node, call);
    if (!link) return undefined;
    link.verb = verb;
    const { scopes } = this.module;
    if (gives) (gives === 'promise' ? tracePromise : traceValue)(link, call, scopes);
    const holder = link.holder && this.module.bindingOf(link.holder);
    if (holder && !holder.isReassigned) holder.from = { link };
    if (standIn) this.addStandIn(link, standIn.node);
    if (factory) this.addFactory(link, factory.node);
    this.addTypes(link, call);
    return link;
  }

  /** Whether all keys of the table are written out, so that each can be given a new path. */
  addStubs(table: Value, subject: Link | undefined): boolean {
    const literal = this.literalOf(table.node);
    const entries = literal?.properties.filter(ts.isPropertyAssignment) ?? [];
    const isPlain = entries.length === literal?.properties.length;
    if (!isPlain || entries.some(({ name }) => ts.isComputedPropertyName(name))) return false;
    for (const entry of entries) {
      if (!ts.isStringLiteral(entry.name)) continue;
      const known = this.links.find(({ specifier }) => specifier === entry.name);
      if (known && known.subject?.specifier.text !== subject?.specifier.text) return false;
      if (!known) this.addStandIn(this.create(entry.name, entry, subject), entry.initializer);
    }
    return true;
  }

  /** A stand-in may hand on the real module's exports. Any other `...` hides names. */
  finish(): void {
    for (const link of this.links) {
      for (const { node } of link.members.filter(({ name }) => name === SPREAD)) {
        if (this.spreads.get(node)?.specifier.text === link.specifier.text) this.spreads.delete(node);
        else link.escapes = true;
      }
      link.members = link.members.filter(({ name }) => name !== SPREAD);
    }
    for (const link of this.spreads.values()) link.escapes = true;
  }

  private linkAt(path: ts.Node, call: ts.Node): Link | undefined {
    if (ts.isStringLiteralLike(path)) return this.create(path, call);
    const known = this.module.links.find(({ node, form }) => node === path && form !== 'require');
    return known && this.takeOver(known);
  }

  private create(specifier: ts.StringLiteralLike, node: ts.Node, subject?: Link): Link {
    const link: Link = { ...newLink('mock', specifier, node), verb: 'replaces', subject };
    this.module.links.push(link);
    this.module.pieceAt(node)?.links.push(link);
    this.links.push(link);
    return link;
  }

  private takeOver(link: Link): Link {
    this.links.push(Object.assign(link, { form: 'mock', verb: 'describes', escapes: false } as const));
    return link;
  }

  /** `typeof import('./a')` in the call describes what it gives, and has to name the same file. */
  private addTypes({ specifier }: Link, call: ts.Node): void {
    const around = wrapped(ts.isAwaitExpression(call.parent) ? call.parent : call);
    for (const link of this.module.links) {
      const isInside = link.node.pos >= around.pos && link.node.end <= around.end;
      if (isInside && link.form === 'type' && link.escapes && link.specifier.text === specifier.text)
        this.takeOver(link);
    }
  }

  private addFactory(link: Link, node: ts.Node): void {
    const factory = ts.isExpression(node) ? unwrap(node) : node;
    if (!ts.isArrowFunction(factory) && !ts.isFunctionExpression(factory)) return void (link.escapes = true);
    for (const result of returnsOf(factory)) this.addStandIn(link, result);
    // Its parameter loads the real module.
    const loader = factory.parameters[0]?.name;
    for (const { node: use } of loader && ts.isIdentifier(loader) ? this.module.scopes.sameAs(loader) : []) {
      if (isCalled(use)) tracePromise(link, wrapped(use).parent, this.module.scopes);
      else if (use !== loader) link.escapes = true;
    }
  }

  private addStandIn(link: Link, node: ts.Node): void {
    const literal = ts.isExpression(node) ? unwrap(node) : node;
    if (!ts.isObjectLiteralExpression(literal)) return void (link.escapes = true);
    for (const property of literal.properties) {
      if (ts.isSpreadAssignment(property)) this.spreads.set(property, link);
      else if (ts.isComputedPropertyName(property.name)) link.escapes = true;
      else link.members.push({ name: property.name.text, node: property });
    }
  }

  /** An object that is written in the call, or in a variable that is only ever handed to such calls. */
  private literalOf(node: ts.Node): ts.ObjectLiteralExpression | undefined {
    if (!ts.isIdentifier(node)) return ts.isObjectLiteralExpression(node) ? node : undefined;
    const callee = ts.isCallExpression(node.parent) ? dottedName(node.parent.expression) : '';
    const [source, another] = this.module.scopes
      .sameAs(node)
      .map((use) => use.node.parent)
      .filter((at) => !ts.isCallExpression(at) || dottedName(at.expression) !== callee)
      .filter((at) => !ts.isVariableDeclaration(at) || at.initializer);
    const value = source && (isAssignment(source) ? source.right : (source as ts.VariableDeclaration).initializer);
    return value && !another && ts.isObjectLiteralExpression(value) ? value : undefined;
  }
}
