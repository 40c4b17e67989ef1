import type { Name } from '../../names.js';
import type { Workspace } from '../../workspace.js';
import { FACTORY_TEMPLATE, factoryVariables } from '../factory/factory-file.js';
import { conventionsOf } from './conventions.js';

export function writeService(name: Name, workspace: Workspace): void {
  const { writer, fileOf, folderFor } = conventionsOf(workspace);
  const folder = folderFor('service');
  const className = `${name.pascal}Service`;
  const made = { name: className, file: fileOf(folder, className), form: writer.style.exports };
  const factory = { name: `create${className}`, file: fileOf(folder, `${className}Factory`) };
  writer.generate('service/service.ts', made.file, { name });
  writer.generate(FACTORY_TEMPLATE, factory.file, factoryVariables(writer, made, factory, []));
}
