import { isBuiltin } from 'node:module';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { ProgressListener } from '../changes/plan.js';
import { LIB_FOLDER } from './compiler.js';
import type { ScriptConfig } from './config.js';
import { isTypeScriptFile } from './extensions.js';
import { ScriptHost } from './host.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isInJsDoc, walk } from './syntax.js';

/** The planned text of a file, with the module that its code comes from. */
export interface PlannedFile {
  text: string;
  origin: Module;
}

export interface NewDiagnostic {
  file: string;
  origin: string;
  line: number;
  code: number;
  message: string;
}

/** In JavaScript that the project does not check: names and exports that are missing, doubled, early or read-only. */
const BINDING_ERRORS = new Set([2300, 2304, 2305, 2307, 2440, 2448, 2449, 2451, 2552, 2614, 2632, 2724]);
/** Reported once in each file that needs a missing helper package. */
const ONCE_A_FILE = new Set([2354, 2875, 6053]);

/** What the compiler reports for the planned files and did not report before. */
export function findNewDiagnostics(
  project: ScriptProject,
  planned: ReadonlyMap<string, PlannedFile>,
  onProgress?: ProgressListener,
): NewDiagnostic[] {
  const origins = new Map([...project.modules, ...[...planned].map(([file, { origin }]) => [file, origin] as const)]);
  const texts = [...project.modules.values()].map(({ file, text }) => [file, text] as const);
  const blanks = [...project.refused].map((file) => [file, ''] as const);
  const before = new ScriptHost(project.tree.root, [...texts, ...blanks]);
  const after = new ScriptHost(project.tree.root, [
    ...texts,
    ...blanks,
    ...[...planned].map(([file, { text }]) => [file, text] as const),
  ]);

  const found: NewDiagnostic[] = [];
  let done = 0;
  for (const { config, files } of groupsOf(origins)) {
    const originOf = (file: string): Module | undefined => origins.get(file);
    const watched = files.filter((file) => {
      const origin = originOf(file);
      if (!origin) return false;
      return isChecked(origin) || (planned.has(file) && project.formatOf(origin) !== 'script');
    });
    if (watched.length === 0) continue;
    const program = new Checker(after, config, files);
    const suspects = new Map<Module, [string, ts.Diagnostic][]>();
    for (const file of watched) {
      const origin = originOf(file);
      for (const diagnostic of origin ? program.check(file, isChecked(origin)) : []) {
        if (origin) suspects.set(origin, (suspects.get(origin) ?? []).concat([[file, diagnostic]]));
      }
      onProgress?.('Checking types', ++done, origins.size);
    }
    if (suspects.size === 0) continue;

    // The project as it is now needs checking only where the plan has diagnostics.
    const present = new Checker(
      before,
      config,
      files.filter((file) => project.modules.has(file)),
    );
    for (const [origin, diagnostics] of suspects) {
      for (const [file, diagnostic] of beyond(present.check(origin.file, isChecked(origin)), diagnostics)) {
        const line = (diagnostic.file?.getLineAndCharacterOfPosition(diagnostic.start ?? 0).line ?? 0) + 1;
        found.push({ file, origin: origin.file, line, code: diagnostic.code, message: textOf(diagnostic) });
      }
    }
  }
  onProgress?.('Checking types', origins.size, origins.size);
  return found;
}

function isChecked({ file, config, text, header }: Module): boolean {
  return isTypeScriptFile(file) || config.options.checkJs === true || text.slice(0, header.end).includes('@ts-check');
}

/** One program for each tsconfig.json, and one more for JavaScript that it does not allow. */
function groupsOf(origins: ReadonlyMap<string, Module>): { config: ScriptConfig; files: string[] }[] {
  const groups = new Map<string, { config: ScriptConfig; files: string[] }>();
  for (const [file, { config }] of origins) {
    const isApart = !isTypeScriptFile(file) && !(config.options.allowJs ?? config.options.checkJs);
    const key = `${isApart} ${config.file}`;
    const own = isApart
      ? { ...config, options: { ...config.options, allowJs: true }, included: new Set<string>() }
      : config;
    const group = groups.get(key) ?? { config: own, files: [] };
    groups.set(key, group);
    group.files.push(file);
  }
  return [...groups.values()];
}

/** Names in messages change, so diagnostics are counted by code. An import may be repeated in several files. */
function beyond(
  known: readonly ts.Diagnostic[],
  planned: readonly [string, ts.Diagnostic][],
): [string, ts.Diagnostic][] {
  const allowance = new Map<number, number>();
  for (const { code } of known) allowance.set(code, (allowance.get(code) ?? 0) + 1);
  const messages = new Set(known.map(textOf));
  const isKnown = ([, diagnostic]: [string, ts.Diagnostic]): number => Number(messages.has(textOf(diagnostic)));
  // Without Node's types, its globals are unknown before and after.
  const isMissingName = (diagnostic: ts.Diagnostic): boolean =>
    textOf(diagnostic).startsWith('Cannot find name') &&
    (messages.has(textOf(diagnostic)) || textOf(diagnostic).includes("'__dirname'"));
  return planned
    .toSorted((a, b) => isKnown(b) - isKnown(a))
    .filter(([, diagnostic]) => {
      const left = allowance.get(diagnostic.code);
      const specifier = specifierAround(diagnostic);
      if (specifier === undefined ? isMissingName(diagnostic) : isBuiltin(specifier)) return false;
      if (left !== undefined && (specifier !== undefined || ONCE_A_FILE.has(diagnostic.code))) return false;
      allowance.set(diagnostic.code, (left ?? 0) - 1);
      return (left ?? 0) <= 0;
    });
}

/** The module that the import or `require` around a diagnostic names. */
function specifierAround(diagnostic: ts.Diagnostic): string | undefined {
  const node = nodeOf(diagnostic);
  const statement = ts.findAncestor(node, (at) => ts.isImportDeclaration(at) || ts.isExportDeclaration(at));
  const call = ts.findAncestor(
    node,
    (at): at is ts.CallExpression => ts.isCallExpression(at) && at.expression.getText() === 'require',
  );
  const specifier = statement?.moduleSpecifier ?? call?.arguments[0];
  return specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

function nodeOf({ file, start = 0 }: ts.Diagnostic): ts.Node | undefined {
  let innermost: ts.Node | undefined;
  if (!file) return undefined;
  walk(file, (node) => {
    if (start < node.pos || start >= node.end) return 'skip';
    if (!innermost || !isInJsDoc(innermost)) innermost = node;
    return undefined;
  });
  return innermost;
}

function textOf({ messageText }: ts.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(messageText, ' ');
}

/** The lib.*.d.ts files, which all programs share. */
const libraries = new Map<string, ts.SourceFile>();

class Checker {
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

  check(file: string, isFully: boolean): ts.Diagnostic[] {
    const { program } = this;
    const sourceFile = program.getSourceFile(this.host.absolute(file));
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
