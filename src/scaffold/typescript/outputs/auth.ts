import { objectAt, readJsonObject, setJsonValue } from '../../../project/json-file.js';
import type { Requests } from '../../target.js';
import { listTemplates } from '../../templates.js';
import type { Workspace } from '../../workspace.js';
import { requireBcrypt } from '../kit.js';
import { MODULES_FOLDER } from '../layout.js';
import { registerModule } from '../registration/module-list.js';
import { assertRoutesFree } from '../registration/routes.js';
import { Writer } from '../writer.js';

/** Later commands add to these. */
const KEPT = ['module.ts', 'factories.ts', 'config.ts'];

export function writeAuth({ name, tables }: Requests['auth'], workspace: Workspace): void {
  const { tree } = workspace;
  const writer = Writer.forApplication(workspace);
  const folder = `${MODULES_FOLDER}/${name.kebab}`;
  assertRoutesFree(writer, `${folder}/routes/login-routes.ts`, ['/login', '/logout']);
  for (const file of listTemplates('typescript/auth')) {
    if (KEPT.includes(file)) writer.generateIfMissing(`auth/${file}`, `${folder}/${file}`, { tables });
    else writer.generate(`auth/${file}`, `${folder}/${file}`, { tables });
  }
  registerModule(writer, { name: 'authModule', file: `${folder}/module.ts` }, 'first');

  requireBcrypt(workspace);
  const script = `tsx ${folder}/user.ts`;
  const present = objectAt(readJsonObject(tree, 'package.json') ?? {}, 'scripts')['auth:user'] ?? script;
  if (present === script) setJsonValue(tree, 'package.json', ['scripts', 'auth:user'], script);
  workspace.suggest('npm run db:migrate', present === script ? 'npm run auth:user NAME' : `npx ${script} NAME`);
}
