import fs from 'node:fs';
import path from 'node:path';
import { leavesProject, projectPath } from '../../../changes/paths.js';
import { readJsonObject } from '../../../project/json-file.js';
import { nameOf } from '../../names.js';
import type { Workspace } from '../../workspace.js';
import { compilerOptionsOf, sourceFilesOf } from '../project-files.js';
import { type CodeStyle, mostCommon, styleOf, TEMPLATE_STYLE } from '../syntax/style.js';
import { type CompilerOptions, ts } from '../ts-morph.js';
import { Writer } from '../writer.js';

/** How a project that `scaffold app` did not make writes its files. */
export interface Conventions {
  writer: Writer;
  /** The file for a class or type: `mailer-service.ts`, `mailer.service.ts`, `MailerService.ts`. */
  fileOf: (folder: string, name: string) => string;
  /** Where new code of a kind goes: the user's folder, or a fitting one under the sources. */
  folderFor: (kind: 'service' | 'model') => string;
}

const SAMPLE_SIZE = 100;

type Naming = (name: string) => string;
const kebab: Naming = (name) => nameOf(name).kebab;
const NAMINGS: Naming[] = [
  kebab,
  (name) => kebab(name).replace(/-(?=(service|controller|module|repository|factory|model|entity|guard)$)/, '.'),
  (name) => name,
  (name) => nameOf(name).camel,
  (name) => nameOf(name).snake,
];

export function conventionsOf(workspace: Workspace): Conventions {
  const { tree } = workspace;
  const options = compilerOptionsOf(tree);
  const files = sourceFilesOf(tree);
  const step = Math.ceil(files.length / SAMPLE_SIZE);
  const samples = files
    .filter((_, index) => index % step === 0)
    .map((file) => ({ file, text: tree.readText(file) ?? '' }));
  const naming = namingOf(samples);
  const style = moduleStyleOf(
    workspace,
    options,
    samples.map(({ text }) => text),
  );
  return {
    writer: new Writer(workspace, style),
    fileOf: (folder, name) => path.posix.join(folder, `${naming(name)}.ts`),
    folderFor: (kind) => folderFor(workspace, options, files, kind),
  };
}

/** What the compiler's options demand, and otherwise what most files do. */
function moduleStyleOf({ tree }: Workspace, options: CompilerOptions, texts: readonly string[]): CodeStyle {
  const { module = ts.ModuleKind.ESNext, verbatimModuleSyntax, allowImportingTsExtensions } = options;
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const isModulePackage = readJsonObject(tree, 'package.json')?.type === 'module';
  const isCommonJs = module === ts.ModuleKind.CommonJS || (followsNode && !isModulePackage);
  const needed = allowImportingTsExtensions || options.rewriteRelativeImportExtensions ? '.ts' : '.js';
  const isBundled = options.moduleResolution === ts.ModuleResolutionKind.Bundler;
  const usual = isModulePackage && !isCommonJs && !isBundled ? needed : '';
  const style = styleOf(texts, { ...TEMPLATE_STYLE, extension: usual });
  // Such compilers, and Node when it strips types, leave every other import in the output.
  const keepsImports = Boolean(
    verbatimModuleSyntax || options.preserveValueImports || options.importsNotUsedAsValues || needed === '.ts',
  );
  const habit = mostCommon(texts.filter((text) => /^(export )?(default )?class /m.test(text)).map(exportStyleOf));
  return {
    ...style,
    extension: followsNode && isModulePackage ? style.extension || needed : style.extension,
    typeImports: keepsImports || texts.some((text) => /^import (type |\{[^}]*\btype \w)/m.test(text)),
    exports: isCommonJs && verbatimModuleSyntax ? 'assignment' : (habit ?? 'named'),
  };
}

function exportStyleOf(text: string): CodeStyle['exports'] {
  if (/^export = /m.test(text)) return 'assignment';
  return /^export default /m.test(text) ? 'default' : 'named';
}

/** The scheme that explains most names of files from what they declare. */
function namingOf(samples: readonly { file: string; text: string }[]): Naming {
  const votes = samples.flatMap(({ file, text }) => {
    const names = [...text.matchAll(/^(?:export )?(?:default |abstract )?(?:class|interface) (\w+)/gm)];
    const stem = path.posix.parse(file).name;
    return NAMINGS.filter((naming) => names.some(([, name = '']) => naming(name) === stem));
  });
  const count = (naming: Naming): number => votes.filter((vote) => vote === naming).length;
  return NAMINGS.toSorted((one, other) => count(other) - count(one))[0] ?? kebab;
}

function folderFor(
  { tree, cwd }: Workspace,
  { rootDir }: CompilerOptions,
  files: readonly string[],
  kind: string,
): string {
  const here = projectPath(tree.root, fs.realpathSync(cwd));
  const isFolder = (folder: string): boolean =>
    !leavesProject(folder) &&
    (fs.statSync(path.join(tree.root, folder), { throwIfNoEntry: false })?.isDirectory() ?? false);
  const declared = rootDir === undefined ? '' : projectPath(tree.root, rootDir);
  const sources = [declared, 'src', 'source', 'lib', 'app'].find((folder) => folder !== '' && isFolder(folder)) ?? '';
  if (here !== '' && here !== sources) return here;
  const folders = new Set(files.map((file) => path.posix.dirname(file)));
  const [fitting, another] = [...folders].filter(
    (folder) => folder.startsWith(sources) && [kind, `${kind}s`].includes(path.posix.basename(folder)),
  );
  return fitting !== undefined && another === undefined ? fitting : sources;
}
