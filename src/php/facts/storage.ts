import type { StorageSite } from './facts.js';
import type { Node } from '../syntax/parser.js';
import {
  argumentsOf,
  calleeOf,
  closest,
  expressionNamedBy,
  functionNameAround,
  parameterFor,
  spanOf,
  textOf,
} from '../syntax/nodes.js';
import { rareNodes, type ReadContext, type SkimmedContext } from './context.js';
import { isHelperArgument, isHelperCall } from './name-flow.js';
import { classesIn } from './value-classes.js';

export const STORAGE = /\b(?<![>:$])(?:(?:un|igbinary_)?serialize|apcu?_(?:store|add))\s*\(|\b_SESSION\b(?<=\$\w+)/iy;
const SCALAR_TYPES = /^(string|encapsed_string|integer|float|boolean|null)$/;

/** The places where objects are serialized, by a call or by PHP's sessions and shared caches. */
export function readStorage(context: SkimmedContext): StorageSite[] {
  const { source } = context;
  return rareNodes(context, STORAGE).flatMap((name): StorageSite | [] => {
    if (name.parent?.type === 'variable_name') {
      const assignment = closest(name, ['assignment_expression', 'reference_assignment_expression']);
      const value = assignment?.startIndex === name.parent.startIndex ? assignment.childForFieldName('right') : null;
      return assignment && value ? siteStoring(value, 'session', assignment, context) : [];
    }
    const call = expressionNamedBy(name);
    const [first, second] = call?.type === 'function_call_expression' ? argumentsOf(call) : [];
    if (!call || !first || first.type.startsWith('variadic')) return [];
    const callee = calleeOf(call, source);
    if (callee === 'serialize')
      return SCALAR_TYPES.test(first.type) ? [] : siteStoring(first, 'serialize', call, context);
    if (callee !== 'unserialize') return siteStoring(second ?? first, 'session', call, context);
    if (second && /allowed_classes['"]\s*=>\s*false/i.test(textOf(second, source))) return [];
    return { kind: 'unserialize', ...spanOf(first), classes: [], isTranslated: isHelperCall(first, source) };
  });
}

function siteStoring(value: Node, kind: StorageSite['kind'], site: Node, context: ReadContext): StorageSite {
  const { source } = context;
  const isParameter = value.type === 'variable_name' && parameterFor(value, source) !== undefined;
  return {
    kind,
    ...spanOf(site),
    classes: classesIn(value, context),
    throughFunction: isParameter ? functionNameAround(value, source) : undefined,
    isTranslated: isHelperArgument(site, source),
  };
}
