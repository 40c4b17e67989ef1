import { lineAt } from '../../changes/text-edits.js';
import { lineOf } from '../../php/config/config-file.js';
import { shortNameOf } from '../../php/names.js';
import { type ConfigNode, nodeAt, pathOf, textAt } from '../../autoload/laminas/config-tree.js';
import { fromSource } from '../../php/literals.js';
import { joinPath } from '../../project/walk.js';
import { didYouMean, isTypo, similarClasses } from '../../autoload/suggestions.js';
import { requiredParametersOf, shapeOf } from '../class-shape.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { canonical, type Services } from '../services.js';
import type { PhpSources } from '../sources.js';
import { isOwnName } from './unknown-names.js';

const SECTIONS =
  /^(?:service_manager|controllers|controller_plugins|view_helpers|form_elements|validators|filters|input_filters|hydrators|route_manager)$/;
const CONTAINER_PARAMETER = /function\s+(?:__invoke|createService)\s*\([^$)]*\$(\w+)/;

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
function unknownClasses({ project }: PhpSources, section: ConfigNode): Diagnosis[] {
  const nodes = ['factories', 'invokables'].flatMap((key) => [...(nodeAt(section, key)?.keys.values() ?? [])]);
  return nodes.flatMap((node): Diagnosis | [] => {
    const name =
      node.value.kind === 'string' && !node.value.isClassConstant ? textAt(node)?.replace(/::\w+$/, '') : undefined;
    if (name === undefined || !isOwnName(project, name) || project.hasClass(name)) return [];
    return {
      code: 'unknown-class',
      severity: 'error',
      ...placeOf(node),
      message: `The config names ${name}, which no file declares.`,
      fix: `${didYouMean(similarClasses(project, name))}Correct the name, or create the class.`,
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
  const classes = sources.project.ownClasses();
  const factories = sections.flatMap(([, node]) => [...(nodeAt(node, 'factories')?.keys.values() ?? [])]);
  const files = new Set(factories.flatMap((node) => classes.named(textAt(node) ?? '').map(({ file }) => file)));
  const isUnregistered = (name: string): boolean =>
    classes.named(name).length > 0 &&
    services.registrationOf('service_manager', name) === 'missing' &&
    sections.every(([section]) => !services.namesIn(section).includes(name));
  return [...files].flatMap((file) => {
    const { source = '', facts } = sources.byPath.get(file) ?? {};
    const container = CONTAINER_PARAMETER.exec(source)?.[1];
    if (!facts || container === undefined || /->\s*has\s*\(|\bcatch\s*\(/.test(source)) return [];
    const getter = new RegExp(String.raw`\$${container}\s*->\s*get\s*\(\s*$`);
    return facts.references.flatMap((reference): Diagnosis | [] => {
      const { role, start } = reference;
      const name = fromSource(reference.name);
      if (role !== 'name' || !getter.test(source.slice(Math.max(0, start - 80), start)) || !isUnregistered(name))
        return [];
      return {
        code: 'missing-factory',
        severity: 'error',
        file,
        line: lineAt(source, start),
        message: `This factory asks for ${name}, which is not registered under service_manager.`,
        fix: factoryAdvice(name),
      };
    });
  });
}

function factoryAdvice(name: string): string {
  return `Give it a factory: \`modwright scaffold factory '${name}'\`.`;
}

/** Undefined if the class can be made without arguments. */
export function missingFactory(
  { project }: PhpSources,
  name: string,
  node: ConfigNode,
  circumstance: string,
): Diagnosis | undefined {
  const parameters = requiredParametersOf(project, shapeOf(project, name));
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
function deadTemplates({ project }: PhpSources, services: Services): Diagnosis[] {
  const map = nodeAt(services.config.all, 'view_manager', 'template_map');
  return [...(map?.keys ?? [])].flatMap(([name, node]): Diagnosis | [] => {
    const written = node.value.kind === 'path' ? pathOf(node) : undefined;
    const file = written === undefined ? undefined : joinPath(written);
    if (file === undefined || project.disk.exists(file) || /template_?map/.test(node.document.file)) return [];
    const actual = project.disk.spellingOf(file);
    return {
      code: actual === undefined ? 'stale-template-map' : 'letter-case',
      severity: errorIf(actual !== undefined),
      ...placeOf(node),
      message: `The template ${name} is mapped to ${file}, ${actual === undefined ? 'which does not exist' : `and the file is ${actual}`}.`,
      fix: 'Correct the path, or remove the entry.',
    };
  });
}
