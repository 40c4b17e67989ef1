import { namespaceOf, quotePhp, shortNameOf } from '../../../php/names.js';
import { isFolder } from '../project/folders.js';
import { classIn, fileOfClass, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { writeClass } from '../source/writer.js';

/** A variable that a factory fills before it calls the constructor. */
export interface Lookup {
  variable: string;
  /** For the `@var` comment, with class names in full. */
  type: string | undefined;
  /** PHP that uses `$container`. */
  expression: string;
}

/** A class name gives `X::class`; any other name stays a string. */
export function serviceKey(name: string, isClass: boolean): string {
  return isClass ? `\\${name}::class` : quotePhp(name);
}

/** @param type With a leading backslash. It is also the service's name, unless `service` is given. */
export function serviceLookup(variable: string, type: string, service: string = `${type}::class`): Lookup {
  return { variable, type, expression: `$container->get(${service})` };
}

/** Beside the class, unless the module keeps its factories in a folder of their own. */
function factoryNameFor({ tree }: Project, module: Module, subject: string): string {
  const name = `${shortNameOf(subject)}Factory`;
  if (!subject.startsWith(`${module.name}\\`)) return classIn(module, 'Factory', name);
  const namespaces = [`${namespaceOf(subject)}\\Factory`, classIn(module, 'Factory')];
  const existing = namespaces.find((namespace) => isFolder(tree, fileOfClass(module, namespace).replace(/\.php$/, '')));
  const beside = `${subject}Factory`;
  return existing === undefined || tree.exists(fileOfClass(module, beside)) ? beside : `${existing}\\${name}`;
}

/** Writes the factory of a class and returns its name. */
export async function writeFactory(
  project: Project,
  module: Module,
  section: string,
  subject: string,
  lookups: readonly Lookup[],
  parameters: readonly string[] = lookups.map(({ variable }) => `$${variable}`),
): Promise<string> {
  const usesContainer = [...lookups.map(({ expression }) => expression), ...parameters].some((code) =>
    /\$container\b/.test(code),
  );
  // In version 2 the factory of a plugin gets the plugin manager, and the services are behind that.
  const isIndirect = project.platform.generation === 2 && section !== 'service_manager' && usesContainer;
  const unwrap: Lookup = { variable: 'container', type: undefined, expression: '$plugins->getServiceLocator()' };
  const factory = factoryNameFor(project, module, subject);
  await writeClass(project, module, 'factory/Factory.php', factory, {
    subject: `\\${subject}`,
    containerName: isIndirect ? 'plugins' : 'container',
    lookups: isIndirect ? [unwrap, ...lookups] : lookups,
    parameters,
  });
  return factory;
}
