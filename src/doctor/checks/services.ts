import { didYouMean, isOwnName, isTypo, similarClasses } from '../../autoload/missing-classes.js';
import { shellWordOf } from '../../changes/paths.js';
import { type ConfigNode, entriesAt, textAt, valuesAt } from '../../frameworks/laminas/config-tree.js';
import { placeOf } from '../../php/config/config-file.js';
import { MENTION } from '../../php/facts/mentions.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { shortNameOf } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { nameOf, parametersOf } from '../../php/syntax/nodes.js';
import { classConstantOf } from '../../php/syntax/strings.js';
import { joinPath } from '../../project/walk.js';
import { type Diagnosis, error, errorIf, type Place, placeAt } from '../diagnosis.js';
import { canonical, SECTIONS, type Services } from '../services.js';
import { ownFileAt } from '../sources.js';

/** Aliases, factories and templates in the config that lead to nothing, and controllers that cannot be made. */
export function checkServices(services: Services): Diagnosis[] {
  const sections = entriesAt(services.config.all).filter(([name]) => SECTIONS.test(name));
  return [
    ...sections.flatMap(([section]) => brokenAliases(services, section)),
    ...sections.flatMap(([, node]) => unknownClasses(services.program, node)),
    ...unmakeableControllers(services),
    ...unregisteredDependencies(services, sections),
    ...deadTemplates(services),
  ];
}

function brokenAliases(services: Services, section: string): Diagnosis[] {
  return entriesAt(services.config.all, section, 'aliases').flatMap(([alias, node]) => {
    const target = textAt(node);
    if (target === undefined) return [];
    const chain = services.aliasChainOf(section, alias);
    if (chain.at(-1) === alias) {
      const message = `The alias ${alias} leads back to itself: ${chain.join(' → ')}.`;
      return error('broken-alias', placeOf(node), { message, fix: 'Point it at a service that has a factory.' });
    }
    if (services.registrationOf(section, target) !== 'missing') return [];
    return error('broken-alias', placeOf(node), {
      message: `The alias ${alias} points at ${target}, which is not registered under ${section}.`,
      fix: `${didYouMean(similarServices(services, section, target).filter((other) => other !== alias))}Correct the name, or give ${target} a factory.`,
    });
  });
}

export function similarServices(services: Services, section: string, name: string): string[] {
  const isSimilar = (other: string): boolean =>
    isTypo(canonical(other), canonical(name)) ||
    canonical(other) === canonical(name) ||
    name === `${other}Controller` ||
    other === `${name}Controller` ||
    (other.includes('\\') && shortNameOf(other) === shortNameOf(name));
  return [...new Set(services.namesIn(section).filter((other) => other !== name && isSimilar(other)))].slice(0, 3);
}

/** Class names in strings, which the check of references does not see. */
function unknownClasses(program: Program, section: ConfigNode): Diagnosis[] {
  const entries = [...entriesAt(section, 'factories'), ...entriesAt(section, 'invokables')];
  return entries.flatMap(([, node]) => {
    const name =
      node.value.kind === 'string' && !node.value.isClassConstant ? textAt(node)?.replace(/::\w+$/, '') : undefined;
    if (name === undefined || !isOwnName(program, name) || program.hasClass(name)) return [];
    return error('unknown-class', placeOf(node), {
      message: `The config names ${name}, which no file declares.`,
      fix: `${didYouMean(similarClasses(program, name))}Correct the name, or create the class.`,
    });
  });
}

function unmakeableControllers({ program, config }: Services): Diagnosis[] {
  const isInvokable = (node: ConfigNode): boolean =>
    /^(?:Laminas|Zend)\\.*\\InvokableFactory$/.test(textAt(node) ?? '');
  const entries = [
    ...valuesAt(config.all, 'controllers', 'invokables').map((node) => [textAt(node), node] as const),
    ...entriesAt(config.all, 'controllers', 'factories').filter(([, node]) => isInvokable(node)),
  ];
  return entries.flatMap(([name, node]) =>
    name === undefined ? [] : (missingFactory(program, name, node, 'is registered to be made without any') ?? []),
  );
}

/** Classes of the project that a registered factory asks the container for, and that nothing there makes. */
function unregisteredDependencies(services: Services, sections: [string, ConfigNode][]): Diagnosis[] {
  const classes = services.program.classes.own();
  const factories = sections.flatMap(([, node]) => entriesAt(node, 'factories'));
  const files = new Set(factories.flatMap(([, node]) => classes.named(textAt(node) ?? '').map(({ file }) => file)));
  const isUnregistered = (name: string): boolean =>
    classes.named(name).length > 0 &&
    services.registrationOf('service_manager', name) === 'missing' &&
    sections.every(([section]) => !services.namesIn(section).includes(name));
  const requests = [...files].flatMap((file) => servicesAskedIn(ownFileAt(services.program, file)));
  return requests.flatMap(({ name, place }) => {
    const message = `This factory asks for ${name}, which is not registered under service_manager.`;
    return isUnregistered(name) ? error('missing-factory', place, { message, fix: factoryAdvice(name) }) : [];
  });
}

/** The classes that a factory gets from its container, unless it is prepared for one to be missing. */
function servicesAskedIn(file: PhpFile | undefined): { name: string; place: Place }[] {
  if (!file || file.mentionsOf(MENTION.call('has')).length > 0 || file.root.descendants('catch_clause').length > 0)
    return [];
  const [method] = file.mentionsOf(...['__invoke', 'createService'].map(MENTION.definition));
  const container = `$${nameOf(parametersOf(method)[0])}`;
  return file.mentionsOf(MENTION.call('get')).flatMap((call) => {
    const [node] = call.field('object')?.text === container ? argumentsOf(call) : [];
    const name = node && classConstantOf(node);
    return node && name ? { name: fromSource(name), place: placeAt(file, node.start) } : [];
  });
}

function factoryAdvice(name: string): string {
  return `Give it a factory: \`modwright scaffold factory ${shellWordOf(name)}\`.`;
}

/** Undefined if the class can be made without arguments. */
export function missingFactory(
  program: Program,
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
  return error('missing-factory', placeOf(node), {
    message: `${name} needs constructor arguments (${parameters.join(', ')}), but ${circumstance}.`,
    fix: factoryAdvice(name),
  });
}

/** Maps in files of their own have their own check. */
function deadTemplates({ program, config }: Services): Diagnosis[] {
  return entriesAt(config.all, 'view_manager', 'template_map').flatMap(([name, node]) => {
    const file = node.value.kind === 'path' ? joinPath(node.value.value) : undefined;
    if (file === undefined || program.disk.exists(file) || /template_?map/.test(node.document.file)) return [];
    const actual = program.disk.spellingOf(file);
    return errorIf(actual !== undefined, actual === undefined ? 'stale-template-map' : 'letter-case', placeOf(node), {
      message: `The template ${name} is mapped to ${file}, ${actual === undefined ? 'which does not exist' : `and the file is ${actual}`}.`,
      fix: 'Correct the path, or remove the entry.',
    });
  });
}
