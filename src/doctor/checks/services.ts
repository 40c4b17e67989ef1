import { didYouMean, isTypo, similarClasses } from '../../autoload/suggestions.js';
import { lineAt } from '../../changes/text-edits.js';
import { type ConfigNode, nodeAt, pathOf, textAt } from '../../frameworks/laminas/config-tree.js';
import { lineOf } from '../../php/config/config-file.js';
import { MENTION } from '../../php/facts/mentions.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { shortNameOf } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { nameOf, parametersOf } from '../../php/syntax/nodes.js';
import { classConstantOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { joinPath } from '../../project/walk.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { canonical, type Services } from '../services.js';
import type { PhpSources } from '../sources.js';
import { isOwnName } from './unknown-names.js';

const SECTIONS =
  /^(?:service_manager|controllers|controller_plugins|view_helpers|form_elements|validators|filters|input_filters|hydrators|route_manager)$/;

export function placeOf(node: ConfigNode): Pick<Diagnosis, 'file' | 'line'> {
  return { file: node.document.file, line: lineOf(node) };
}

/** Aliases, factories and templates in the config that lead to nothing, and controllers that cannot be made. */
export function checkServices(sources: PhpSources, services: Services): Diagnosis[] {
  const sections = [...(services.config.all?.keys ?? [])].filter(([name]) => SECTIONS.test(name));
  return [
    ...sections.flatMap(([section, node]) => [
      ...brokenAliases(services, section, node),
      ...unknownClasses(sources, node),
    ]),
    ...unmakeableControllers(sources, services),
    ...unregisteredDependencies(sources, services, sections),
    ...deadTemplates(sources, services),
  ];
}

function brokenAliases(services: Services, section: string, config: ConfigNode): Diagnosis[] {
  const aliases = nodeAt(config, 'aliases');
  return [...(aliases?.keys ?? [])].flatMap(([alias, node]): Diagnosis | [] => {
    const target = textAt(node);
    if (target === undefined) return [];
    const base = { code: 'broken-alias', ...placeOf(node) } as const;
    const chain = new Set([alias]);
    let next: string | undefined = target;
    for (; next !== undefined && !chain.has(next); next = textAt(aliases, next)) chain.add(next);
    if (next === alias) {
      const message = `The alias ${alias} leads back to itself: ${[...chain, alias].join(' → ')}.`;
      return { ...base, severity: 'error', message, fix: 'Point it at a service that has a factory.' };
    }
    if (services.registrationOf(section, target) !== 'missing') return [];
    return {
      ...base,
      severity: 'error',
      message: `The alias ${alias} points at ${target}, which is not registered under ${section}.`,
      fix: `${didYouMean(similarServices(services, section, target).filter((other) => other !== alias))}Correct the name, or give ${target} a factory.`,
    };
  });
}

export function similarServices(services: Services, section: string, name: string): string[] {
  const isSimilar = (other: string): boolean =>
    isTypo(canonical(other), canonical(name)) ||
    canonical(other) === canonical(name) ||
    [`${other}Controller`, other].includes(name) ||
    other === `${name}Controller` ||
    (other.includes('\\') && shortNameOf(other) === shortNameOf(name));
  return [...new Set(services.namesIn(section).filter((other) => other !== name && isSimilar(other)))].slice(0, 3);
}

/** Class names in strings, which the check of references does not see. */
function unknownClasses({ program }: PhpSources, section: ConfigNode): Diagnosis[] {
  const nodes = ['factories', 'invokables'].flatMap((key) => [...(nodeAt(section, key)?.keys.values() ?? [])]);
  return nodes.flatMap((node): Diagnosis | [] => {
    const name =
      node.value.kind === 'string' && !node.value.isClassConstant ? textAt(node)?.replace(/::\w+$/, '') : undefined;
    if (name === undefined || !isOwnName(program, name) || program.hasClass(name)) return [];
    return {
      code: 'unknown-class',
      severity: 'error',
      ...placeOf(node),
      message: `The config names ${name}, which no file declares.`,
      fix: `${didYouMean(similarClasses(program, name))}Correct the name, or create the class.`,
    };
  });
}

function unmakeableControllers(sources: PhpSources, services: Services): Diagnosis[] {
  const controllers = nodeAt(services.config.all, 'controllers');
  const invokables = nodeAt(controllers, 'invokables');
  const factories = nodeAt(controllers, 'factories');
  const entries = [
    ...[...(invokables?.keys.values() ?? []), ...(invokables?.items ?? [])].map(
      (node) => [textAt(node), node] as const,
    ),
    ...[...(factories?.keys ?? [])].filter(([, node]) =>
      /^(?:Laminas|Zend)\\.*\\InvokableFactory$/.test(textAt(node) ?? ''),
    ),
  ];
  return entries.flatMap(([name, node]) =>
    name === undefined ? [] : (missingFactory(sources, name, node, 'is registered to be made without any') ?? []),
  );
}

/** Classes of the project that a registered factory asks the container for, and that nothing there makes. */
function unregisteredDependencies(
  sources: PhpSources,
  services: Services,
  sections: [string, ConfigNode][],
): Diagnosis[] {
  const classes = sources.program.classes.own();
  const factories = sections.flatMap(([, node]) => [...(nodeAt(node, 'factories')?.keys.values() ?? [])]);
  const files = new Set(factories.flatMap((node) => classes.named(textAt(node) ?? '').map(({ file }) => file)));
  const isUnregistered = (name: string): boolean =>
    classes.named(name).length > 0 &&
    services.registrationOf('service_manager', name) === 'missing' &&
    sections.every(([section]) => !services.namesIn(section).includes(name));
  const requests = [...files].flatMap((file) => servicesAskedIn(sources.byPath.get(file)));
  return requests
    .filter(({ name }) => isUnregistered(name))
    .map(({ name, node }) => ({
      code: 'missing-factory',
      severity: 'error',
      file: fileOf(node).path,
      line: lineAt(node.tree.source, node.start),
      message: `This factory asks for ${name}, which is not registered under service_manager.`,
      fix: factoryAdvice(name),
    }));
}

/** The classes that a factory gets from its container, unless it is prepared for one to be missing. */
function servicesAskedIn(file: PhpFile | undefined): { name: string; node: Node }[] {
  if (!file || file.mentionsOf(MENTION.call('has')).length > 0 || file.root.descendants('catch_clause').length > 0)
    return [];
  const [method] = file.mentionsOf(...['__invoke', 'createService'].map(MENTION.definition));
  const container = `$${nameOf(parametersOf(method)[0])}`;
  return file.mentionsOf(MENTION.call('get')).flatMap((call) => {
    const [node] = call.field('object')?.text === container ? argumentsOf(call) : [];
    const name = node && classConstantOf(node);
    return node && name ? { name: fromSource(name), node } : [];
  });
}

function factoryAdvice(name: string): string {
  return `Give it a factory: \`modwright scaffold factory '${name}'\`.`;
}

/** Undefined if the class can be made without arguments. */
export function missingFactory(
  { program }: PhpSources,
  name: string,
  node: ConfigNode,
  circumstance: string,
): Diagnosis | undefined {
  const { members } = program.lineageOf(program.classLoadedFor(name));
  const constructor = members.map((member) => methodOf(member, '__construct')).find((method) => method !== undefined);
  const parameters = parametersOf(constructor)
    .filter((parameter) => parameter.type !== 'variadic_parameter' && !parameter.field('default_value'))
    .map((parameter) => `$${fromSource(nameOf(parameter) ?? '')}`);
  if (parameters.length === 0) return undefined;
  return {
    code: 'missing-factory',
    severity: 'error',
    ...placeOf(node),
    message: `${name} needs constructor arguments (${parameters.join(', ')}), but ${circumstance}.`,
    fix: factoryAdvice(name),
  };
}

/** Maps in files of their own have their own check. */
function deadTemplates({ program }: PhpSources, services: Services): Diagnosis[] {
  const map = nodeAt(services.config.all, 'view_manager', 'template_map');
  return [...(map?.keys ?? [])].flatMap(([name, node]): Diagnosis | [] => {
    const written = node.value.kind === 'path' ? pathOf(node) : undefined;
    const file = written === undefined ? undefined : joinPath(written);
    if (file === undefined || program.disk.exists(file) || /template_?map/.test(node.document.file)) return [];
    const actual = program.disk.spellingOf(file);
    return {
      code: actual === undefined ? 'stale-template-map' : 'letter-case',
      severity: errorIf(actual !== undefined),
      ...placeOf(node),
      message: `The template ${name} is mapped to ${file}, ${actual === undefined ? 'which does not exist' : `and the file is ${actual}`}.`,
      fix: 'Correct the path, or remove the entry.',
    };
  });
}
