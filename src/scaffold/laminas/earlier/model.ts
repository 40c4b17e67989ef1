import { ClassName } from '../../../php/config/print.js';
import { DRIVERS, type EarlierRequests } from '../../target.js';
import { schemaPath } from '../outputs/migration.js';
import { schemaFileFor } from './schema-files.js';
import { schemaOf } from './schema.js';
import { type EntityVariables, entityVariables } from './variables.js';
import { serviceLookup, writeFactory } from '../factory/write-factory.js';
import { relativeTo } from '../project/folders.js';
import { fileOfClass, type Module, testClassIn } from '../project/modules.js';
import { requireComponents } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { setUpTests } from '../project/test-setup.js';
import { renderTemplate, writeClass } from '../source/writer.js';
import { adapterServiceOf, setUpDatabase } from '../outputs/database.js';

const SERVICES = 'service_manager';

export async function addModel(
  { module: moduleName, entity, pattern }: EarlierRequests['model'],
  project: Project,
): Promise<void> {
  const module = project.moduleNamed(moduleName);
  await writeModel(project, module, entityVariables(project, module, entity, pattern));
}

/** The entity, what stores it, its schema and its tests. Returns whether the module can have tests. */
export async function writeModel(project: Project, module: Module, given: EntityVariables): Promise<boolean> {
  await setUpDatabase(project, module);
  const adapterService = `\\${adapterServiceOf(project)}`;
  const variables = { ...given, adapterService };
  const { classes, entity, pattern } = variables;
  const write = (template: string, className: string): Promise<void> =>
    writeClass(project, module, `model/${pattern}/${template}.php`, className.slice(1), variables);

  await write('Entity', classes.entity);
  if (pattern === 'table') {
    await write('Table', classes.table);
    await write('TableFactory', classes.tableFactory);
    registerService(project, module, SERVICES, classes.table.slice(1), classes.tableFactory.slice(1));
  } else {
    requireComponents(project, 'hydrator');
    await write('Hydrator', classes.hydrator);
    registerService(project, module, SERVICES, classes.hydrator.slice(1));
    const lookups = [
      serviceLookup('db', '\\Laminas\\Db\\Adapter\\AdapterInterface', `${adapterService}::class`),
      serviceLookup('hydrator', classes.hydrator),
    ];
    for (const role of ['Repository', 'Command'] as const) {
      const contract = classes[role === 'Command' ? 'command' : 'repository'];
      const implementation = classes[`sql${role}`].slice(1);
      await write(`${role}Interface`, contract);
      await write(`Sql${role}`, classes[`sql${role}`]);
      registerService(
        project,
        module,
        SERVICES,
        implementation,
        await writeFactory(project, module, SERVICES, implementation, lookups),
      );
      project.report(
        project
          .moduleConfig(module)
          .set([SERVICES, 'aliases', new ClassName(contract.slice(1))], new ClassName(implementation)),
      );
    }
  }

  const sqliteFile = writeSchema(project, module, given);
  if (!setUpTests(project, module)) return false;
  const fixture = classes.fixture.slice(1);
  await writeClass(project, module, 'test/Fixture.php', fixture, {
    ...variables,
    schemaPath: relativeTo(fileOfClass(module, fixture), sqliteFile),
  });
  const test = testClassIn(module, 'Model', `${entity.name.pascal}${pattern === 'table' ? 'Table' : 'Repository'}Test`);
  await writeClass(project, module, 'test/ModelTest.php', test, variables);
  return true;
}

/** Returns the file for SQLite. */
function writeSchema(project: Project, module: Module, { entity, references }: EntityVariables): string {
  const { tree, workspace } = project;
  const schemaFile = schemaFileFor(project, module, entity);
  const sqliteFile = schemaPath(schemaFile, 'sqlite');
  for (const dialect of DRIVERS) {
    const file = schemaPath(schemaFile, dialect);
    const sql = renderTemplate(project, 'model/schema.sql', {
      entity,
      dialect,
      ...schemaOf(entity, references, dialect),
    });
    const before = tree.readText(file)?.replaceAll('\r', '');
    if (before === undefined) workspace.create(file, sql);
    else if (before !== sql && file === sqliteFile) {
      workspace.notes.push(
        `${schemaFile.name} stays as it is, since a database may have applied it. Change the table with \`modwright scaffold migration\`.`,
      );
    }
  }
  for (const { table } of references.filter(({ isManaged }) => !isManaged)) {
    const message = `No schema file creates ${table}, so this one has no foreign key to it. The pages need that table.`;
    workspace.findings.push({ code: 'sql-not-carried-over', file: sqliteFile, line: 1, message });
  }
  return sqliteFile;
}
