import { applyEdits, replace } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import { memoize } from '../../collections.js';
import type { LocalModule } from '../../frameworks/laminas/application.js';
import type { ConfigNode } from '../../frameworks/laminas/config-tree.js';
import { ClassName, ConfigPrinter } from '../../php/config/print.js';
import { SOURCE_ENCODING, toSource } from '../../php/literals.js';
import { foldCase, namespaceOf, shortNameOf } from '../../php/names.js';
import { psr4PathOf } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { blocksOf } from '../../php/syntax/namespaces.js';
import { NAME_TYPES } from '../../php/syntax/node-types.js';
import { parsePhp } from '../../php/syntax/parser.js';
import { folderOf, isInFolder, joinPath } from '../../project/walk.js';
import { removalOf, type Repair } from '../repairs.js';
import { SECTIONS, type Services } from '../services.js';
import { ownFileAt } from '../sources.js';
import { factoryCodeOf, importsFor, obstacleIn } from './factory-code.js';

/** The factories that this run has named, in lower case. */
const plannedIn = memoize<Program, Set<string>>(() => new Set());

/** Moves a closure of the config to a factory class. Where that is not safe, the clause that says why. */
export function toFactory(
  services: Services,
  node: ConfigNode,
  keys: readonly string[],
): { name: string; repair: Repair } | string {
  const { program } = services;
  const [section = '', registry, service = ''] = keys;
  if (keys.length !== 3 || registry !== 'factories' || !SECTIONS.test(section))
    return 'it is not among the factories of a service manager';
  const file = ownFileAt(program, node.document.file);
  if (!file) return 'git ignores its file, which may hold secrets';
  const closure = file.nodeAt(node.value);
  const obstacle = obstacleIn(closure);
  if (obstacle !== undefined) return obstacle;

  const module = homeOf(services, file.path, service);
  const taken = new Set(closure.descendants(NAME_TYPES).flatMap(({ text }) => foldCase(text).split('\\')));
  const name = module && freeNameFor(program, module, service, taken);
  const path = module && name && pathFor(program, module, name);
  if (!name || !path) return 'no autoloader of a listed module would find a new class';
  plannedIn(program).add(foldCase(name));
  const repair: Repair = (repairs) => {
    const printer = new ConfigPrinter(node.document, undefined, false);
    repairs.edit(file.path, replace(closure, printer.value(new ClassName(name), undefined)));
    repairs.create(path, factoryCodeOf(program, closure, toSource(name), path));
    repairs.needsDump ||= program.loading.composer?.isInClassMap(path) === true;
    const aliases = importsFor(program, closure, '\0').map(({ alias }) => alias);
    repairs.change(() => dropImports(program.tree, file.path, aliases));
  };
  return { name, repair };
}

/** The module of the config file, or else that of the service's class, or else the first of the project. */
function homeOf({ application }: Services, file: string, service: string): LocalModule | undefined {
  const listed = [...application.listed.keys()].flatMap((name) =>
    application.localModules.filter((module) => module.name === name),
  );
  return (
    listed.find(({ folder }) => isInFolder(folder, file)) ??
    listed.find(({ name }) => service.startsWith(`${name}\\`)) ??
    listed[0]
  );
}

/** Beside the class that it makes, unless that is not the module's or the module has a place for factories. */
function freeNameFor(program: Program, module: LocalModule, service: string, taken: ReadonlySet<string>): string {
  const classes = program.classes.own();
  const isOwnClass = service.startsWith(`${module.name}\\`) && classes.hasClassesIn(namespaceOf(service));
  const shared = `${module.name}\\Factory`;
  const homes = isOwnClass ? [`${namespaceOf(service)}\\Factory`, shared] : [];
  const namespace = homes.find((home) => classes.hasClassesIn(home)) ?? (isOwnClass ? namespaceOf(service) : shared);
  const words = shortNameOf(service)
    .replace(/^[^a-z]+/i, '')
    .split(/[^a-z\d]+/i);
  const stem = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('') || 'Service';
  for (let count = 1; ; count++) {
    const name = `${namespace}\\${stem}${count > 1 ? count : ''}Factory`;
    const isTaken =
      program.hasClass(name) || plannedIn(program).has(foldCase(name)) || taken.has(foldCase(shortNameOf(name)));
    if (!isTaken) return name;
  }
}

/** Where a rule looks for the class. A class map takes it wherever the module's other classes are. */
function pathFor(program: Program, module: LocalModule, name: string): string | undefined {
  const { steps } = program.loading.intended().lookUp(name);
  const byRule = steps.find(
    ({ path, outcome }) => outcome === 'no-file' && isInFolder(module.folder, path ?? '..'),
  )?.path;
  const beside = joinPath(folderOf(module.file), psr4PathOf(name.slice(module.name.length + 1)));
  const isMapped = program.loading.composer?.isInClassMap(beside) && program.disk.spellingOf(beside) === undefined;
  return steps.some(({ declares }) => declares) ? undefined : (byRule ?? (isMapped ? beside : undefined));
}

/** Removes the imports that only the moved code used. */
function dropImports(tree: Tree, file: string, aliases: readonly string[]): void {
  const source = tree.readText(file, SOURCE_ENCODING) ?? '';
  const root = parsePhp(source);
  const words = root
    .descendants([...NAME_TYPES, 'comment'], 'namespace_use_declaration')
    .flatMap(({ text }) => text.split(/\W+/));
  const used = new Set(words.map(foldCase));
  const imports = blocksOf(root.tree).flatMap((block) => block.imports);
  const removals = imports.flatMap(({ alias, statement }) => {
    const isAlone = imports.filter((other) => other.statement.start === statement.start).length === 1;
    return isAlone && aliases.includes(alias) && !used.has(foldCase(alias)) ? removalOf(source, statement) : [];
  });
  tree.write(file, Buffer.from(applyEdits(source, removals), SOURCE_ENCODING));
}
