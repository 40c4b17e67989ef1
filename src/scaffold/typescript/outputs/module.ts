import { ModwrightError } from '../../../errors.js';
import { type Name, nameOf } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { MAIN_MODULE, MODULES_FOLDER, routeOf } from '../layout.js';
import { ownerOfSection } from '../registration/module-definition.js';
import { registerModule } from '../registration/module-list.js';
import { Writer } from '../writer.js';
import { suggestStart } from './app.js';
import { addController } from './controller.js';
import { addCrud } from './crud.js';

export function writeModule({ name, entity, api }: Requests['module'], workspace: Workspace): void {
  addModule(workspace, { name, api, bare: !entity }, (writer, module) =>
    entity ? addCrud(writer, module, entity, api) : addController(writer, module, name, [nameOf('index')], api),
  );
}

/** The module's own files and its place in the application, around what `fill` puts into it. */
export function addModule(
  workspace: Workspace,
  { name, api, bare }: { name: Name; api: boolean; bare: boolean },
  fill: (writer: Writer, module: ModuleLocation) => void,
): void {
  const writer = Writer.forApplication(workspace);
  const module = { name: nameOf(name.kebab).pascal, folder: `${MODULES_FOLDER}/${name.kebab}` };
  const owner = ownerOfSection(workspace.tree, name.camel);
  if (owner && (owner.folder !== module.folder || owner.name === MAIN_MODULE)) {
    throw new ModwrightError(
      'name-taken',
      `${owner.folder}/module.ts has a section of the configuration named ${name.camel} already.`,
      `Choose another name, such as ${name.pascal}Item.`,
    );
  }

  const route = routeOf(module, name);
  const variables = { name, api, route, bare };
  for (const file of ['module.ts', 'factories.ts']) {
    writer.generateIfMissing(`module/${file}`, `${module.folder}/${file}`, variables);
  }
  const config = `${module.folder}/config.ts`;
  // The user's own settings stay, unless the controller would miss the one that it needs.
  if (!bare && !workspace.tree.readText(config)?.includes('pageSize'))
    writer.generate('module/config.ts', config, variables);
  else writer.generateIfMissing('module/config.ts', config, variables);

  fill(writer, module);
  registerModule(writer, { name: `${name.camel}Module`, file: `${module.folder}/module.ts` });
  suggestStart(workspace);
  if (name.vendor) workspace.notes.push(`TypeScript has no vendor namespaces, so the module is ${name.pascal}.`);
  workspace.notes.push(`${api ? 'The JSON routes are' : 'The module is'} at ${route}.`);
}
