import fs from 'node:fs';
import path from 'node:path';
import type { Target } from '../target.js';
import type { ProjectKind } from '../workspace.js';
import { listModules, MODULE_LIST, MODULE_TYPE, requireApplication } from './layout.js';
import { refuseName } from './names.js';

function recognize(folder: string): ProjectKind | undefined {
  const has = (file: string): boolean => fs.existsSync(path.join(folder, file));
  if (has(MODULE_LIST) && has(MODULE_TYPE)) return 'application';
  if (has('tsconfig.json')) return 'project';
  const manifest = has('package.json') ? fs.readFileSync(path.join(folder, 'package.json'), 'utf8') : '';
  return /"(typescript|tsx|ts-node)"\s*:/.test(manifest) ? 'project' : undefined;
}

const target: Target = {
  title: 'TypeScript (Hono, Kysely, Zod)',
  patterns: ['repository'],
  supportsApi: true,
  hasOneScope: true,
  joinsProjects: false,
  recognize,
  refuseName,
  ownNames: ['Application', 'Api', 'Auth', 'Login', 'Logout', 'Home', 'Css', 'Js'],
  assertUsable(generator, workspace) {
    if (generator !== 'model' && generator !== 'service') requireApplication(workspace);
  },
  modules: async (workspace) => (workspace.kind === 'application' ? listModules(workspace.tree) : []),
  outputs: {
    app: async (...args) => (await import('./outputs/app.js')).writeApp(...args),
    module: async (...args) => (await import('./outputs/module.js')).writeModule(...args),
    controller: async (...args) => (await import('./outputs/controller.js')).writeController(...args),
    action: async (...args) => (await import('./outputs/action.js')).writeAction(...args),
    model: async (...args) => (await import('./outputs/model.js')).writeModel(...args),
    form: async (...args) => (await import('./outputs/form.js')).writeForm(...args),
    migration: async (...args) => (await import('./outputs/migration.js')).writeMigration(...args),
    service: async (...args) => (await import('./outputs/service.js')).writeService(...args),
    factory: async (...args) => (await import('./outputs/factory.js')).writeFactory(...args),
    databaseConfig: async (...args) => (await import('./outputs/config.js')).writeDatabaseConfig(...args),
    auth: async (...args) => (await import('./outputs/auth.js')).writeAuth(...args),
    cacheConfig: async (_, workspace) => (await import('./outputs/config.js')).writeBuildConfig(workspace),
    config: async (...args) => (await import('./outputs/config.js')).writeConfig(...args),
  },
  outliner: async () => (await import('./syntax/outline.js')).outlineScript,
  migrations: async (workspace) => (await import('./outputs/migration.js')).describeMigrations(workspace),
  remover: async () => (await import('./removal/remover.js')).remover,
  async unrecordedEntity(name, workspace) {
    // Outside an application there are no tables, and a `ref` is a plain id.
    if (workspace.kind !== 'application') return (await import('../fields/design.js')).emptyEntity(name, name.snake);
    return (await import('./earlier/unrecorded.js')).unrecordedEntity(name, workspace);
  },
  earlierOutputs: {
    module: async (...args) => (await import('./earlier/crud.js')).writeModule(...args),
    model: async (...args) => (await import('./earlier/model.js')).writeModel(...args),
    form: async (...args) => (await import('./earlier/form.js')).writeForm(...args),
  },
};

export default target;
