import { MENTION } from '../../php/facts/mentions.js';
import { isUnconditional, pathPatternOf } from '../../php/facts/paths.js';
import { fileOf } from '../../php/facts/php-file.js';
import { UNKNOWN_PART } from '../../php/patterns.js';
import { methodOf } from '../../php/program/classes.js';
import type { ProgramParts } from '../../php/program/knowledge.js';
import type { OwnLoader } from '../../php/program/loading/own-loaders.js';
import { psr0PathOf } from '../../php/program/loading/step.js';
import { argumentsOf, calleeOf } from '../../php/syntax/calls.js';
import { classNamedBy } from '../../php/syntax/namespaces.js';
import { wordOf } from '../../php/syntax/nodes.js';
import { stringValueOf } from '../../php/syntax/strings.js';
import type { Node } from '../../php/syntax/tree.js';
import { occurrencesOf } from '../../php/syntax/variables.js';

const LOADER = 'Zend_Loader_StandardAutoloader';

/**
 * `Zend_Loader_StandardAutoloader` looks in the folder of a prefix or a namespace, and then perhaps on the include path.
 * It tests for each file. Where its set-up is not written out in one place, it is left to count as unknown.
 */
export function readStandardLoaders(program: ProgramParts): OwnLoader[] {
  const { files, classes, includes, disk } = program;
  const key = MENTION.call(LOADER);
  const creations = files.mentioning(key).flatMap((file) => (files.isOwn(file.path) ? file.mentionsOf(key) : []));
  const member = creations.length > 0 ? classes.find(LOADER) : undefined;
  const definition = member && methodOf(member, 'loadClass');
  return creations.flatMap((creation): OwnLoader | [] => {
    const variable = creation.parent?.type === 'assignment_expression' ? creation.parent.field('left') : undefined;
    const uses = variable?.type === 'variable_name' ? occurrencesOf(variable).filter((each) => each !== variable) : [];
    const calls = uses.flatMap(({ role, parent }) => (role === 'object' && parent ? parent : []));
    const register = calls.find((call) => calleeOf(call) === '->register');
    if (!register || classNamedBy(creation.children[0]) !== LOADER) return [];

    const options = new Map(pairsIn(argumentsOf(creation)[0]));
    const given = calls.filter((call) => /^->register(prefix|namespace)$/.test(calleeOf(call) ?? '')).map(argumentsOf);
    const folders = [
      ...['prefixes', 'namespaces'].flatMap((option) => pairsIn(options.get(option))),
      ...given.map(([prefix, folder]) => [stringValueOf(prefix), folder] as const),
    ];
    const fallbacks = calls.filter((call) => calleeOf(call) === '->setfallbackautoloader');
    const hasFallback = wordOf(fallbacks.map(argumentsOf).at(-1)?.[0] ?? options.get('fallback_autoloader')) === 'true';
    const find = (name: string): string | undefined => {
      const [prefix = '', folder] = folders.find(([start]) => start === undefined || name.startsWith(start)) ?? [];
      const end = pathPatternOf(folder).text.split(UNKNOWN_PART).at(-1) ?? '';
      const rest = psr0PathOf(name.slice(prefix.length).replace(/^[_\\]/, ''));
      const [inFolder, other] = folder ? includes.filesEndingIn(`${end.replace(/\/$/, '')}/${rest}`) : [];
      if (inFolder !== undefined) return other === undefined && prefix !== '' ? inFolder : UNKNOWN_PART;
      const onPath = hasFallback ? includes.onIncludePath(psr0PathOf(name)) : undefined;
      return onPath !== undefined && disk.exists(onPath) ? onPath : undefined;
    };
    const isSure = isUnconditional(register) && register.parent?.type === 'expression_statement';
    const activations = isSure && register.parent ? [register.parent] : [];
    return {
      file: fileOf(register),
      registration: register,
      definition,
      find,
      activations,
      hasOtherActivations: !isSure,
    };
  });
}

function pairsIn(array: Node | undefined): (readonly [string | undefined, Node | undefined])[] {
  const items = array?.type === 'array_creation_expression' ? array.children : [];
  return items.map(({ children: [key, value] }) => [stringValueOf(key), value]);
}
