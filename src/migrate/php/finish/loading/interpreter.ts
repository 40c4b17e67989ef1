import { posix } from 'node:path';
import { INCLUDE_TYPES } from '../../../../php/facts/paths.js';
import type { Node } from '../../../../php/syntax/parser.js';
import { argumentsOf, calleeOf, operatorOf, partsOf, textOf, withoutBrackets } from '../../../../php/syntax/nodes.js';
import { piecesOf } from '../dependencies/values.js';

type Value = string | number | boolean | null | Value[];

/** What an autoloader can see of the project. Absolute paths start at `PROJECT`. */
export interface Surroundings {
  /** The autoloader's own file. */
  file: string;
  source: string;
  constant: (name: string) => string | undefined;
  exists: (path: string) => boolean;
}

export const PROJECT = '/\x01';

interface Run {
  variables: Map<string, Value>;
  included: string[];
  hasReturned: boolean;
}

type Step = (run: Run) => Value;

class Unsupported extends Error {}

const text = (value: Value | undefined): string => (value === true ? '1' : value === false ? '' : String(value ?? ''));
const isTrue = (value: Value): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value) && value !== '0');
const isAlike = (left: Value, right: Value): boolean =>
  typeof left === typeof right ? left === right : isTrue(left) === isTrue(right);
const position = (index: number): Value => index !== -1 && index;

const OPERATORS: Record<string, (left: Value, right: () => Value) => Value> = {
  '===': (left, right) => left === right(),
  '!==': (left, right) => left !== right(),
  '==': (left, right) => isAlike(left, right()),
  '!=': (left, right) => !isAlike(left, right()),
  '&&': (left, right) => isTrue(left) && isTrue(right()),
  and: (left, right) => isTrue(left) && isTrue(right()),
  '||': (left, right) => isTrue(left) || isTrue(right()),
  or: (left, right) => isTrue(left) || isTrue(right()),
};

/** By name and number of arguments. */
const FUNCTIONS: Record<string, (...values: Value[]) => Value> = {
  'dirname/1': (path) => posix.dirname(text(path)),
  'dirname/2': (path, levels) => posix.join(text(path), '../'.repeat(Number(levels)), '.'),
  'strlen/1': (string) => text(string).length,
  'strtolower/1': (string) => text(string).toLowerCase(),
  'ltrim/2': (string, marks) => text(string).slice([...text(string)].findIndex((mark) => !text(marks).includes(mark))),
  'strpos/2': (string, part) => position(text(string).indexOf(text(part))),
  'str_starts_with/2': (string, part) => text(string).startsWith(text(part)),
  'strncmp/3': (one, other, length) =>
    Number(text(one).slice(0, Number(length)) !== text(other).slice(0, Number(length))),
  'substr/2': (string, start) => text(string).slice(Number(start)),
  'substr/3': (string, start, length) => text(string).slice(Number(start)).slice(0, Number(length)),
  'strtr/3': (string, from, to) => [...text(string)].map((mark) => text(to)[text(from).indexOf(mark)] ?? mark).join(''),
  'str_replace/3': (from, to, string) =>
    [from]
      .flat()
      .reduce<string>(
        (result, part, index) => result.split(text(part)).join(text(Array.isArray(to) ? to[index] : to)),
        text(string),
      ),
  'explode/2': (separator, string) => text(string).split(text(separator)),
  'implode/2': (separator, parts) => [parts].flat().map(text).join(text(separator)),
  // An autoloader is only asked for what is not there yet.
  'class_exists/2': () => false,
  'interface_exists/2': () => false,
};

/**
 * Reads a simple autoloader, to tell which files it includes for a name without running the user's code.
 * Undefined if it does anything but test and reshape the name, and include files.
 */
