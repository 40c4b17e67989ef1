import fs from 'node:fs';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { Finding } from '../changes/plan.js';
import type { Tree } from '../changes/tree.js';
import { messageOf } from '../errors.js';
import { type DecodedText, decodeText } from '../project/text.js';
import { textOf } from './compiler.js';

export const MAX_SCRIPT_BYTES = 16 * 2 ** 20;
export const MAX_SCRIPT_DEPTH = 500;

export interface SourceText extends DecodedText {
  /** Relative to the project's root. */
  file: string;
}

export interface Source extends SourceText {
  ast: ts.SourceFile;
}

export function isRefusal<Result extends object>(result: Result | Finding): result is Finding {
  return 'code' in result;
}

export function readSourceText(tree: Tree, file: string): SourceText | Finding {
  try {
    if (fs.statSync(path.join(tree.root, file)).size > MAX_SCRIPT_BYTES) {
      return refusal('file-too-large', file, 1, `It is larger than ${MAX_SCRIPT_BYTES / 2 ** 20} MB`, 'Split it');
    }
    return { file, ...decodeText(file, tree.read(file) ?? Buffer.alloc(0)) };
  } catch (error) {
    const cause = messageOf(error).replace(/\.$/, '');
    return refusal('unreadable-file', file, 1, cause, 'Make it readable, as UTF-8');
  }
}

export function parseSource(source: SourceText): Source | Finding {
  const { file, text } = source;
  const tooDeep = refusal('nesting-too-deep', file, 1, `It nests deeper than ${MAX_SCRIPT_DEPTH} levels`, 'Flatten it');
  let ast: ts.SourceFile;
  try {
    ast = parse(file, text);
  } catch (error) {
    if (error instanceof RangeError) return tooDeep;
    throw error;
  }
  const [fault] = syntaxErrorsOf(ast);
  if (!fault) return isTooDeep(ast) ? tooDeep : { ...source, ast };
  const line = ast.getLineAndCharacterOfPosition(fault.start).line + 1;
  const cause = textOf(fault).replace(/\.$/, '');
  const nextStep = isUnicode(source)
    ? 'Correct it'
    : 'It is not in UTF-8, which may be the cause. Correct or convert it';
  return refusal('syntax-error', file, line, cause, nextStep);
}

/** False for a file in a code page, which is read as Latin-1 to keep its bytes. */
export function isUnicode({ encode }: SourceText): boolean {
  return encode('é').length > 1;
}

export function parse(file: string, text: string): ts.SourceFile {
  return ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
}

/** TypeScript rejects octal literals and escapes such as `0755`, which old JavaScript is free to use. */
const OLD_OCTAL_FORMS = new Set([1121, 1487, 1488, 1489]);

function syntaxErrorsOf(ast: ts.SourceFile): ts.DiagnosticWithLocation[] {
  const { parseDiagnostics = [] } = ast as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  return parseDiagnostics.filter(({ code }) => !OLD_OCTAL_FORMS.has(code));
}

/** A chain such as `a + b + c` counts as one level, as the compiler handles it without recursion. */
function isTooDeep(ast: ts.SourceFile): boolean {
  const pending: [ts.Node, number][] = [[ast, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, depth] = next;
    if (depth > MAX_SCRIPT_DEPTH) return true;
    const isChain = ts.isBinaryExpression(node);
    ts.forEachChild(node, (child) => void pending.push([child, isChain && child === node.left ? depth : depth + 1]));
  }
  return false;
}

function refusal(code: string, file: string, line: number, cause: string, nextStep: string): Finding {
  return { code, file, line, message: `The file was left alone. ${cause}. ${nextStep}, then run the command again.` };
}
