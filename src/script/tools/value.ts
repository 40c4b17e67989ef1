import path from 'node:path';
import { ts } from 'ts-morph';
import { attempt } from '../../errors.js';
import { returnsOf } from '../members.js';
import { accessOn, isAccess, keyOf, spanOf, unwrap } from '../syntax.js';
import {
  type Argument,
  argumentsFor,
  type Code,
  exportOf,
  fieldValuesOf,
  type Sources,
  spellingsOf,
} from './origins.js';

/** Stands in a text for a part that only running the code would tell. */
export const UNKNOWN = '\0';

const MAX_DEPTH = 40;
const MAX_TEXTS = 32;
const PATH_CALL = /^(?:path(?:e|\/posix|\.posix)?\.)(join|resolve|dirname|normalize)$/;
const SAME_PATH_CALL = /(^|\.)(fileURLToPath|pathToFileURL|normalizePath|realpathSync|slash|String)$/;

interface Context {
  sources: Sources;
  code: Code;
  /** The arguments of the calls that led here. */
  given: ReadonlyMap<ts.Node, Value | undefined>;
  depth: number;
  budget: { steps: number };
}

/** What an expression may give, as far as that can be told without running it. Paths are absolute. */
export class Value {
  private constructor(
    readonly node: ts.Node,
    private readonly context: Context,
  ) {}

  /** @param steps How much work it is worth, with all that is read from it. The rest is unknown. */
  static of(node: ts.Node, code: Code, sources: Sources, steps = 20_000): Value {
    return new Value(node, { sources, code, given: new Map(), depth: 0, budget: { steps } });
  }

  get code(): Code {
    return this.context.code;
  }

  /** The absolute path of the folder of its file. */
  get folder(): string {
    return path.posix.dirname(this.context.sources.host.absolute(this.code.file));
  }

  /** The expressions that it stands for, past variables, imports, conditions and the project's own functions. */
  forms(): Value[] {
    this.context.budget.steps--;
    const next = this.isSpent ? [] : this.step();
    return next.length > 0 ? next.flatMap((value) => value.forms()) : [this];
  }

  texts(): string[] {
    return [...new Set(this.forms().flatMap((form) => form.ownTexts()))].slice(0, MAX_TEXTS);
  }

  /** The items of a list. Anything else counts as a list of itself. */
  items(): Value[] {
    return this.forms().flatMap((form) => {
      if (!ts.isArrayLiteralExpression(form.node)) return [form];
      return form.node.elements.flatMap((item) =>
        ts.isSpreadElement(item) ? form.at(item.expression).items() : [form.at(item)],
      );
    });
  }

  entries(): [string, Value][] {
    return this.forms().flatMap((form) => {
      const { node } = form;
      if (form.isSpent) return [];
      // `Object.assign(a, b)`, `merge(a, b)` and their like.
      if (ts.isCallExpression(node)) return node.arguments.flatMap((part) => form.at(part).entries());
      return ts.isObjectLiteralExpression(node) ? node.properties.flatMap((property) => form.entriesOf(property)) : [];
    });
  }

  get(key: string): Value[] {
    return this.forms().flatMap((form) => {
      const exported = ts.isSourceFile(form.node) ? exportOf(form.code, key) : undefined;
      return exported ? [form.at(exported)] : form.entries().flatMap(([name, value]) => (name === key ? [value] : []));
    });
  }

  /** What it returns, if it is a function. */
  results(): Value[] {
    return this.forms().flatMap((form) => returnsOf(form.node).map((node) => form.at(node)));
  }

