import path from 'node:path';
import { ts } from 'ts-morph';
import { LIB_FOLDER } from './compiler.js';
import type { ScriptConfig } from './config.js';
import type { ScriptHost } from './host.js';
import { isInJsDoc, walk } from './syntax.js';

/** In JavaScript that the project does not check: names and exports that are missing, doubled, early or read-only. */
const BINDING_ERRORS = new Set([2300, 2304, 2305, 2307, 2440, 2448, 2449, 2451, 2552, 2614, 2632, 2724]);

/** The lib.*.d.ts files, which all programs share. */
const libraries = new Map<string, ts.SourceFile>();

/** The compiler, on one version of the files under one tsconfig.json. */
export class Checker {
  private readonly program: ts.Program;

  constructor(
    private readonly host: ScriptHost,
    { file: configFile, options, included }: ScriptConfig,
    files: readonly string[],
  ) {
    const getSourceFile: ts.CompilerHost['getSourceFile'] = (file, format) => {
      const known = libraries.get(file);
      if (known) return known;
      const text = host.readFile(file);
      const sourceFile = text === undefined ? undefined : ts.createSourceFile(file, text, format);
      if (sourceFile && file.startsWith(LIB_FOLDER)) libraries.set(file, sourceFile);
      return sourceFile;
    };
    this.program = ts.createProgram({
      rootNames: [...new Set([...files, ...included])].map((file) => path.posix.normalize(host.absolute(file))),
      options: {
        // The defaults before TypeScript 6, which old projects were written for.
        strict: false,
        types: ['*'],
        ...(configFile === undefined && { allowImportingTsExtensions: true, noEmit: true }),
        ...options,
        checkJs: options.allowJs ?? options.checkJs,
        declaration: options.declaration ?? options.composite,
        // Referenced projects are read from their sources, and need no build.
        composite: false,
        rootDir: '/',
      },
      host: {
        ...host,
        getSourceFile,
        getDefaultLibLocation: () => LIB_FOLDER,
        getDefaultLibFileName: (settings) => `${LIB_FOLDER}/${ts.getDefaultLibFileName(settings)}`,
        getCanonicalFileName: (file) => file,
        useCaseSensitiveFileNames: () => true,
        getNewLine: () => '\n',
        writeFile: () => {},
        jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
      },
    });
  }

  sourceOf(file: string): ts.SourceFile | undefined {
    return this.program.getSourceFile(this.host.absolute(file));
  }

  /** The file that declares what an imported name stands for. None: the import does not resolve. */
  declarerOf(local: ts.Identifier): string | undefined {
    const checker = this.program.getTypeChecker();
    const alias = checker.getSymbolAtLocation(local);
    const target = alias && alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : undefined;
    const file = target?.declarations?.[0]?.getSourceFile().fileName;
    return file && this.host.relative(file);
  }

  check(file: string, isFully: boolean): ts.Diagnostic[] {
    const { program } = this;
    const sourceFile = this.sourceOf(file);
    if (!sourceFile) return [];
    const semantic = program.getSemanticDiagnostics(sourceFile);
    const breaksCode = (diagnostic: ts.Diagnostic): boolean =>
      BINDING_ERRORS.has(diagnostic.code) && !isInJsDoc(nodeOf(diagnostic) ?? sourceFile);
    const emitsTypes = isFully && program.getCompilerOptions().declaration;
    return [
      ...program.getSyntacticDiagnostics(sourceFile),
      ...(isFully ? semantic : semantic.filter(breaksCode)),
      ...(emitsTypes ? program.getDeclarationDiagnostics(sourceFile) : []),
    ].filter(({ category }) => category === ts.DiagnosticCategory.Error);
  }
}

/** The innermost node at which a diagnostic starts. */
export function nodeOf({ file, start = 0 }: ts.Diagnostic): ts.Node | undefined {
  let innermost: ts.Node | undefined;
  if (!file) return undefined;
  walk(file, (node) => {
    if (start < node.pos || start >= node.end) return 'skip';
    if (!innermost || !isInJsDoc(innermost)) innermost = node;
    return undefined;
  });
  return innermost;
}
