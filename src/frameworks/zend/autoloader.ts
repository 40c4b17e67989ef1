import type { ClassReference } from '../../php/facts/facts.js';
import { MENTION } from '../../php/facts/mentions.js';
import { isUnconditional } from '../../php/facts/paths.js';
import { fileOf, type PhpFile } from '../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { methodOf } from '../../php/program/classes.js';
import type { Source } from '../../php/program/flow/sources.js';
import type { ProgramParts } from '../../php/program/knowledge.js';
import type { OwnLoader } from '../../php/program/loading/own-loaders.js';
import { psr0PathOf } from '../../php/program/loading/step.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../php/syntax/node-types.js';
import { wordOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';

const AUTOLOADER = 'Zend_Loader_Autoloader';
const APPLICATION = 'Zend_Application';
const BUILT_IN_PREFIXES = ['Zend_', 'ZendX_'];
/** These hand it further loaders, whose rules come from options and from the layout of modules. */
const ADDING_CLASSES = [APPLICATION, 'Zend_Loader_Autoloader_Resource', 'Zend_Application_Module_Autoloader'];
const ADDING_METHODS = ['pushAutoloader', 'unshiftAutoloader'];
const UPSETTING_METHODS = ['setDefaultAutoloader', 'unregisterNamespace', 'setZfPath'];
const PREFIX_SETTING = /^[ \t]*autoloaderNamespaces(?:\[\]|\.\w+)[ \t]*=[ \t]*["']?([\w\\]+)/gim;

/**
 * `Zend_Loader_Autoloader` registers itself when it is first asked for. It includes the PSR-0 path of each name that
 * starts with a registered prefix, from the include path, without testing for the file.
 */
export function readLoaders(program: ProgramParts): OwnLoader[] {
  const { classes, files, flow, includes } = program;
  const isAboutLoading = ({ name }: ClassReference): boolean => /^Zend[_\\](Loader|Application)/i.test(name);
  const concerned = files.own.filter(({ facts }) => facts.references.some(isAboutLoading));
  const loader = concerned.length > 0 ? classes.find(AUTOLOADER) : undefined;
  if (!loader) return [];
  const isUser = ({ path, facts }: PhpFile): boolean =>
    files.isOwn(path) && !files.isTest(path) && !facts.classes.some(({ name }) => /^Zend[_\\]/.test(name));
  const callsOf = (method: string): Node[] =>
    files
      .mentioning(MENTION.call(method))
      .flatMap((file) => (isUser(file) ? file.mentionsOf(MENTION.call(method)) : []));
  const creationsOf = (name: string, among = concerned.filter(isUser)): Node[] =>
    among.flatMap((file) =>
      file.facts.references
        .filter((reference) => isAboutLoading(reference) && ['new', 'static', 'extends'].includes(reference.role))
        .filter((reference) => classes.all(name).some((member) => member === classes.find(reference.name)))
        .flatMap((reference) => file.nodeAt(reference).parent ?? []),
    );
  const starts = [
    ...creationsOf(AUTOLOADER, concerned).filter((call) => calleeOf(call) === '::getinstance'),
    ...creationsOf(APPLICATION, concerned).filter(({ type }) => type === 'object_creation_expression'),
  ];
  const [registration] = files.isOwn(loader.file.path)
    ? loader.file.facts.autoloaders.map((span) => loader.file.nodeAt(span))
    : starts;
  if (!registration) return [];

  const isUpset = UPSETTING_METHODS.some((method) => callsOf(method).length > 0);
  const mayFindMore =
    [...ADDING_METHODS.flatMap(callsOf), ...ADDING_CLASSES.flatMap((name) => creationsOf(name))].length > 0;
  const pathOf = (name: string): string => includes.onIncludePath(psr0PathOf(name));
  const loaderAt = (node: Node, calls: Node[], prefixes: string[], otherwise?: string): OwnLoader => ({
    file: fileOf(node),
    registration: node,
    definition: methodOf(loader, 'autoload'),
    find: isUpset
      ? undefined
      : (name) => (prefixes.some((prefix) => name.startsWith(prefix)) ? pathOf(name) : otherwise),
    activations: calls.flatMap(sureStatementOf),
    hasOtherActivations: true,
  });
  const added = callsOf('registerNamespace').filter((call) =>
    flow.members.targetsOf(call).definitions.some((method) => fileOf(method) === loader.file),
  );
  const fallbacks = callsOf('setFallbackAutoloader').filter((call) => wordOf(argumentsOf(call)[0]) !== 'false');
  const givenTo = (call: Node): Source[] =>
    argumentsOf(call)
      .flatMap((argument) => [...flow.sourcesOf(argument)])
      .filter(({ kind }) => kind !== 'outside');
  const isExact = ({ kind, text }: Source): boolean => kind === 'text' && !text.includes(UNKNOWN_PART);
  const isSurelyAdded = (call: Node): boolean =>
    argumentsOf(call)[0]?.is([...QUOTED_TYPES, 'array_creation_expression']) === true;
  const prefixesOf = (call: Node): string[] => givenTo(call).flatMap((given) => (isExact(given) ? given.text : []));
  const hasUnknownPrefix = !added.flatMap(givenTo).every(isExact);
  const configured = creationsOf(APPLICATION).length > 0 ? configuredPrefixes(program) : [];
  return [
    loaderAt(registration, starts, BUILT_IN_PREFIXES, mayFindMore || hasUnknownPrefix ? UNKNOWN_PART : undefined),
    ...added.map((call) => loaderAt(call, isSurelyAdded(call) ? [call] : [], prefixesOf(call))),
    ...fallbacks.map((call) => loaderAt(call, wordOf(argumentsOf(call)[0]) === 'true' ? [call] : [], [''])),
    ...(configured.length > 0 ? [loaderAt(registration, [], configured)] : []),
  ];
}

/** The top-level statement that is sure to make a call, perhaps at the start of a chain. */
function sureStatementOf(call: Node): Node[] {
  let chain = call;
  while (chain.role === 'object' && chain.parent) chain = chain.parent;
  const statement = chain.closest('expression_statement');
  return statement && isUnconditional(chain) ? [statement] : [];
}

function configuredPrefixes({ files, disk }: ProgramParts): string[] {
  const settings = files.listing().own.filter((file) => file.endsWith('.ini'));
  return settings.flatMap((file) => [...disk.sourceOf(file).matchAll(PREFIX_SETTING)].map(([, prefix = '']) => prefix));
}