  /** The regular expression that it is, if it is one. */
  pattern(): RegExp | undefined {
    const [form] = this.forms();
    if (!form) return undefined;
    const { node } = form;
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf('/');
      return attempt(() => new RegExp(node.text.slice(1, end), node.text.slice(end + 1).replace(/[gy]/g, '')));
    }
    const source = ts.isNewExpression(node) && node.expression.getText() === 'RegExp' ? node.arguments?.[0] : undefined;
    return source && attempt(() => new RegExp(form.at(source).texts()[0] ?? UNKNOWN));
  }

  is(flag: boolean): boolean {
    return this.forms().every(({ node }) => node.kind === ts.SyntaxKind[flag ? 'TrueKeyword' : 'FalseKeyword']);
  }

  /** The value of another node, in the same call. */
  at(node: ts.Node, change: Partial<Context> = {}): Value {
    return new Value(node, { ...this.context, ...change, depth: this.context.depth + 1 });
  }

  private get isSpent(): boolean {
    return this.context.depth > MAX_DEPTH || this.context.budget.steps < 0;
  }

  private entriesOf(property: ts.ObjectLiteralElementLike): [string, Value][] {
    if (ts.isSpreadAssignment(property)) return this.at(property.expression).entries();
    const { name } = property;
    const keys = ts.isComputedPropertyName(name) ? this.at(name.expression).texts() : [name.text];
    const value = ts.isPropertyAssignment(property) ? property.initializer : ts.isIdentifier(name) ? name : property;
    return keys.map((key) => [key, this.at(value)]);
  }

  private step(): Value[] {
    const { node } = this;
    const bare = ts.isExpression(node) ? unwrap(node) : node;
    if (bare !== node) return [this.at(bare)];
    if (ts.isAwaitExpression(node)) return [this.at(node.expression)];
    if (ts.isConditionalExpression(node)) return [this.at(node.whenTrue), this.at(node.whenFalse)];
    if (ts.isBinaryExpression(node)) {
      const operator = node.operatorToken.getText();
      if (operator === '||' || operator === '??') return [this.at(node.left), this.at(node.right)];
      return operator === '&&' ? [this.at(node.right)] : [];
    }
    if (ts.isIdentifier(node)) return this.declarationsOf(node).flatMap((declaration) => this.declared(declaration));
    if (isAccess(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword)
      return fieldValuesOf(node).map((value) => this.at(value));
    if (isAccess(node)) return this.at(node.expression).get(keyOf(node)?.text ?? UNKNOWN);
    return ts.isCallExpression(node) ? (this.loaded(node) ?? this.resultsOf(node)) : [];
  }

  private declarationsOf(name: ts.Identifier): ts.Node[] {
    return (this.code.module?.scopes.sameAs(name) ?? []).flatMap(({ node, use }) => {
      const isSet = ts.isBinaryExpression(node.parent) && node.parent.left === node && !accessOn(node);
      return use === 'declaration' || isSet ? [node.parent] : [];
    });
  }

  private declared(node: ts.Node): Value[] {
    if (ts.isFunctionDeclaration(node)) return [this.at(node)];
    if (ts.isBinaryExpression(node)) return node.operatorToken.getText() === '=' ? [this.at(node.right)] : [];
    if (ts.isVariableDeclaration(node)) {
      const loop = node.parent.parent;
      if (ts.isForOfStatement(loop)) return this.at(loop.expression).items();
      return node.initializer ? [this.at(node.initializer)] : [];
    }
    if (ts.isParameter(node)) return this.passedAs(node);
    if (ts.isBindingElement(node)) {
      const key = (node.propertyName ?? node.name).getText();
      return this.declared(node.parent.parent).flatMap((owner) => owner.get(key));
    }
    const statement = ts.findAncestor(node, ts.isImportDeclaration);
    const file = statement && this.loaded(statement)?.[0];
    if (!file) return [];
    if (ts.isImportSpecifier(node)) return file.get((node.propertyName ?? node.name).text);
    return ts.isImportClause(node) && ts.isSourceFile(file.node) ? file.get('default') : [file];
  }

  private passedAs(parameter: ts.ParameterDeclaration): Value[] {
    const { given, sources, code } = this.context;
    const passed = given.get(parameter) ?? (parameter.initializer && this.at(parameter.initializer));
    if (given.has(parameter)) return passed ? [passed] : [];
    const calls = argumentsFor(parameter, code, sources);
    const valuesOf = ({ argument, caller, isList }: Argument, earlier?: Value): Value[] => {
      const value = this.at(argument, { code: caller, given: new Map(given).set(parameter, earlier) });
      return isList ? value.items() : [value];
    };
    // A function that calls itself is followed for one more round, which shows where it is heading.
    const isInner = ({ argument }: Argument): boolean =>
      ts.findAncestor(argument, (at) => at === parameter.parent) !== undefined;
    const first = calls.filter((call) => !isInner(call)).flatMap((call) => valuesOf(call));
    return [...first, ...calls.filter(isInner).flatMap((call) => first.flatMap((value) => valuesOf(call, value)))];
  }

  /** What an import or `require` gives. None: the node is neither. */
  private loaded(node: ts.Node): Value[] | undefined {
    const { sources, code } = this.context;
    const link = code.module?.links.find((at) => at.node === node && at.form !== 'mock');
    if (!link) return undefined;
    const target = sources.codeBehind(link.specifier.text, code.file);
    return target ? [this.at(exportOf(target) ?? target.ast, { code: target })] : [];
  }

  private resultsOf(call: ts.CallExpression): Value[] {
    return this.at(call.expression)
      .forms()
      .flatMap((callee) => {
        if (!ts.isFunctionLike(callee.node)) return [];
        const given = new Map(callee.context.given);
        for (const [index, parameter] of callee.node.parameters.entries()) {
          const rest = ts.factory.createArrayLiteralExpression(call.arguments.slice(index));
          const argument = parameter.dotDotDotToken ? rest : call.arguments[index];
          given.set(parameter, argument && this.at(argument));
        }
        return returnsOf(callee.node).map((result) => callee.at(result, { given }));
      });
  }

  private ownTexts(): string[] {
    const { node, folder } = this;
    const file = this.context.sources.host.absolute(this.code.file);
    if (ts.isStringLiteralLike(node)) return [node.text];
    if (this.isSpent || node.pos < 0) return [UNKNOWN];
    if (ts.isTemplateExpression(node)) {
      const parts = node.templateSpans.flatMap((span) => [this.at(span.expression).texts(), [span.literal.text]]);
      return combine([[node.head.text], ...parts], (texts) => texts.join(''));
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return combine([this.at(node.left).texts(), this.at(node.right).texts()], (texts) => texts.join(''));
    }
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.pathsFrom(node);
    const { start, end } = spanOf(node);
    const written = end - start < 30 ? node.getText() : '';
    if (/^(__dirname|import\.meta\.dirname)$/.test(written)) return [folder];
    if (/^(__filename|import\.meta\.(url|filename))$/.test(written)) return [file];
    if (written === 'path.sep') return ['/'];
    return isAccess(node) && /^(pathname|href)$/.test(keyOf(node)?.text ?? '')
      ? this.at(node.expression).texts()
      : [UNKNOWN];
  }

  private pathsFrom(call: ts.CallExpression | ts.NewExpression): string[] {
    const [name = ''] = spellingsOf(call.expression, this.code);
    const workingFolder = this.context.sources.packageFolderOf(this.code.file);
    const parts = (): string[][] =>
      (call.arguments ?? [])
        .flatMap((part) => (ts.isSpreadElement(part) ? this.at(part.expression).items() : [this.at(part)]))
        .map((part) => part.texts());
    if (name === 'process.cwd') return [workingFolder];
    if (SAME_PATH_CALL.test(name)) return parts()[0] ?? [UNKNOWN];
    if (/(^|\.)URL$/.test(name)) {
      return combine(parts(), ([url = '', base]) => (base ? pathFrom(base.replace(/[^/]*$/, ''), url) : url));
    }
    if (/^(require|module\.createRequire\(\)|import\.meta)\.resolve$/.test(name)) {
      return (parts()[0] ?? []).map((text) => (text.startsWith('.') ? pathFrom(this.folder, text) : text));
    }
    const operation = PATH_CALL.exec(name)?.[1];
    if (operation === undefined) return [UNKNOWN];
    return combine(parts(), (texts) => {
      if (operation === 'resolve') return texts.reduce(extendPath, workingFolder).replace(/(?<=.)\/$/, '');
      const joined = path.posix.join(...texts);
      return operation === 'dirname' && !joined.endsWith(UNKNOWN) ? path.posix.dirname(joined) : joined;
    });
  }
}

/** A path as seen from a folder. One that starts with an unknown part may be anywhere, and stays as it is. */
export function pathFrom(folder: string, text: string): string {
  if (text.startsWith(UNKNOWN)) return text;
  return path.posix.join(/^([A-Za-z]:)?\//.test(text) ? '' : folder, text);
}

/** After the first step of `path.resolve()`, an unknown part is taken for a name in that folder. */
function extendPath(folder: string, text: string, index: number): string {
  return index > 0 && text.startsWith(UNKNOWN) ? path.posix.join(folder, text) : pathFrom(folder, text);
}

function combine(choices: readonly string[][], join: (texts: string[]) => string): string[] {
  const rows = choices.reduce<string[][]>(
    (found, texts) => found.flatMap((row) => texts.map((text) => [...row, text])).slice(0, MAX_TEXTS),
    [[]],
  );
  return rows.map(join);
}
