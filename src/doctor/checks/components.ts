import type { Application } from '../../frameworks/laminas/application.js';
import { nodeAt } from '../../frameworks/laminas/config-tree.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import type { Services } from '../services.js';
import type { PhpSources } from '../sources.js';
import { placeOf } from './services.js';

/** From version 3 of the MVC, each of these sections of the config is read by a module of its own. */
const READERS: Record<string, string> = {
  router: 'Router',
  form_elements: 'Form',
  input_filters: 'InputFilter',
  validators: 'Validator',
  filters: 'Filter',
  hydrators: 'Hydrator',
};

/** Installed components that the config counts on, and the module list lacks. */
export function checkComponents(sources: PhpSources, application: Application, services: Services): Diagnosis[] {
  const { program } = sources;
  const loaders = program.loading.actual();
  const vendor = ['Laminas', 'Zend'].find(
    (name) => loaders.loads(`${name}\\Mvc\\Application`) && !loaders.loads(`${name}\\Mvc\\Router\\RouteMatch`),
  );
  const list = nodeAt(application.config, 'modules');
  if (vendor === undefined || !list || application.isListOpen) return [];
  const listed = new Set(
    [...application.listed.keys()].map((name) => /^(?:Laminas|Zend)\\(\w+)(?:\\Module)?$/.exec(name)?.[1]),
  );
  return Object.entries(READERS).flatMap(([section, component]): Diagnosis | [] => {
    const module = `${vendor}\\${component}`;
    const node = nodeAt(services.config.all, section);
    const isOwn = node !== undefined && sources.byPath.has(node.document.file) && node.keys.size > 0;
    const isSetUpInCode = ['', '\\Module', '\\ConfigProvider'].some(
      (tail) => sources.usesOf(module + tail, list.document.file).length > 0,
    );
    if (!isOwn || listed.has(component) || isSetUpInCode || !loaders.loads(`${module}\\Module`)) return [];
    const isFatal = section === 'router' && !services.namesIn('service_manager').includes('Router');
    return {
      code: 'module-not-listed',
      severity: errorIf(isFatal),
      ...placeOf(node),
      message: `${module} reads the ${section} section, and is not in the module list${isFatal ? ', so no request finds the Router service' : ''}.`,
      fix: `Add '${module}' to the top of the list in ${list.document.file}.`,
    };
  });
}
