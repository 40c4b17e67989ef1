import type { Migration, Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { requireModule } from '../layout.js';
import { listMigrations, nextMigration } from '../migrations.js';
import { Writer } from '../writer.js';

export function writeMigration({ module, name, statements }: Requests['migration'], workspace: Workspace): void {
  const { file } = nextMigration(workspace.tree, requireModule(workspace, module), name.replaceAll('_', '-'));
  Writer.forApplication(workspace).generate('model/migration.ts', file, { statements });
  // The application migrates when it starts.
  if (!workspace.nextSteps.includes('npm start')) workspace.suggest('npm run db:migrate');
}

export function describeMigrations({ tree }: Workspace): Migration[] {
  return listMigrations(tree).map(({ module, name, file }) => ({
    module: module.name,
    name: name.replaceAll('-', '_'),
    file,
  }));
}
