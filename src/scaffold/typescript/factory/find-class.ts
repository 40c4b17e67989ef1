import fs from 'node:fs';
import path from 'node:path';
import { leavesProject, projectPath } from '../../../changes/paths.js';
import type { Tree } from '../../../changes/tree.js';
import { ModwrightError, UsageError } from '../../../errors.js';
import { decodeText } from '../../../project/text.js';
import type { Workspace } from '../../workspace.js';
import { compilerOptionsOf, sourceFilesOf } from '../project-files.js';
import type { Export } from '../syntax/imports.js';
import { assertParsed, SCRIPT_EXTENSION } from '../syntax/source.js';
import { type ClassDeclaration, Project, type SourceFile, ts } from '../ts-morph.js';

/** A class in a project that can answer questions about types. */
export interface FoundClass {
  declaration: ClassDeclaration;
  made: Export;
}

const fold = (text: string): string => text.replace(/[-_. ]/g, '').toLowerCase();

/** @param subject A file, a class name, or a class name after some of its folders: `Album/PricingService`. */
export async function findClass(workspace: Workspace, subject: string): Promise<FoundClass> {
  const { tree } = workspace;
  const isFile = SCRIPT_EXTENSION.test(subject);
  const file = isFile ? fileNamed(workspace, subject) : await fileOfClass(workspace, subject);
  const source = createProject(tree).createSourceFile(path.join(tree.root, file), textOf(tree, file), {
    overwrite: true,
  });
  assertParsed(source, file);
  const wanted = fold(path.posix.basename(subject.replaceAll('\\', '/')).replace(SCRIPT_EXTENSION, ''));
  const declaration = chooseClass(source, file, wanted);
  const name = declaration.getName() ?? '';
  const refuse = (cause: string, nextStep: string): never => {
    throw new ModwrightError('unusable-class', `${file}:${declaration.getStartLineNumber()}: ${cause}`, nextStep);
  };
  if (declaration.isAbstract()) refuse(`${name} is abstract.`, 'Name a class that extends it.');
  const form = exportFormOf(declaration) ?? refuse(`${name} is not exported by its name.`, 'Export it.');
  return { declaration, made: { name, file, form } };
}

/** Only the files that are added later, and what they import, are read. */
function createProject(tree: Tree): Project {
  const options = compilerOptionsOf(tree);
  const resolution = options.module === undefined && {
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const types = options.types ?? ['node'];
  return new Project({ compilerOptions: { ...options, ...resolution, types, strictNullChecks: true } });
}

function textOf(tree: Tree, file: string): string {
  return decodeText(file, tree.read(file) ?? Buffer.alloc(0)).text;
}

function fileNamed({ tree, cwd }: Workspace, subject: string): string {
  const found = [cwd, tree.root]
    .map((folder) => path.resolve(folder, subject))
    .find((candidate) => fs.statSync(candidate, { throwIfNoEntry: false })?.isFile());
  if (found === undefined) throw new ModwrightError('no-class', `There is no file ${subject}.`, 'Check the path.');
  const file = projectPath(tree.root, fs.realpathSync(found));
  if (leavesProject(file) || file.split('/').includes('node_modules') || !/(?<!\.d)\.[cm]?tsx?$/.test(file)) {
    throw new UsageError(`${subject} is not a TypeScript source file of this project.`, 'Name one that is.');
  }
  return file;
}

async function fileOfClass({ tree, questions }: Workspace, subject: string): Promise<string> {
  const folders = subject.split(/[/\\]/).map(fold);
  const name = folders.pop();
  const declares = (file: string): boolean =>
    [...(tree.readText(file) ?? '').matchAll(/^[^/*'"`\n]*\bclass\s+([\w$]+)/gm)].some(
      ([, found = '']) => fold(found) === name,
    );
  const isInFolders = (file: string): boolean => {
    const actual = file.split('/').map(fold);
    return folders.every((folder) => actual.includes(folder) || actual.includes(`${folder}s`));
  };
  const files = sourceFilesOf(tree).filter(isInFolders).filter(declares);
  const [first, second] = files;
  if (first === undefined) {
    throw new ModwrightError(
      'no-class',
      `No file of the project declares ${subject}.`,
      'Check the name, or give the file.',
    );
  }
  if (second === undefined) return first;
  const choices = files.map((value) => ({ name: value, value }));
  return questions.choice(`Which ${subject}?`, choices, [
    `Several files declare ${subject}: ${files.join(', ')}.`,
    'Give the file instead of the name.',
  ]);
}

function chooseClass(source: SourceFile, file: string, wanted: string): ClassDeclaration {
  const named = source.getClasses().filter((one) => one.getName() !== undefined);
  const exported = named.filter((one) => exportFormOf(one) !== undefined);
  const candidates = exported.length > 0 ? exported : named;
  const only = candidates.length === 1 ? candidates[0] : undefined;
  const chosen = named.find((one) => fold(one.getName() ?? '') === wanted) ?? only;
  if (chosen) return chosen;
  if (named.length === 0) {
    throw new ModwrightError('no-class', `${file} declares no named class at its top level.`, 'Name a file that does.');
  }
  const names = candidates.map((one) => one.getName()).join(', ');
  throw new UsageError(`${file} declares several classes: ${names}.`, 'Give the name of one instead of the file.');
}

function exportFormOf(declaration: ClassDeclaration): Export['form'] {
  const source = declaration.getSourceFile();
  const name = declaration.getName() ?? '';
  const assignment = source.getExportAssignment((one) => one.getExpression().getText() === name);
  const aliases = source
    .getExportDeclarations()
    .filter((one) => !one.hasModuleSpecifier() && !one.isTypeOnly())
    .flatMap((one) => one.getNamedExports())
    .filter((specifier) => specifier.getName() === name)
    .map((specifier) => specifier.getAliasNode()?.getText() ?? name);
  if (declaration.hasDefaultKeyword()) return 'default';
  if (declaration.hasExportKeyword() || aliases.includes(name)) return 'named';
  if (assignment?.isExportEquals()) return 'assignment';
  return assignment || aliases.includes('default') ? 'default' : undefined;
}
