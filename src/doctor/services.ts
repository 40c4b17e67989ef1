import { lazy } from '../collections.js';
import { applicationOf, type LocalModule } from '../frameworks/laminas/application.js';
import { type ConfigNode, descendantsOf, nodeAt, textAt } from '../frameworks/laminas/config-tree.js';
import type { MergedConfig } from '../frameworks/laminas/merged-config.js';
import { foldCase } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import { QUOTED_TYPES } from '../php/syntax/nodes.js';
import { isInFolder } from '../project/walk.js';
import { isIncomplete, isOwnName } from './checks/unknown-names.js';
import { keysIn } from './service-keys.js';
import type { PhpSources } from './sources.js';

const REGISTRIES = ['services', 'factories', 'invokables', 'aliases'];
const SETTERS = /^->set(service|factory|alias|invokableclass)$/;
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
    const { program } = this.sources;
    const isOwn = isOwnName(program, name) || program.classes.own().named(name).length > 0;
    // The other plug-in managers make any class that exists.
    const makesAnyClass = section !== 'service_manager' && section !== 'controllers';
    if (program.hasClass(name) && (makesAnyClass || !isOwn)) return 'maybe';
    if (this.hasAbstractFactory(section) || this.allKeys().has(name) || this.registeredInCode().has(name))
      return 'maybe';
    return isOwn || !this.mayComeFromPackage(name) ? 'missing' : 'maybe';
  }

  private hasAbstractFactory(section: string): boolean {
    const factories = nodeAt(this.config.all, section, 'abstract_factories');
    const isGeneral = (node: ConfigNode): boolean => !BY_CONFIG.test(textAt(node) ?? '');
    const usesDi = [...(applicationOf(this.sources.program)?.listed.keys() ?? [])].some((name) =>
      /^(?:Laminas|Zend)\\(?:.*\\)?Di$/.test(name),
    );
    return (
      usesDi ||
      (factories !== undefined &&
        (factories.isOpen || [...factories.keys.values(), ...factories.items].some(isGeneral)))
    );
  }

  /** As array keys or in a `setFactory()` call, where the config that was read does not show them. */
  private readonly registeredInCode = lazy(() => {
    const isCoveredByConfig = (path: string): boolean =>
      this.config.files.has(path) && !this.openFiles().has(path) && !path.endsWith('Module.php');
    const isLive = (path: string): boolean =>
      !isSideFile(path) && !this.unlisted.some(({ folder }) => isInFolder(folder, path));
    const files = this.sources.files.filter(({ path }) => isLive(path) && !isCoveredByConfig(path));
    return new Set(files.flatMap((file) => keysIn(file, SETTERS)).map(({ name }) => name));
  });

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
    const { program } = this.sources;
    if (!program.loading.composer?.generated() || isIncomplete(program) || program.files.foreignPaths().length === 0)
      return true;
    const words = canonical(name)
      .split('')
      .map((letter) => letter.replace(/\W/, '\\$&'));
    const pattern = new RegExp(`["']${words.join('[-_ \\\\/]*')}["']`, 'i');
    const namesIt = (file: string): boolean =>
      pattern.test(program.disk.sourceOf(file)) &&
      (program.files
        .at(file)
        ?.root.descendants(QUOTED_TYPES)
        .some(({ text }) => pattern.test(text)) ??
        true);
    return /^(?:Laminas|Zend)\\/.test(name) || program.files.foreignPaths().some(namesIt);
  }
}

export function canonical(name: string): string {
  return foldCase(name).replace(/[-_ \\/]/g, '');
}
