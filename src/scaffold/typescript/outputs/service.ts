import type { Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { provide } from '../factory/factory-file.js';
import { requireModule } from '../layout.js';
import { serviceKeyFor } from '../registration/services.js';
import { Writer } from '../writer.js';

export async function writeService(request: Requests['service'], workspace: Workspace): Promise<void> {
  const { name } = request;
  if (workspace.kind !== 'application') return (await import('../standalone/parts.js')).writeService(name, workspace);
  const module = requireModule(workspace, request.module);
  const writer = Writer.forApplication(workspace);
  const made = { name: `${name.pascal}Service`, file: `${module.folder}/services/${name.kebab}-service.ts` };
  const key = serviceKeyFor(writer, module, made);
  const variables = { name, service: key };
  writer.generate('service/service.ts', made.file, variables);
  writer.generate('service/service.test.ts', `${module.folder}/tests/${name.kebab}-service.test.ts`, variables);
  provide(writer, module, { key, made, args: [] });
  workspace.notes.push(
    `Factories can ask for it as ${key}. Once it has a constructor, \`modwright scaffold factory ${made.name}\` updates its factory.`,
  );
}
