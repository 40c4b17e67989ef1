import { ts } from 'ts-morph';
import { memoize } from '../../collections.js';
import { someTool } from '../../frameworks/script-classes.js';
import type { Module } from '../../script/module.js';
import type { ScriptProject } from '../../script/project.js';
import { calleeOf, dottedName, isAccess, lineOf, walk } from '../../script/syntax.js';
import { isCode, iteratedBy, lastWordOf, type Value, Values, valuesOf } from '../../script/values.js';
import { globalsOf } from './finish/definitions.js';

/** Finds the functions and classes whose source becomes text, as for a worker. That text relies on the names in it. */
export class SourceReads {
  /** Each with the place that makes text of it. */
  private readonly readers = new Map<ts.Node, [Module, ts.Node]>();

  constructor(project: ScriptProject) {
    const dottedNames = new Map(globalsOf(project).map(({ name, segments }) => [segments.join('.'), name]));
    const values = dottedNames.size > 0 ? new Values(project, dottedNames) : valuesOf(project);
    for (const module of values.modules.values()) {
      walk(module.ast, (node) => {
        const operands = textOperandsOf(node);
        if (!operands) return;
        const found = new Set<Value>(operands.flatMap(values.of));
        for (const value of found) {
          if (!isCode(value)) for (const element of values.elementsOf(value)) found.add(element);
          else if (!this.readers.has(value) && !isInMessage(node)) this.readers.set(value, [module, node]);
        }
      });
    }
  }

  /** If a node lies in such source: the place that reads it, as `file:line`. */
  placeOf(node: ts.Node): string | undefined {
    const code = this.readers.size > 0 ? ts.findAncestor(node, (at) => this.readers.has(at)) : undefined;
    const [module, reader] = (code && this.readers.get(code)) ?? [];
    return module && reader && `${module.file}:${lineOf(reader)}`;
  }
}

export const sourceReadsOf = memoize((project: ScriptProject) => new SourceReads(project));

/** The expressions that a node turns into text. */
function textOperandsOf(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isTemplateSpan(node)) return ts.isTaggedTemplateExpression(node.parent.parent) ? undefined : [node.expression];
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind === ts.SyntaxKind.PlusToken || kind === ts.SyntaxKind.PlusEqualsToken
      ? [node.left, node.right]
      : undefined;
  }
  if (!ts.isCallOrNewExpression(node)) return undefined;
  const { expression } = node;
  const [first] = node.arguments ?? [];
  if (isAccess(expression) && /^(toString|join)$/.test(lastWordOf(expression))) return [expression.expression];
  if (!first) return undefined;
  const list = iteratedBy(node);
  if (list) return dottedName(first) === 'String' ? [list] : undefined;
  const callee = dottedName(expression) || `.${lastWordOf(expression)}`;
  if (/^(String|Blob|Function\.(prototype\.)?toString\.call)$/.test(callee)) return [first];
  return someTool('takesSource', callee) ? node.arguments?.slice(0, 2) : undefined;
}

/** Text for people, which nothing runs. */
function isInMessage(node: ts.Node): boolean {
  const isMessage = (at: ts.Node): boolean =>
    ts.isThrowStatement(at) ||
    (ts.isNewExpression(at) && /(Error|Exception)$/.test(lastWordOf(at.expression))) ||
    (ts.isCallExpression(at) && /^console\.(warn|error|debug)$/.test(calleeOf(at)));
  return ts.findAncestor(node, (at) => isMessage(at) || (ts.isStatement(at) && 'quit')) !== undefined;
}
