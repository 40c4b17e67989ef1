import { ClassName } from '../../../php/config/print.js';
import type { Requests } from '../../target.js';
import { type EntityVariables, entityVariables } from '../entity/variables.js';
import { type Lookup, serviceLookup, writeFactory } from '../factory/write-factory.js';
import { type Module, testClassIn } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { writeClass } from '../source/writer.js';
import { adapterServiceOf, setUpDatabase } from './database.js';
import { setUpKit, setUpKitTests } from './kit.js';

const SERVICES = 'service_manager';

export async function addModel({ module: name, entity, pattern }: Requests['model'], project: Project): Promise<void> {
  const module = project.moduleNamed(name);
  await writeModel(project, module, entityVariables(project, module, entity, pattern));
}

export function adapterLookup(project: Project): Lookup {
  return serviceLookup('db', '\\Laminas\\Db\\Adapter\\AdapterInterface', `\\${adapterServiceOf(project)}::class`);
}

/** The entity, what stores it, and its tests. Returns whether the module can have tests. */
export async function writeModel(project: Project, module: Module, variables: EntityVariables): Promise<boolean> {
  await setUpDatabase(project, module);
  await setUpKit(project);
  const { classes, entity, pattern, hasKey } = variables;
  const write = (template: string, className: string): Promise<void> =>
    writeClass(project, module, `${template}.php`, className.slice(1), variables);
  const writeService = async (template: string, className: string): Promise<void> => {
    await write(template, className);
    const factory = await writeFactory(project, module, SERVICES, className.slice(1), [adapterLookup(project)]);
    registerService(project, module, SERVICES, className.slice(1), factory);
  };

  await write('model/Definition', classes.definition);
  await write(`model/${pattern}/Entity`, classes.entity);
  if (pattern === 'table') {
    await writeService('model/table/Table', classes.table);
  } else {
    for (const role of hasKey ? (['Repository', 'Command'] as const) : (['Repository'] as const)) {
      const [contract, implementation] = [
        classes[role === 'Command' ? 'command' : 'repository'],
        classes[`sql${role}`],
      ];
      await write(`model/repository/${role}Interface`, contract);
      await writeService(`model/repository/Sql${role}`, implementation);
      const alias = [SERVICES, 'aliases', new ClassName(contract.slice(1))];
      project.report(project.moduleConfig(module).set(alias, new ClassName(implementation.slice(1))));
    }
  }

  if (!(await setUpKitTests(project, module))) return false;
  await write('test/Fixture', classes.fixture);
  const test = `${entity.name.pascal}${pattern === 'table' ? 'Table' : 'Repository'}Test`;
  await write('test/ModelTest', `\\${testClassIn(module, 'Model', test)}`);
  return true;
}
