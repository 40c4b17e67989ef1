import type { ts } from 'ts-morph';
import { lineAt } from '../../../changes/text-edits.js';
import type { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { decodeText } from '../../../project/text.js';
import { Node, Project, type SourceFile } from '../ts-morph.js';

export const SCRIPT_EXTENSION = /(\.d)?\.[cm]?[jt]sx?$/;

// Nothing here asks for types, so no program and no library file is ever loaded.
const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
let parsedCount = 0;

/** @throws If the text has a syntax error, since an edit to it could not be trusted. */
export function parseSource(file: string, text: string): SourceFile {
  const source = project.createSourceFile(`/${parsedCount++}${file.endsWith('x') ? '.tsx' : '.ts'}`, text);
  assertParsed(source, file);
  return source;
}

export function assertParsed(source: SourceFile, file: string): void {
  // The public way to these builds a whole program.
  const { parseDiagnostics = [] } = source.compilerNode as { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  const [error] = parseDiagnostics;
  if (!error) return;
  const cause = typeof error.messageText === 'string' ? error.messageText : error.messageText.messageText;
  throw new ModwrightError(
    'syntax-error',
    `${file}:${lineAt(source.getFullText(), error.start)} has a syntax error: ${cause}`,
    'Correct the file, then run the command again.',
  );
}

export function readSource(tree: Tree, file: string): SourceFile | undefined {
  const bytes = tree.read(file);
  return bytes && parseSource(file, decodeText(file, bytes).text);
}

/** The expression inside any brackets, `as` and `satisfies`. */
export function unwrap(node: Node | undefined): Node | undefined {
  const isWrapper =
    Node.isParenthesizedExpression(node) || Node.isAsExpression(node) || Node.isSatisfiesExpression(node);
  return isWrapper ? unwrap(node.getExpression()) : node;
}

/** The name of a property, with or without quotes. */
export function keyOf(member: Node): string | undefined {
  return Node.hasName(member) ? member.getName().replace(/^(['"])(.*)\1$/, '$2') : undefined;
}

export function valueOf(property: Node | undefined): Node | undefined {
  return Node.isPropertyAssignment(property) ? unwrap(property.getInitializer()) : undefined;
}
