import { ClassName } from '../../../php/config/print.js';
import { classIn, fileOfClass, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { registerService } from '../project/registration.js';
import { writeClass } from '../source/writer.js';

/** Where the application has a session manager, the shared pages must not start a session before it does. */
export async function useOwnSession(project: Project, kit: Module): Promise<void> {
  const listener = classIn(kit, 'SessionListener');
  const service = project.tree.exists(fileOfClass(kit, listener)) ? undefined : sessionServiceOf(project);
  if (service === undefined) return;
  const pageController = `\\${classIn(kit, 'Controller', 'PageController')}`;
  await writeClass(project, kit, 'session/SessionListener.php', listener, { service, pageController });
  registerService(project, kit, 'service_manager', listener);
  project.report(project.moduleConfig(kit).appendString(['listeners'], new ClassName(listener)));
}

function sessionServiceOf(project: Project): string | undefined {
  const names = ['SessionManager', 'ManagerInterface'].map((name) => project.framework(`Session\\${name}`));
  // The component registers one too, which fails without this setting.
  const isComponents =
    project.listedModules().includes(project.framework('Session')) &&
    project.allConfigs().some((config) => config.get('session_config'));
  return project.registeredService(names) ?? (isComponents ? names[1] : undefined);
}
