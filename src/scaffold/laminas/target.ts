import { optimiseNothing } from '../../optimiser.js';
import { isLegalClassName } from '../../php/names.js';
import type { NameRule } from '../names.js';
import type { Target } from '../target.js';
import type { Workspace } from '../workspace.js';
import { notAnApplication, recognize } from './project/application.js';
import type { Project } from './project/project.js';

type LaminasOutput<Request> = (request: Request, project: Project) => void | Promise<void>;

async function projectOf(workspace: Workspace): Promise<Project> {
  const { Project } = await import('./project/project.js');
  return Project.of(workspace);
}

function lazily<Request>(
  load: () => Promise<LaminasOutput<Request>>,
): (request: Request, workspace: Workspace) => Promise<void> {
  return async (request, workspace) => {
    const [output, project] = await Promise.all([load(), projectOf(workspace)]);
    await output(request, project);
  };
}

const refuseName: NameRule = ({ pascal, camel }, role) => {
  if (role === 'field') return camel === 'this' ? 'is a reserved word in PHP' : undefined;
  if (role === 'action') return /^(notFound|getMethodFrom)$/i.test(camel) ? 'is taken by every controller' : undefined;
  if (role !== 'module' && role !== 'model') return undefined;
  if (!isLegalClassName(pascal)) return 'is a reserved word in PHP';
  if (role === 'module' && /^RecordKit$/i.test(pascal)) return 'is that of the code which all modules share';
  return role === 'module' && /^(Laminas|Zend|Psr|Composer)$/i.test(pascal)
    ? 'is the namespace of a library'
    : undefined;
};

const target: Target = {
  title: 'Laminas MVC (PHP)',
  patterns: ['table', 'repository'],
  supportsApi: true,
  joinsProjects: true,
  recognize,
  refuseName,
  ownNames: ['Application', 'RecordKit', 'DbAdapter', 'Home', 'Api', 'Auth', 'Login', 'Logout', 'Css', 'Js'],
  assertUsable(_generator, { kind, tree }) {
    if (kind !== 'application') throw notAnApplication(tree.root);
  },
  modules: async (workspace) => (await projectOf(workspace)).modules(),
  outputs: {
    app: lazily(async () => (await import('./outputs/app.js')).addApplication),
    module: lazily(async () => {
      // This is over before optimised code pays off, and compiling that would take a tenth of the time.
      optimiseNothing();
      return (await import('./outputs/module.js')).addModule;
    }),
    wrapper: lazily(async () => (await import('./outputs/wrapper.js')).addWrapper),
    controller: lazily(async () => (await import('./outputs/controller.js')).addController),
    action: lazily(async () => (await import('./outputs/action.js')).addAction),
    model: lazily(async () => (await import('./outputs/model.js')).addModel),
    form: lazily(async () => (await import('./outputs/form.js')).addForm),
    migration: lazily(async () => (await import('./outputs/migration.js')).addMigration),
    service: lazily(async () => (await import('./outputs/service.js')).addService),
    factory: lazily(async () => (await import('./outputs/factory.js')).addFactory),
    databaseConfig: lazily(async () => (await import('./outputs/database.js')).configureDatabase),
    auth: lazily(async () => (await import('./outputs/auth.js')).addAuth),
    cacheConfig: lazily(async () => (await import('./outputs/config.js')).configureCache),
    config: lazily(async () => (await import('./outputs/config.js')).addConfigPair),
  },
  earlierOutputs: {
    module: lazily(async () => (await import('./earlier/crud.js')).addModule),
    model: lazily(async () => (await import('./earlier/model.js')).addModel),
    form: lazily(async () => (await import('./earlier/form.js')).addForm),
  },
  outliner: async () => (await import('./source/outline.js')).outlinePhp,
  migrations: async (workspace) => (await import('./outputs/migration.js')).migrationsOf(await projectOf(workspace)),
  remover: async () => (await import('./removal/remover.js')).remover,
  unrecordedEntity: async (name, workspace) =>
    (await import('./earlier/unrecorded.js')).unrecordedEntity(name, await projectOf(workspace)),
  finish: async (workspace) => (await import('./project/upkeep.js')).keepUp(await projectOf(workspace)),
};

export default target;
