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
/** Besides literals. Each name in a chain is looked up through all links above it. */
const MAX_CHAIN_OPERANDS = 2000;

export interface SourceText extends DecodedText {
  /** Relative to the project's root. */
  file: string;
}

export interface Source extends SourceText {
  ast: ts.SourceFile;
  /** For a page or component, whose `text` is a view of it as one script: the names that its markup may spell. */
  page?: { spelled: string[] };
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

export function parseSource(source: SourceText, countsChains = false): Source | Finding {
  const { file, text } = source;
  const tooDeep = refusal('nesting-too-deep', file, 1, `It nests deeper than ${MAX_SCRIPT_DEPTH} levels`, 'Flatten it');
  let ast: ts.SourceFile;
  try {
    ast = parse(file, text);
  } catch (error) {
    if (isStackOverflow(error)) return tooDeep;
    throw error;
  }
  const [fault] = syntaxErrorsOf(ast);
  if (!fault) return isTooDeep(ast, countsChains) ? tooDeep : { ...source, ast };
  const line = ast.getLineAndCharacterOfPosition(fault.start).line + 1;
  const cause = textOf(fault).replace(/\.$/, '');
  const nextStep = isUnicode(source)
    ? 'Correct it'
    : 'It is not in UTF-8, which may be the cause. Correct or convert it';
  return refusal('syntax-error', file, line, cause, nextStep);
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

/** False for a file in a code page, which is read as Latin-1 to keep its bytes. */
export function isUnicode({ encode }: SourceText): boolean {
  return encode('é').length > 1;
}

export function parse(file: string, text: string): ts.SourceFile {
  // A comment without a tag or a link names nothing.
  const jsDocParsingMode = text.includes('@') ? ts.JSDocParsingMode.ParseAll : ts.JSDocParsingMode.ParseNone;
  return ts.createSourceFile(file, text, { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode }, true);
}

/** TypeScript rejects octal literals and escapes such as `0755`, which old JavaScript is free to use. */
const OLD_OCTAL_FORMS = new Set([1121, 1487, 1488, 1489]);

function syntaxErrorsOf(ast: ts.SourceFile): ts.DiagnosticWithLocation[] {
  const { parseDiagnostics = [] } = ast as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  return parseDiagnostics.filter(({ code }) => !OLD_OCTAL_FORMS.has(code));
}

/** Unless chains count, `a + b + c` is one level, as the compiler mostly handles it without recursion. */
function isTooDeep(node: ts.Node, countsChains: boolean, depth = 0): boolean {
  // Each level takes a character, or shares its text with few others.
  if (node.end - node.pos < (MAX_SCRIPT_DEPTH - depth) / 2) return false;
  const check = (child: ts.Node): boolean => isTooDeep(child, countsChains, depth + 1);
  if (depth > MAX_SCRIPT_DEPTH) return true;
  if (countsChains || !ts.isBinaryExpression(node)) return ts.forEachChild(node, check) ?? false;
  let computed = 0;
  for (; ts.isBinaryExpression(node); node = node.left) {
    if (!ts.isLiteralExpression(node.right)) computed++;
    if (computed > MAX_CHAIN_OPERANDS || check(node.right)) return true;
  }
  return check(node);
}

function refusal(code: string, file: string, line: number, cause: string, nextStep: string): Finding {
  return { code, file, line, message: `The file was left alone. ${cause}. ${nextStep}, then run the command again.` };
}
