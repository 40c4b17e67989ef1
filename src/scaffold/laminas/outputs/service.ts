import type { Requests } from '../../target.js';
import { writeFactory } from '../factory/write-factory.js';
import { classIn } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { writeClass } from '../source/writer.js';

export async function addService({ module: moduleName, name }: Requests['service'], project: Project): Promise<void> {
  const module = project.moduleNamed(moduleName);
  const service = classIn(module, 'Service', `${name.pascal}Service`);
  await writeClass(project, module, 'service/Service.php', service, { name });
  registerService(
    project,
    module,
    'service_manager',
    service,
    await writeFactory(project, module, 'service_manager', service, []),
  );
  project.workspace.notes.push(
    `Once its constructor takes something: modwright scaffold factory ${service.replaceAll('\\', '/')} --force`,
  );
}
