import { ModwrightError } from '../../../errors.js';
import { type ConfigEntry, entriesOf, stringOf } from '../../../php/config/values.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { classNamedBy } from '../../../php/syntax/namespaces.js';
import { nameOf } from '../../../php/syntax/nodes.js';
import { tryToParse } from '../../../php/syntax/parser.js';
import type { Node } from '../../../php/syntax/tree.js';
import { fileOfClass } from './modules.js';
import type { Project } from './project.js';

const DEFAULT_CONNECTION = 'doctrine.connection.orm_default';
const PACKAGES = /^doctrine\/(orm|dbal|doctrine-orm-module)$/;
const CONNECTION_CLASS = /^Doctrine\\(DBAL\\Connection|ORM\\EntityManager(Interface)?)$/;

/** The service that gives Doctrine's connection or its entity manager. Undefined if the application has no Doctrine. */
export async function askDoctrineService(project: Project): Promise<string | undefined> {
  const { questions } = project.workspace;
  const services = doctrineServicesOf(project);
  if (services.includes(DEFAULT_CONNECTION)) return DEFAULT_CONNECTION;
  const [first, second] = services;
  if (first !== undefined && second === undefined) return first;
  const nextStep =
    'Run the command on a terminal, which asks for the service. Or give the address of the same database with `modwright scaffold config db`.';
  if (first !== undefined) {
    const choices = services.map((value) => ({ name: value, value }));
    const problem = `Doctrine has several connections here: ${services.join(', ')}.`;
    return questions.choice("Which of Doctrine's connections holds the tables?", choices, [problem, nextStep]);
  }
  const required = [...project.platform.required.keys()].find((name) => PACKAGES.test(name));
  if (required === undefined) return undefined;
  return questions.text({
    message: "The service that gives Doctrine's connection or entity manager",
    given: undefined,
    parse: (answer) => {
      if (answer !== '') return answer.replace(/^\\/, '');
      throw new ModwrightError('usage', 'The name is empty.', `Give one such as ${DEFAULT_CONNECTION}.`);
    },
    missing: [`composer.json requires ${required}, but no config shows where its connection comes from.`, nextStep],
  });
}

/** Connections, or else entity managers. */
export function doctrineServicesOf(project: Project): string[] {
  const samples = project.listenerOptions.settingsFiles().filter((file) => file.endsWith('.dist'));
  const configs = [...project.allConfigs(), ...samples.map((file) => project.config(file))];
  const factories = project.serviceSections().flatMap(({ config, keys }) => {
    const found = config.find(...keys, 'factories');
    if (found.status !== 'found') return [];
    return entriesOf(found.value).flatMap((entry) => {
      const name = stringOf(entry.key);
      return name === undefined ? [] : { name, entry, root: found.document.root };
    });
  });
  const own = factories.filter(({ name, entry, root }) => {
    return CONNECTION_CLASS.test(name) || opensConnection(codeOfFactory(project, entry, root));
  });
  const ownConnections = own.filter(({ name }) => !/entity_?manager/i.test(name));
  const ownServices = (ownConnections.length > 0 ? ownConnections : own).map(({ name }) => name);

  const configured = configs
    .flatMap((config) => entriesOf(config.get('doctrine', 'connection')))
    .flatMap(({ key }) => stringOf(key) ?? [])
    .filter((name) => !name.startsWith('odm_'))
    .map((name) => `doctrine.connection.${name}`);
  const hasModule = project.listedModules().includes('DoctrineORMModule');
  if (hasModule) return configured.length > 0 ? [...new Set(configured)] : [DEFAULT_CONNECTION];
  // Without Doctrine's module, only a factory makes a service of such a config.
  const registered = configured.filter((name) => factories.some((factory) => factory.name === name));
  return [...new Set([registered, ownServices, configured].find((names) => names.length > 0))];
}

function codeOfFactory(project: Project, { value }: ConfigEntry, root: Node): Node | undefined {
  if (value.kind === 'closure') return root.tree.nodeAt(value);
  const className = stringOf(value) ?? '';
  const module = project.modules().find(({ name }) => className.startsWith(`${name}\\`));
  const source = module && project.tree.readText(fileOfClass(module, className), SOURCE_ENCODING);
  return source?.includes('Doctrine') ? tryToParse(source) : undefined;
}

function opensConnection(code: Node | undefined): boolean {
  const calls = code?.descendants(['scoped_call_expression', 'object_creation_expression']) ?? [];
  return calls.some((call) =>
    /^Doctrine\\(DBAL\\DriverManager::getConnection|ORM\\EntityManager::(create|new))$/.test(
      `${classNamedBy(call.children[0])}::${nameOf(call) ?? 'new'}`,
    ),
  );
}