export function interpretAutoloader(
  definition: Node,
  surroundings: Surroundings,
): ((name: string) => string[]) | undefined {
  try {
    const parameter = partsOf(definition.childForFieldName('parameters'))[0]?.childForFieldName('name');
    if (!parameter) return undefined;
    const variable = textOf(parameter, surroundings.source);
    const body = new Compiler(surroundings, new Set([variable])).compile(definition.childForFieldName('body'));
    return (name) => {
      const run: Run = { variables: new Map([[variable, name]]), included: [], hasReturned: false };
      body(run);
      return run.included;
    };
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

/** Turns syntax into closures, which outlive the syntax tree. */
class Compiler {
  constructor(
    private readonly surroundings: Surroundings,
    private readonly assigned: Set<string>,
  ) {}

  compile(node: Node | null | undefined): Step {
    if (!node) throw new Unsupported();
    const field = (name: string): Step => this.compile(node.childForFieldName(name));
    const parts = (): Step[] => partsOf(node).map((part) => this.compile(part));
    switch (node.type) {
      case 'compound_statement':
      case 'expression_statement':
      case 'else_clause':
      case 'return_statement': {
        const [steps, returns] = [parts(), node.type === 'return_statement'];
        return (run) => {
          for (const step of steps) if (!run.hasReturned) step(run);
          return (run.hasReturned ||= returns);
        };
      }
      case 'if_statement': {
        const branches = [node, ...node.childrenForFieldName('alternative')].map((branch) => ({
          applies:
            branch.type === 'else_clause' ? (): Value => true : this.compile(branch.childForFieldName('condition')),
          body: this.compile(branch.childForFieldName('body')),
        }));
        return (run) => branches.find(({ applies }) => isTrue(applies(run)))?.body(run) ?? null;
      }
      case 'foreach_statement': {
        const [list, item] = partsOf(node);
        const [items, variable, body] = [this.compile(list), this.declare(item), field('body')];
        return (run) => {
          for (const value of [items(run)].flat()) {
            run.variables.set(variable, value);
            if (!run.hasReturned) body(run);
          }
          return null;
        };
      }
      default:
        return this.compileExpression(withoutBrackets(node));
    }
  }

  private compileExpression(node: Node): Step {
    const { source, file, constant, exists } = this.surroundings;
    const written = textOf(node, source);
    const pieces = piecesOf(node, source)?.map((piece) =>
      typeof piece === 'string' ? (): Value => piece : this.compile(piece),
    );
    if (pieces) return (run) => pieces.map((piece) => text(piece(run))).join('');
    if (INCLUDE_TYPES.includes(node.type)) {
      const path = this.compile(partsOf(node)[0]);
      return (run) => run.included.push(text(path(run))) > 0;
    }
    switch (node.type) {
      case 'variable_name':
        if (!this.assigned.has(written)) break;
        return (run) => run.variables.get(written) ?? null;
      case 'assignment_expression':
      case 'augmented_assignment_expression': {
        const appends = node.childForFieldName('operator')?.type === '.=';
        if (node.type.startsWith('augmented') && !appends) break;
        const [value, variable] = [
          this.compile(node.childForFieldName('right')),
          this.declare(node.childForFieldName('left')),
        ];
        return (run) =>
          run.variables
            .set(variable, appends ? text(run.variables.get(variable)) + text(value(run)) : value(run))
            .get(variable) ?? null;
      }
      case 'binary_expression': {
        const operate = OPERATORS[operatorOf(node) ?? ''];
        const [left, right] = [
          this.compile(node.childForFieldName('left')),
          this.compile(node.childForFieldName('right')),
        ];
        if (!operate) break;
        return (run) => operate(left(run), () => right(run));
      }
      case 'unary_op_expression': {
        const operand = this.compile(partsOf(node)[0]);
        if (!written.startsWith('!')) break;
        return (run) => !isTrue(operand(run));
      }
      case 'array_creation_expression': {
        const items = partsOf(node).map((item) =>
          this.compile(partsOf(item).length === 1 ? partsOf(item)[0] : undefined),
        );
        return (run) => items.map((item) => item(run));
      }
      case 'integer':
        return () => Number(written);
      case 'boolean':
      case 'null':
        return () => /^true$/i.test(written);
      case 'name': {
        const own = posix.join(PROJECT, file);
        const folder = constant(written);
        const value =
          { __FILE__: own, __DIR__: posix.dirname(own), DIRECTORY_SEPARATOR: '/' }[written] ??
          (folder && posix.join(PROJECT, folder));
        if (value === undefined) break;
        return () => value;
      }
      case 'function_call_expression': {
        const values = argumentsOf(node).map((argument) => this.compile(argument));
        const callee = `${calleeOf(node, source)}/${values.length}`;
        const call = /^(file_exists|is_file|is_readable)\/1$/.test(callee)
          ? (path: Value): Value => exists(text(path))
          : FUNCTIONS[callee];
        if (!call) break;
        return (run) => call(...values.map((value) => value(run)));
      }
    }
    throw new Unsupported();
  }

  private declare(variable: Node | null | undefined): string {
    if (variable?.type !== 'variable_name') throw new Unsupported();
    const name = textOf(variable, this.surroundings.source);
    this.assigned.add(name);
    return name;
  }
}
