import path from 'node:path';
import { leavesProject, projectPath } from '../../../changes/paths.js';
import { UsageError } from '../../../errors.js';
import type { Workspace } from '../../workspace.js';
import { type Parameter, parametersOf } from '../factory/constructor.js';
import { factoryVariables, generateFactory } from '../factory/factory-file.js';
import type { FoundClass } from '../factory/find-class.js';
import { type Import, importOf, importsIn, printImports } from '../syntax/imports.js';
import { type Identifier, Node, SyntaxKind } from '../ts-morph.js';
import type { Writer } from '../writer.js';
import { conventionsOf } from './conventions.js';

/** With no container to ask, the factory takes the constructor's parameters by name. */
export function writeFactory(found: FoundClass, inject: ReadonlyMap<string, string>, workspace: Workspace): void {
  if (inject.size > 0) {
    throw new UsageError('--inject names services, and this project has no container of ours.', 'Leave it out.');
  }
  const { made, declaration } = found;
  const { writer, fileOf } = conventionsOf(workspace);
  const flavour = /\.([cm])ts$/.exec(made.file)?.[1] ?? '';
  const file = fileOf(path.posix.dirname(made.file), `${made.name}Factory`).replace(/ts$/, `${flavour}ts`);
  const parameters = parametersOf(found);
  const imports = [importOf(file, made, writer.style, false)];
  const dependencies = parameters.map((parameter, index) => ({
    name: parameter.name,
    optional: parameter.optional,
    type:
      copyType(writer, parameter, file, imports) ??
      `ConstructorParameters<typeof ${made.name}>[${index}]${parameter.rest ? '[]' : ''}`,
  }));
  const bare = factoryVariables(writer, made, { name: `create${made.name}`, file }, []);
  const variables = {
    ...bare,
    imports: printImports(imports),
    returnType: declaration.getTypeParameters().length > 0 ? undefined : made.name,
    dependencies,
    parameters: parameters.map(({ name, rest }) => (rest ? `${name} = []` : name)),
    parameterType: `${made.name}Dependencies`,
    args: parameters.map(({ name, rest }) => (rest ? `...${name}` : name)),
  };
  generateFactory(writer, file, variables, bare);
}

/** A parameter's type as it is written, adding its imports; undefined if it names what `file` cannot import. */
function copyType(writer: Writer, { declaration }: Parameter, file: string, imports: Import[]): string | undefined {
  const node = declaration.getTypeNode();
  if (!node) return /^(string|number|boolean)$/.exec(declaration.getType().getText())?.[0];
  const mentionsPath = [node, ...node.getDescendants()].some((one) => Node.isImportTypeNode(one));
  if (node.getText().includes('\n') || mentionsPath) return undefined;
  const needed: Import[] = [];
  for (const name of node.getDescendantsOfKind(SyntaxKind.Identifier).filter(startsReference)) {
    const wanted = importFor(writer, name, file);
    if (wanted === 'global') continue;
    if (!wanted) return undefined;
    const namesake = imports.find(({ local }) => local === wanted.local);
    if (namesake && (namesake.specifier !== wanted.specifier || namesake.imported !== wanted.imported))
      return undefined;
    needed.push(wanted);
  }
  imports.push(...needed);
  return node.getText();
}

/** `Mail` in `Mail.Transport` and `typeof Mail`, but not the names of members and parameters. */
function startsReference(name: Identifier): boolean {
  let whole: Node = name;
  for (let parent = whole.getParent(); Node.isQualifiedName(parent); parent = parent.getParent()) {
    if (parent.getLeft() !== whole) return false;
    whole = parent;
  }
  return Node.isTypeReference(whole.getParent()) || Node.isTypeQuery(whole.getParent());
}

function importFor({ workspace, style }: Writer, name: Identifier, file: string): Import | 'global' | undefined {
  const source = name.getSourceFile();
  const local = name.getText();
  const [declaration] = name.getSymbol()?.getDeclarations() ?? [];
  if (declaration?.getSourceFile() !== source) return 'global';
  const from = projectPath(workspace.tree.root, source.getFilePath());
  if (source.isInNodeModules() || leavesProject(from) || Node.isTypeParameterDeclaration(declaration)) return undefined;

  const imported = importsIn(source).find((one) => one.local === local);
  if (imported) return { ...imported, specifier: rebased(imported.specifier, from, file), typeOnly: true };
  if (!Node.isExportGetable(declaration) || !declaration.hasExportKeyword()) return undefined;
  const form = declaration.hasDefaultKeyword() ? 'default' : 'named';
  return importOf(file, { name: local, file: from, form }, style, true);
}

function rebased(specifier: string, from: string, to: string): string {
  if (!specifier.startsWith('.')) return specifier;
  const relative = path.posix.relative(path.posix.dirname(to), path.posix.join(path.posix.dirname(from), specifier));
  return /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
}
