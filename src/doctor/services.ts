import { hasAllPackages, isOwnName } from '../autoload/missing-classes.js';
import { lazy } from '../collections.js';
import type { Application } from '../frameworks/laminas/application.js';
import { descendantsOf, entriesAt, nodeAt, textAt, valuesAt } from '../frameworks/laminas/config-tree.js';
import { mergeConfig, type MergedConfig } from '../frameworks/laminas/module-manager.js';
import type { PhpFile } from '../php/facts/php-file.js';
import { fromSource } from '../php/literals.js';
import { foldCase } from '../php/names.js';
import { isSideFile } from '../php/php-files.js';
import type { Program } from '../php/program/program.js';
import { calleeOf, callTaking } from '../php/syntax/calls.js';
import { QUOTED_TYPES } from '../php/syntax/node-types.js';
import { exactTextOf } from '../php/syntax/strings.js';
import type { Node } from '../php/syntax/tree.js';
import { assignmentTo } from '../php/syntax/variables.js';
import { isInFolder } from '../project/walk.js';

/** The parts of the config that set up a service manager. */
export const SECTIONS =
  /^(?:service_manager|controllers|controller_plugins|view_helpers|form_elements|validators|filters|input_filters|hydrators|route_manager)$/;
const REGISTRIES = ['services', 'factories', 'invokables', 'aliases'];
const NAMING_TYPES = [...QUOTED_TYPES, 'class_constant_access_expression'];
const SETTERS = /^->set(service|factory|alias|invokableclass)$/;
/** Abstract factories of the framework that make only services which the config names. */
const BY_CONFIG = /^(?:Laminas|Zend)\\(?!Di\\)(?!.*(?:Reflection|Lazy|Di[A-Z]))/;

/** Tells what an application's service managers can make. */
export class Services {
  readonly config: MergedConfig;

  /** The keys in the config that are outside its registries. */
  private readonly otherKeys = lazy(() => {
    const paths = descendantsOf(this.config.all ? [this.config.all] : []).map(({ keys }) => keys);
    return new Set(paths.filter((keys) => !REGISTRIES.includes(keys.at(-2) ?? '')).map((keys) => keys.at(-1)));
  });

  constructor(
    readonly program: Program,
    readonly application: Application,
  ) {
    this.config = mergeConfig(program, application);
  }

  /** The names in a section such as `controllers`. */
  namesIn(section: string): string[] {
    const names = REGISTRIES.flatMap((key) => entriesAt(this.config.all, section, key).map(([name]) => name));
    return [...names, ...valuesAt(this.config.all, section, 'invokables').flatMap((node) => textAt(node) ?? [])];
  }

  /** A name, then those that its aliases lead to. A circle ends with the first name that comes again. */
  aliasChainOf(section: string, name: string, before: string[] = []): string[] {
    const next = before.includes(name) ? undefined : textAt(this.config.all, section, 'aliases', name);
    return next === undefined ? [...before, name] : this.aliasChainOf(section, next, [...before, name]);
  }

  registrationOf(section: string, name: string): 'registered' | 'maybe' | 'missing' {
    const names = this.namesIn(section);
    if (names.includes(name)) return 'registered';
    // Version 2 of the service manager takes such spellings for the same.
    if (names.some((other) => canonical(other) === canonical(name))) return 'maybe';
    const { program } = this;
    const isOwn = isOwnName(program, name) || program.classes.own().named(name).length > 0;
    // The other plug-in managers make any class that exists.
    const makesAnyClass = section !== 'service_manager' && section !== 'controllers';
    if (program.hasClass(name) && (makesAnyClass || !isOwn)) return 'maybe';
    if (this.hasAbstractFactory(section) || this.otherKeys().has(name) || this.registeredInCode().has(name))
      return 'maybe';
    return isOwn || !this.mayComeFromPackage(name) ? 'missing' : 'maybe';
  }

  private hasAbstractFactory(section: string): boolean {
    const factories = nodeAt(this.config.all, section, 'abstract_factories');
    const usesDi = [...this.application.listed.keys()].some((name) => /^(?:Laminas|Zend)\\(?:.*\\)?Di$/.test(name));
    return usesDi || factories?.isOpen || valuesAt(factories).some((node) => !BY_CONFIG.test(textAt(node) ?? ''));
  }

  /** As array keys or in a `setFactory()` call, where the config that was read does not show them. */
  private readonly registeredInCode = lazy(() => {
    const { localModules, listed, isListOpen } = this.application;
    const unlisted = localModules.filter(
      ({ name }) => !isListOpen && !listed.has(name) && !listed.has(`${name}\\Module`),
    );
    // An open part this near the top could hide a whole section or registry.
    const openParts = descendantsOf(this.config.cached).filter(({ node, keys }) => node.isOpen && keys.length < 3);
    const openFiles = new Set(openParts.map(({ node }) => node.document.file));
    const isCoveredByConfig = (path: string): boolean =>
      this.config.files.has(path) && !openFiles.has(path) && !path.endsWith('Module.php');
    const isLive = (path: string): boolean =>
      !isSideFile(path) && !unlisted.some(({ folder }) => isInFolder(folder, path));
    const files = this.program.files.own.filter(({ path }) => isLive(path) && !isCoveredByConfig(path));
    return new Set(files.flatMap((file) => keysIn(file, SETTERS)).map(({ name }) => name));
  });

  private mayComeFromPackage(name: string): boolean {
    const { files, disk } = this.program;
    if (!hasAllPackages(this.program) || files.foreignPaths().length === 0) return true;
    const letters = canonical(name).split('');
    const spellings = letters.map((letter) => letter.replace(/\W/, '\\$&')).join('[-_ \\\\/]*');
    const pattern = new RegExp(`["']${spellings}["']`, 'i');
    const namesIt = (file: string): boolean => {
      const strings = pattern.test(disk.sourceOf(file)) ? files.at(file)?.root.descendants(QUOTED_TYPES) : [];
      return strings?.some(({ text }) => pattern.test(text)) ?? true;
    };
    return /^(?:Laminas|Zend)\\/.test(name) || files.foreignPaths().some(namesIt);
  }
}

export function canonical(name: string): string {
  return foldCase(name).replace(/[-_ \\/]/g, '');
}

/** Whether an expression is the key of an array's entry, or of an item that is assigned. */
export function isArrayKey(node: Node | undefined): boolean {
  const parent = node?.parent;
  if (parent?.type === 'array_element_initializer') return parent.children.length === 2 && parent.children[0] === node;
  return parent?.type === 'subscript_expression' && parent.children[1] === node && assignmentTo(parent) !== undefined;
}

/**
 * The strings and `::class` constants under which a file may register a service, with their names.
 * @param setters Methods that take such a name first, as `calleeOf` spells them.
 */
export function keysIn({ root }: PhpFile, setters: RegExp): { node: Node; name: string }[] {
  return root.descendants(NAMING_TYPES).flatMap((node) => {
    const taking = callTaking(node);
    const isKey = taking ? taking.index === 0 && setters.test(calleeOf(taking.call) ?? '') : isArrayKey(node);
    const name = isKey ? exactTextOf(node) : undefined;
    return name === undefined ? [] : { node, name: fromSource(name).replace(/^\\/, '') };
  });
}
