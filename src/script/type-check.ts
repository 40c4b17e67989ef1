import { isBuiltin } from 'node:module';
import path from 'node:path';
import { ts } from 'ts-morph';
import type { ProgressListener } from '../changes/plan.js';
import { append, groupsOf } from '../collections.js';
import { Checker, nodeOf } from './checker.js';
import { textOf } from './compiler.js';
import type { ScriptConfig } from './config.js';
import { isTypeScriptFile } from './extensions.js';
import { ScriptHost } from './host.js';
import type { Link } from './links.js';
import type { Module } from './module.js';
import type { ScriptProject } from './project.js';
import { isOnlyRenamed } from './renamed-only.js';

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

const MISSING_EXPORT = new Set([2305, 2614, 2724]);
/** In a larger program, files that are only renamed are spared the full check. */
const ALWAYS_IN_FULL = 200;
const UNRESOLVED_LOAD = 2882;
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

  // A change to a global or an augmentation can show in files that import nothing from it.
  const changesSharedTypes = [...planned.values()].some(
    ({ origin }) =>
      project.formatOf(origin) === 'script' ||
      origin.links.some(({ form }) => form === 'augmentation') ||
      project.importersOf(origin).some(([, { form }]) => form === 'augmentation'),
  );
  const found: NewDiagnostic[] = [];
  let done = 0;
  for (const { config, members } of checksOf(origins)) {
    const files = members.map(([file]) => file);
    const watched = members.filter(
      ([file, origin]) => origin.isChecked || (planned.has(file) && project.formatOf(origin) !== 'script'),
    );
    if (watched.length === 0) continue;
    const program = new Checker(after, config, files);
    const suspects = new Map<Module, [string, ts.Diagnostic][]>();
    const maySpare = watched.length > ALWAYS_IN_FULL && !emitsTypes(config) && !changesSharedTypes;
    for (const [file, origin] of watched) {
      const isSpared = maySpare && isOnlyRenamed(file, project, program, (at) => origins.get(at));
      for (const diagnostic of isSpared ? [] : program.check(file, origin.isChecked)) {
        if (!isAboutHiddenExport(project, origin, diagnostic) && !isAboutUnresolvedImport(project, origin, diagnostic))
          append(suspects, origin, [file, diagnostic]);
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
      for (const [file, diagnostic] of beyond(present.check(origin.file, origin.isChecked), diagnostics)) {
        const line = (diagnostic.file?.getLineAndCharacterOfPosition(diagnostic.start ?? 0).line ?? 0) + 1;
        found.push({ file, origin: origin.file, line, code: diagnostic.code, message: textOf(diagnostic) });
      }
    }
  }
  onProgress?.('Checking types', origins.size, origins.size);
  return found;
}

function emitsTypes({ options }: ScriptConfig): boolean {
  return (options.declaration ?? options.composite) === true;
}

/** One program for each tsconfig.json, and one more for JavaScript that it does not allow. */
function checksOf(origins: ReadonlyMap<string, Module>): { config: ScriptConfig; members: [string, Module][] }[] {
  const isApart = ([file, { config }]: [string, Module]): boolean =>
    !isTypeScriptFile(file) && !(config.options.allowJs ?? config.options.checkJs);
  return groupsOf(origins, ([, { config }]) => config).flatMap(([config, all]) =>
    groupsOf(all, isApart).map(([areApart, members]) => ({
      config: areApart
        ? { ...config, options: { ...config.options, allowJs: true }, included: new Set<string>() }
        : config,
      members,
    })),
  );
}

/** The compiler cannot see what `Object.assign(exports, …)` exports, and says so once the file has a `require`. */
function isAboutHiddenExport(project: ScriptProject, origin: Module, diagnostic: ts.Diagnostic): boolean {
  if (!MISSING_EXPORT.has(diagnostic.code) || origin.isChecked) return false;
  const name = nodeOf(diagnostic)?.getText() ?? '';
  return origin.links.some((link) => {
    const target = link.members.some((member) => member.name === name) ? project.targetOf(link) : undefined;
    return target !== undefined && !target.isEsModule && !target.exports.has(name);
  });
}

/** An import that led nowhere before is reported in other words, or for the first time, once it binds no name. */
function isAboutUnresolvedImport(project: ScriptProject, origin: Module, diagnostic: ts.Diagnostic): boolean {
  const specifier = diagnostic.code === UNRESOLVED_LOAD ? specifierAround(diagnostic) : undefined;
  const isSame = (link: Link): boolean =>
    path.posix.basename(link.specifier.text) === path.posix.basename(specifier ?? '');
  return specifier !== undefined && origin.links.some((link) => isSame(link) && !project.targetOf(link));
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
