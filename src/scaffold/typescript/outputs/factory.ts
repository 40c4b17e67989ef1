import type { Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { chooseArguments } from '../factory/arguments.js';
import { parametersOf } from '../factory/constructor.js';
import { factoryOf, factoryVariables, generateFactory } from '../factory/factory-file.js';
import { findClass } from '../factory/find-class.js';
import { listInjectables } from '../factory/injectables.js';
import { listModules, MAIN_MODULE, requireModule } from '../layout.js';
import { findService, registerService, serviceKeyFor } from '../registration/services.js';
import { Writer } from '../writer.js';

export async function writeFactory({ subject, inject }: Requests['factory'], workspace: Workspace): Promise<void> {
  const { tree, questions } = workspace;
  const found = await findClass(workspace, subject);
  if (workspace.kind !== 'application') {
    return (await import('../standalone/factory.js')).writeFactory(found, inject, workspace);
  }
  const { declaration, made } = found;
  const writer = Writer.forApplication(workspace);
  const factory = factoryOf(made);
  const module =
    findService(writer, made, factory)?.module ??
    listModules(tree).find(({ folder }) => made.file.startsWith(`${folder}/`)) ??
    requireModule(workspace, MAIN_MODULE);
  const key = serviceKeyFor(writer, module, made, factory);

  // Adding files resets the checker, so the class is read after them.
  const injectables = listInjectables(declaration.getProject(), tree).filter(({ label }) => label !== key);
  const sources = { className: made.name, injectables, given: inject, questions };
  const args = await chooseArguments(parametersOf(found), sources);

  // The compiler works out the type arguments of a generic class from what the factory passes.
  const isGeneric = declaration.getTypeParameters().length > 0;
  const variables = { ...factoryVariables(writer, made, factory, args), ...(isGeneric && { returnType: undefined }) };
  generateFactory(writer, factory.file, variables, factoryVariables(writer, made, factory, []));
  registerService(writer, module, { key, type: made, isGeneric, factory }, true);
  workspace.notes.push(`Factories can ask for it as ${key}.`);
}
