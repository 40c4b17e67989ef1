import { shellWordOf } from '../../../changes/paths.js';
import { ClassName } from '../../../php/config/print.js';
import { shortNameOf } from '../../../php/names.js';
import type { Requests } from '../../target.js';
import { serviceLookup, writeFactory } from '../factory/write-factory.js';
import { relativeTo } from '../project/folders.js';
import { classIn, fileOfClass, testClassIn } from '../project/modules.js';
import { addEmptyModule } from '../project/new-module.js';
import type { Project } from '../project/project.js';
import { addRoute, registerService, registerView } from '../project/registration.js';
import { startUpOf } from '../project/start-up.js';
import { setUpTests } from '../project/test-setup.js';
import { cssClassesOf, viewFolderOf } from '../project/views.js';
import { writeClass, writePhp } from '../source/writer.js';
import { adapterServiceOf, setUpDatabase } from './database.js';

export async function addAuth({ name, tables }: Requests['auth'], project: Project): Promise<void> {
  const { platform, workspace } = project;
  const module = await addEmptyModule(project, name);
  await setUpDatabase(project, module);
  const [accounts, attempts] = [classIn(module, 'Accounts'), classIn(module, 'Attempts')];
  const [guard, visit] = [classIn(module, 'Guard'), classIn(module, 'Visit')];
  const controller = classIn(module, 'Controller', 'LoginController');
  const script = `${module.folder}/bin/user.php`;
  const css = cssClassesOf(project);
  const viewFolder = viewFolderOf(project, module, 'Login');
  const variables = {
    ...startUpOf(project),
    ...Object.fromEntries(
      Object.entries({ accounts, attempts, guard, visit }).map(([key, full]) => [key, `\\${full}`]),
    ),
    tables,
    script,
    css,
    viewFolder,
    randomBytes: platform.php >= 700 ? 'random_bytes' : 'openssl_random_pseudo_bytes',
    hasConsole: platform.generation === 2 || project.listedModules().includes(project.framework('Mvc\\Console')),
  };
  for (const className of [accounts, attempts, guard, visit, controller]) {
    await writeClass(project, module, `auth/${shortNameOf(className)}.php`, className, variables);
  }

  addRoute(project, module, { name: 'login', path: '/login', controller, action: 'index', takesAction: false });
  addRoute(project, module, { name: 'logout', path: '/logout', controller, action: 'log-out', takesAction: false });
  const db = serviceLookup('db', '\\Laminas\\Db\\Adapter\\AdapterInterface', `\\${adapterServiceOf(project)}::class`);
  const own = [serviceLookup('accounts', `\\${accounts}`), serviceLookup('attempts', `\\${attempts}`)];
  for (const [section, service, lookups] of [
    ['controllers', controller, own],
    ['service_manager', accounts, [db]],
    ['service_manager', attempts, [db]],
  ] as const) {
    registerService(project, module, section, service, await writeFactory(project, module, section, service, lookups));
  }
  registerService(project, module, 'service_manager', guard);
  project.report(project.moduleConfig(module).appendString(['listeners'], new ClassName(guard)));
  for (const view of ['index', 'frame']) {
    await writePhp(project, `auth/view/${view}.phtml`, `${module.folder}/view/${viewFolder}/${view}.phtml`, variables);
    registerView(project, module, `${viewFolder}/${view}`);
  }

  await writePhp(project, 'auth/user.php', script, { ...variables, rootPath: relativeTo(script, '') });
  if (setUpTests(project, module)) {
    const test = testClassIn(module, 'LoginTest');
    const rootPath = relativeTo(fileOfClass(module, test), '');
    await writeClass(project, module, 'auth/LoginTest.php', test, { ...variables, rootPath });
  }
  workspace.suggest(`php ${shellWordOf(script)} NAME`);
  if (platform.php < 506) workspace.notes.push('The login needs PHP 5.6 or later.');
}
