import { leavesProject } from '../../changes/paths.js';
import type { Tree } from '../../changes/tree.js';
import { isUnconditional } from '../../php/facts/paths.js';
import { fromSource, SOURCE_ENCODING } from '../../php/literals.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { argumentsOf, calleeOf, callTaking } from '../../php/syntax/calls.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import { FUNCTION_TYPES, INCLUDE_TYPES, NAME_TYPES, QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { withoutBrackets } from '../../php/syntax/nodes.js';
import { tryToParse } from '../../php/syntax/parser.js';
import { constantTextOf, OWN_FOLDER, piecesOf, stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { assignmentsOf } from '../../php/syntax/variables.js';
import { folderOf, isInFolder, joinPath } from '../../project/walk.js';
import { FRONT_CONTROLLERS, USUAL_CONFIGS } from './places.js';

/** Something that happens before the config is read, and that it may rely on. */
export type StartUpStep =
  /** A file that declares constants or functions. */
  | { kind: 'include'; file: string }
  /** A constant of the front controller's own: a place in the project, or the name of the environment as PHP. */
  | { kind: 'path'; name: string; path: string }
  | { kind: 'environment'; name: string; code: string };

/** How an application starts, as far as its front controller shows. */
export interface StartUp {
  /** The file that has `modules` and `module_listener_options`. */
  configFile: string;
  /** The class whose `init()` takes the config. */
  applicationClass?: string;
  steps: StartUpStep[];
  /** The constants that name a place, which is relative to the root. */
  constants: ReadonlyMap<string, string>;
}

/** Follows the front controller to the application's config, or else looks in the usual places. */
export function findStartUp(tree: Tree): StartUp | undefined {
  for (const file of FRONT_CONTROLLERS) {
    const found = new IncludeWalk(tree).from(file);
    // A web root that holds the config too is a project of its own.
    if (found && (folderOf(file) === '' || !isInFolder(folderOf(file), found.configFile))) return found;
  }
  const isProjectOfItsOwn = (folder: string): boolean =>
    folder !== '' && ['composer.json', ...FRONT_CONTROLLERS].some((file) => tree.exists(`${folder}/${file}`));
  const configFile = USUAL_CONFIGS.find(
    (file) => !isProjectOfItsOwn(folderOf(folderOf(file))) && hasKey(parse(tree, file), 'module_listener_options'),
  );
  return configFile === undefined ? undefined : { configFile, steps: [], constants: new Map() };
}

/** The place that an expression names, from the root, which is where an application runs. Parts may be unknown. */
export function placeNamedBy(file: string, expression: Node, constants: StartUp['constants']): string | undefined {
  const text = fromSource(constantTextOf(expression, true));
  if (text.startsWith(OWN_FOLDER)) return joinPath(`./${folderOf(file)}${text.slice(1)}`);
  if (!text.startsWith(UNKNOWN_PART)) return /^([\\/]|\w+:)/.test(text) ? undefined : joinPath(text);
  const start = leadingPartOf(expression);
  const base = calleeOf(start) === 'getcwd' ? '' : constants.get(start.is(NAME_TYPES) ? start.text : '');
  return base === undefined ? undefined : joinPath(`./${base}/${text.slice(1)}`);
}

function leadingPartOf(expression: Node): Node {
  const node = withoutBrackets(expression);
  const [assignment] = node.type === 'variable_name' ? assignmentsOf(node) : [];
  if (assignment && assignment.end < node.start) return leadingPartOf(assignment.field('right') ?? assignment);
  const [first] = /^(realpath|dirname)$/.test(calleeOf(node) ?? '') ? argumentsOf(node) : (piecesOf(node) ?? []);
  return typeof first === 'object' ? leadingPartOf(first) : node;
}

/** Goes through a script and what it includes, in the order in which they run, up to the config. */
class IncludeWalk {
  private readonly constants = new Map<string, string>();
  private readonly seen = new Set<string>();
  private declarations = 0;

  constructor(private readonly tree: Tree) {}

  from(file: string): StartUp | undefined {
    const root = this.seen.has(file) ? undefined : parse(this.tree, file);
    this.seen.add(file);
    if (!root) return undefined;
    this.declarations += root.descendants(['function_definition', 'const_declaration'], FUNCTION_TYPES).length;
    const steps: StartUpStep[] = [];
    const nodes = root.descendants([...INCLUDE_TYPES, 'function_call_expression', 'const_element'], FUNCTION_TYPES);
    for (const node of nodes) {
      if (!node.is(INCLUDE_TYPES)) {
        steps.push(...this.define(file, node));
        continue;
      }
      const included = this.targetOf(file, node);
      if (included === undefined) continue;
      const before = this.declarations;
      const found = this.configAt(included, node) ?? this.from(included);
      if (found) {
        const applicationClass = found.applicationClass ?? applicationClassIn(root);
        return { ...found, applicationClass, steps: [...steps, ...found.steps] };
      }
      if (this.declarations > before && isUnconditional(node)) steps.push({ kind: 'include', file: included });
    }
    return undefined;
  }

  private configAt(file: string, include: Node): StartUp | undefined {
    const root = parse(this.tree, file);
    const goesToInit = isInit(callTaking(include)?.call);
    const isConfig = hasKey(root, 'modules') && (goesToInit || hasKey(root, 'module_listener_options'));
    return isConfig ? { configFile: file, steps: [], constants: this.constants } : undefined;
  }

  private define(file: string, node: Node): StartUpStep[] {
    const isConst = node.type === 'const_element';
    const [first, value] = isConst ? node.children : calleeOf(node) === 'define' ? argumentsOf(node) : [];
    const name = isConst ? first?.text : stringValueOf(first);
    if (name === undefined || !value) return [];
    this.declarations++;
    // A plain string may be anything, a password too.
    const path = stringValueOf(value) === undefined ? placeNamedBy(file, value, this.constants) : undefined;
    if (path !== undefined && !path.includes(UNKNOWN_PART)) {
      this.constants.set(name, path);
      return [{ kind: 'path', name, path }];
    }
    return /ENV(IRONMENT)?$/.test(name) ? [{ kind: 'environment', name, code: fromSource(value.text) }] : [];
  }

  private targetOf(file: string, include: Node): string | undefined {
    const place = placeNamedBy(file, include.children[0] ?? include, this.constants);
    if (place === undefined || place.includes(UNKNOWN_PART) || /(^|\/)vendor\//.test(place)) return undefined;
    return [place, joinPath(folderOf(file), place)].find((one) => !leavesProject(one) && this.tree.exists(one));
  }
}

function isInit(call: Node | undefined): boolean {
  return calleeOf(call) === '::init' && /(^|\\)\w*Application$/.test(classNamedBy(call?.field('scope')) ?? '');
}

function applicationClassIn(root: Node): string | undefined {
  return classNamedBy(root.descendants('scoped_call_expression').find(isInit)?.field('scope'));
}

function hasKey(root: Node | undefined, key: string): boolean {
  return root?.descendants(QUOTED_TYPES).some((node) => stringValueOf(node) === key) ?? false;
}

function parse(tree: Tree, file: string): Node | undefined {
  return tryToParse(tree.readText(file, SOURCE_ENCODING));
}
