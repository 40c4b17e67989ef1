import type { LocalModule } from '../autoload/laminas/application.js';
import { type ConfigNode, descendantsOf, nodeAt, textAt } from '../autoload/laminas/config-tree.js';
import type { MergedConfig } from '../autoload/laminas/merged-config.js';
import { lazy } from '../collections.js';
import { fromSource, toSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { isInFolder } from '../project/walk.js';
import { isIncomplete, isOwnName } from './checks/unknown-names.js';
import { isSideFile, type PhpSources } from './sources.js';

const REGISTRIES = ['services', 'factories', 'invokables', 'aliases'];
/** Abstract factories of the framework that make only services which the config names. */
const BY_CONFIG = /^(?:Laminas|Zend)\\(?!Di\\)(?!.*(?:Reflection|Lazy|Di[A-Z]))/;

/** `similar`: registered in a spelling that only version 2 of the service manager takes for the same. */
export type Registration = 'registered' | 'similar' | 'maybe' | 'missing';

/** Tells what an application's service managers can make. */
export class Services {
  private readonly allKeys = lazy(
    () =>
      new Set(
        [...(this.config.all ? descendantsOf(this.config.all) : [])].flatMap(([, keys]) =>
          REGISTRIES.includes(keys.at(-2) ?? '') ? [] : (keys.at(-1) ?? []),
        ),
      ),
  );

  constructor(
    private readonly sources: PhpSources,
    readonly config: MergedConfig,
    private readonly unlisted: readonly LocalModule[],
  ) {}

  /** The names in a section such as `controllers`. */
  namesIn(section: string): string[] {
    const invokables = nodeAt(this.config.all, section, 'invokables');
    const classes = [...(invokables?.keys.values() ?? []), ...(invokables?.items ?? [])].flatMap(
      (node) => textAt(node) ?? [],
    );
    return [
      ...REGISTRIES.flatMap((key) => [...(nodeAt(this.config.all, section, key)?.keys.keys() ?? [])]),
      ...classes,
    ];
  }

  /** The class that a controller's name leads to through aliases and invokables. */
  classOf(section: string, name: string): string {
    let current = name;
    for (const seen = new Set<string>(); !seen.has(current);) {
      seen.add(current);
      current = textAt(this.config.all, section, 'aliases', current) ?? current;
    }
    return textAt(this.config.all, section, 'invokables', current) ?? current;
  }

  registrationOf(section: string, name: string): Registration {
    const names = this.namesIn(section);
    if (names.includes(name)) return 'registered';
    if (names.some((other) => canonical(other) === canonical(name))) return 'similar';
    const { project } = this.sources;
    const isOwn = isOwnName(project, name) || project.ownClasses().named(name).length > 0;
    // The other plug-in managers make any class that exists.
    const makesAnyClass = section !== 'service_manager' && section !== 'controllers';
    if (project.hasClass(name) && (makesAnyClass || !isOwn)) return 'maybe';
    if (this.hasAbstractFactory(section) || this.allKeys().has(name) || this.isRegisteredInCode(name)) return 'maybe';
    return isOwn || !this.mayComeFromPackage(name) ? 'missing' : 'maybe';
  }

  private hasAbstractFactory(section: string): boolean {
    const factories = nodeAt(this.config.all, section, 'abstract_factories');
    const isGeneral = (node: ConfigNode): boolean => !BY_CONFIG.test(textAt(node) ?? '');
    const usesDi = [...(this.sources.project.application?.listed.keys() ?? [])].some((name) =>
      /^(?:Laminas|Zend)\\(?:.*\\)?Di$/.test(name),
    );
    return (
      usesDi ||
      (factories !== undefined &&
        (factories.isOpen || [...factories.keys.values(), ...factories.items].some(isGeneral)))
    );
  }

  /** As an array key or in a `setFactory()` call, where the config that was read does not show it. */
  private isRegisteredInCode(name: string): boolean {
    const isRegistering = (source: string, start: number, end: number): boolean =>
      /^(?:["']|\s*::\s*class)\s*(?:=>|\]\s*=[^=])/.test(source.slice(end, end + 80)) ||
      /set(?:Service|Factory|Alias|InvokableClass)\s*\(\s*["']?\\*$/.test(source.slice(Math.max(0, start - 60), start));
    const files = new Set(this.sources.usesOf(name, '').map(({ file }) => file));
    const spellings = [toSource(name), toSource(name).replaceAll('\\', '\\\\')];
    return this.sources.files.some(({ path, source, facts }) => {
      if (isSideFile(path) || this.unlisted.some(({ folder }) => isInFolder(folder, path))) return false;
      if (this.config.files.has(path) && !this.openFiles().has(path) && !path.endsWith('Module.php')) return false;
      const references = files.has(path)
        ? facts.references.filter((reference) => fromSource(reference.name) === name)
        : [];
      const strings = spellings.flatMap((text) =>
        [...occurrences(source, text)].map((start) => ({ start, end: start + text.length })),
      );
      return [...references, ...strings].some(({ start, end }) => isRegistering(source, start, end));
    });
  }

  /** Files with a part that could hide a whole section or registry. */
  private readonly openFiles = lazy(
    () =>
      new Set(
        this.config.cached.flatMap((part) =>
          [...descendantsOf(part)].flatMap(([node, keys]) =>
            node.isOpen && keys.length < 3 ? node.document.file : [],
          ),
        ),
      ),
  );

  private mayComeFromPackage(name: string): boolean {
    const { project } = this.sources;
    if (!project.composer?.generated || isIncomplete(project) || project.foreignFiles().length === 0) return true;
    const words = canonical(name)
      .split('')
      .map((letter) => letter.replace(/\W/, '\\$&'));
    const pattern = new RegExp(`["']${words.join('[-_ \\\\/]*')}["']`, 'i');
    return (
      /^(?:Laminas|Zend)\\/.test(name) ||
      project.foreignFiles().some((file) => pattern.test(project.disk.sourceOf(file)))
    );
  }
}

export function canonical(name: string): string {
  return foldCase(name).replace(/[-_ \\/]/g, '');
}

function* occurrences(source: string, text: string): Generator<number> {
  for (let index = source.indexOf(text); index !== -1 && text !== ''; index = source.indexOf(text, index + 1))
    yield index;
}
