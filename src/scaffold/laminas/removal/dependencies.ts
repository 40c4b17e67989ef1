import { kindOfMapNamed } from '../../../autoload/maps/scope.js';
import { lineAt } from '../../../changes/text-edits.js';
import { placeNamedBy } from '../../../frameworks/laminas/start-up.js';
import { FactsCache } from '../../../php/facts/cache.js';
import { PhpFile } from '../../../php/facts/php-file.js';
import { FileReader } from '../../../php/facts/read-files.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase, shortNameOf } from '../../../php/names.js';
import { calleeOf, callTaking, METHOD_CALL_TYPES } from '../../../php/syntax/calls.js';
import { FUNCTION_TYPES, QUOTED_TYPES } from '../../../php/syntax/node-types.js';
import { nameOf } from '../../../php/syntax/nodes.js';
import { exactTextOf, stringValueOf } from '../../../php/syntax/strings.js';
import type { Node } from '../../../php/syntax/tree.js';
import { folderOf, isInFolder } from '../../../project/walk.js';
import type { Dependency, Removal } from '../../removal/hook.js';
import { isRemoved } from '../../removal/manifest.js';
import type { Project } from '../project/project.js';
import type { Offer } from './offer.js';

const LAYOUT = 'layout/layout';
const TAKES_ROUTE = /^->(url|toroute|fromroute)$/;

/** The places that use a class, a route, a service, a helper, a template or a file of the modules. */
export function dependenciesOn(project: Project, removal: Removal, offer: Offer): Dependency[] {
  const { tree, startUp } = project;
  const essential = [startUp.configFile, offer.templates.get(LAYOUT) ?? ''].filter((file) => isRemoved(removal, file));
  if (essential.length > 0) return essential.map((file) => ({ file, line: 1, what: 'every page needs this file' }));

  const reader = new FileReader((file) => tree.readText(file, SOURCE_ENCODING), FactsCache.open(tree.root));
  const words = [...removal.modules.map(({ name }) => shortNameOf(name)), ...offer.classes, ...offer.templates.keys()];
  const needles = [...words, ...offer.routes, ...[...offer.services].map(shortNameOf), ...offer.helpers].map(foldCase);
  const isRead = (file: string): boolean =>
    /\.(php|phtml|inc)$/.test(file) && !offer.libraryFiles.has(file) && !isGenerated(project, file);
  const candidates = [...new Set([...removal.others, ...project.listenerOptions.settingsFiles()])].filter(isRead);
  return candidates.flatMap((path) => {
    const text = foldCase(tree.readText(path) ?? '');
    const needle = needles.find((one) => text.includes(one));
    if (needle === undefined) return [];
    const file = reader.read(path);
    if (file instanceof PhpFile) return dependenciesIn(project, removal, offer, file);
    const message = `This cannot be parsed, and has the word "${needle}". Check that it does not use what is removed.`;
    project.workspace.findings.push({
      code: 'manual-edit',
      file: path,
      line: lineAt(text, text.indexOf(needle)),
      message,
    });
    return [];
  });
}

/** Maps and caches follow the change by themselves. */
function isGenerated({ listenerOptions }: Project, file: string): boolean {
  const isCache = isInFolder(listenerOptions.cacheFolder() ?? 'data/cache', file);
  return isCache || kindOfMapNamed(file.slice(file.lastIndexOf('/') + 1)) !== undefined;
}

function dependenciesIn(project: Project, removal: Removal, offer: Offer, file: PhpFile): Dependency[] {
  const { path, root, facts, source } = file;
  // The migration script passes over a folder that is missing.
  const isScript = source.includes('applied_schema_files');
  const isList =
    folderOf(path) === folderOf(project.startUp.configFile) && !project.listenerOptions.settingsFiles().includes(path);
  const useOf = (node: Node): string | undefined => {
    const text = exactTextOf(node)?.replace(/^\\/, '') ?? '';
    const call = callTaking(node);
    const callee = call?.index === 0 ? (calleeOf(call.call) ?? '') : '';
    const key = keyOf(node);
    const isModule = removal.modules.some(({ name }) => name === text);
    if (isModule && (isList || nameOf(node.closest(FUNCTION_TYPES)) === 'getModuleDependencies'))
      return `lists the module ${text}`;
    if (/[\\_]/.test(text) && offer.classes.has(foldCase(text))) return `uses ${text}`;
    const isRoute = TAKES_ROUTE.test(callee) || key === 'route';
    if (isRoute && offer.routes.has(text.split('/', 1)[0] ?? '')) return `links to the route ${text}`;
    const isAliased = key !== undefined && keyOf(node.parent?.parent) === 'aliases';
    if ((callee === '->get' || isAliased) && offer.services.has(text)) return `uses the service ${text}`;
    if (offer.templates.has(text.replace(/\.phtml$/, ''))) return `uses the template ${text}`;
    const whole = node.parent?.operator === '.' && node.role === 'right' ? node.parent : node;
    const place = !isScript && text.includes('/') ? placeNamedBy(path, whole, project.startUp.constants) : undefined;
    return place !== undefined && isRemoved(removal, place) ? `uses ${place}` : undefined;
  };
  const isHelper = (call: Node): boolean =>
    call.field('object')?.text === '$this' && offer.helpers.has(nameOf(call) ?? '');
  const isTheirs = (name: string): boolean => offer.classes.has(foldCase(name));
  const isFunction = ({ text }: Node): boolean => removal.modules.some(({ name }) => text.startsWith(`\\${name}\\`));
  return [
    ...facts.references
      .filter(({ name }) => isTheirs(name))
      .map(({ start, name }) => ({ start, what: `uses ${name}` })),
    ...root.descendants([...QUOTED_TYPES, 'class_constant_access_expression']).flatMap((node) => {
      const what = useOf(node);
      return what === undefined ? [] : { start: node.start, what };
    }),
    ...root
      .descendants(METHOD_CALL_TYPES)
      .filter(isHelper)
      .map((call) => ({ start: call.start, what: `calls ${nameOf(call)}()` })),
    ...root
      .descendants('function_call_expression')
      .filter(isFunction)
      .map(({ start, children }) => ({ start, what: `calls ${children[0]?.text}()` })),
  ].map(({ start, what }) => ({ file: path, line: lineAt(source, start), what }));
}

/** The key under which a value stands in an array. */
function keyOf(value: Node | undefined): string | undefined {
  const [key, own] = value?.parent?.type === 'array_element_initializer' ? value.parent.children : [];
  return own && own === value ? (stringValueOf(key) ?? exactTextOf(key)) : undefined;
}
