import path from 'node:path';
import { FRONT_CONTROLLERS } from '../../../frameworks/laminas/places.js';
import { nameOf } from '../../names.js';
import { listTemplates } from '../../templates.js';
import { relativeTo } from '../project/folders.js';
import { classIn, fileOfClass, type Module, testClassIn } from '../project/modules.js';
import { addEmptyModule, planModule } from '../project/new-module.js';
import { addAutoloadRule, requireComponents } from '../project/packages.js';
import type { Project } from '../project/project.js';
import { enableComponent, enableModule, registerView } from '../project/registration.js';
import { startUpOf } from '../project/start-up.js';
import { setUpTests } from '../project/test-setup.js';
import { classVariables, writePhpIfMissing } from '../source/writer.js';
import { adapterServiceOf } from './database.js';
import { useOwnSession } from './session.js';

const KIT = nameOf('RecordKit');
const kits = new WeakMap<Project, Module>();

/** The module that holds what the others share. Its files are added where they are missing, and never replaced. */
export async function setUpKit(project: Project): Promise<Module> {
  const known = kits.get(project);
  if (known) return known;
  const { tree, workspace, platform } = project;
  // A form's token needs a session and random bytes, and its view helpers need i18n.
  requireComponents(project, 'form', 'i18n', 'math', 'session');
  enableComponent(project, 'Form');
  const planned = planModule(project, KIT);
  const kit = tree.exists(planned.classFile) ? planned : await addEmptyModule(project, KIT);
  enableModule(project, kit.name);
  kits.set(project, kit);

  for (const template of listTemplates('laminas/kit/src')) {
    const className = classIn(kit, ...template.replace(/\.php$/, '').split('/'));
    const variables = { ...classVariables(className), php: platform.php };
    await writePhpIfMissing(project, `kit/src/${template}`, fileOfClass(kit, className), variables);
  }
  for (const view of listTemplates('laminas/kit/view')) {
    await writePhpIfMissing(project, `kit/view/${view}`, `${kit.folder}/view/${KIT.kebab}/${view}`);
    registerView(project, kit, `${KIT.kebab}/${view.replace(/\.phtml$/, '')}`);
  }
  await useOwnSession(project, kit);
  for (const kind of ['css', 'js']) {
    workspace.generateIfMissing(`shared/records.${kind}`, path.posix.join(webRootOf(project), kind, `records.${kind}`));
  }
  return kit;
}

/** What generated tests build on. Returns whether the module can have tests. */
export async function setUpKitTests(project: Project, module: Module): Promise<boolean> {
  if (!setUpTests(project, module)) return false;
  const kit = await setUpKit(project);
  for (const template of listTemplates('laminas/kit/test')) {
    const className = testClassIn(kit, template.replace(/\.php$/, ''));
    const file = fileOfClass(kit, className);
    if (project.tree.exists(file)) continue;
    addTestRules(project, kit);
    const homes = project.modules().map(({ folder, name }) => folder.slice(0, -name.length - 1));
    await writePhpIfMissing(project, `kit/test/${template}`, file, {
      ...classVariables(className),
      ...startUpOf(project),
      root: relativeTo(file, ''),
      moduleFolders: [...new Set([path.posix.dirname(kit.folder), ...homes])].map((home) => relativeTo(file, home)),
      adapterService: `\\${adapterServiceOf(project)}`,
      hasConsole:
        project.platform.generation === 2 || project.listedModules().includes(project.framework('Mvc\\Console')),
    });
  }
  return true;
}

/** The kit has no tests of its own, so it joins no suite. */
function addTestRules(project: Project, kit: Module): void {
  if (!kit.isLoadedByComposer) addAutoloadRule(project, 'autoload-dev', kit.name, kit.sourceFolder);
  addAutoloadRule(project, 'autoload-dev', `${kit.name}Test`, `${kit.folder}/test`);
}

function webRootOf({ tree }: Project): string {
  return path.posix.dirname(FRONT_CONTROLLERS.find((file) => tree.exists(file)) ?? 'public/index.php');
}
