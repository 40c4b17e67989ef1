import { memoize } from '../../collections.js';
import { shortNameOf } from '../../php/names.js';
import { methodOf } from '../../php/program/classes.js';
import type { Program } from '../../php/program/program.js';
import { argumentsOf } from '../../php/syntax/calls.js';
import { parametersOf, wordOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { lineOf } from '../lineage.js';
import { argumentFor, isKindOf, ownCalls, receiversOf, settingsFilesOf } from '../usage.js';

/** What the naming strategy makes of class names. */
export interface Naming {
  table: (className: string) => string;
  /** For the name of a join table or of one of its columns. */
  fold: (name: string) => string;
  id: string;
}

/** A clause that says why the strategy is not known. A custom one may use a class's name for any column. */
export interface UnknownNaming {
  cause: string;
  isCustom: boolean;
}

const DEFAULT: Naming = { table: shortNameOf, fold: (name) => name.toLowerCase(), id: 'id' };
const UNDERSCORE = 'Doctrine\\ORM\\Mapping\\UnderscoreNamingStrategy';
const SET_UP = /^Doctrine\\ORM\\(Configuration|ORMSetup|Tools\\Setup)$/i;
const FACTORIES = ['Attribute', 'Annotation', 'XML', 'YAML']
  .flatMap((kind) => [`create${kind}MetadataConfiguration`, `create${kind}MetadataConfig`])
  .concat('createConfiguration', 'createConfig', 'Configuration');

export const namingOf = memoize((program: Program): Naming | UnknownNaming => {
  const setting = settingsFilesOf(program).find(({ text }) => /naming[_-]?strategy/i.test(text));
  if (setting) return { cause: `${setting.path} chooses the naming strategy`, isCustom: !isBuiltIn(setting.text) };
  const isSetUp = (call: Node): boolean =>
    receiversOf(program, call).some((type) => type !== undefined && isKindOf(program, type, SET_UP));
  const setUps = ownCalls(program, ...FACTORIES).filter(isSetUp);
  const choices = ownCalls(program, 'setNamingStrategy');
  const [first] = choices;
  if (!first)
    return setUps.length > 0 ? DEFAULT : { cause: 'the project does not set Doctrine up itself', isCustom: false };

  const sources = choices.flatMap((call) => [...program.flow.sourcesOf(argumentsOf(call)[0] ?? call)]);
  const made = sources.filter(({ kind }) => kind !== 'outside');
  const isCustom = made.some(({ type = '', isExact }) => !isExact || !/^Doctrine\\ORM\\Mapping\\/.test(type));
  const spellings = new Set(
    made.map(
      ({ type, node }) =>
        `${type}(${argumentsOf(node)
          .map(({ text }) => text)
          .join()})`,
    ),
  );
  const isCertain = choices.length >= setUps.length && !choices.some((call) => call.closest('if_statement'));
  const [only] = !isCustom && isCertain && spellings.size === 1 ? made : [];
  const naming = only && (only.type === UNDERSCORE ? underscoreNaming(program, only.node) : DEFAULT);
  return naming ?? { cause: `${lineOf(first)} chooses the naming strategy`, isCustom };
});

function isBuiltIn(settings: string): boolean {
  return /naming_strategy\.(default|underscore)/.test(settings);
}

function underscoreNaming({ classes }: Program, creation: Node): Naming | undefined {
  const [letterCase, numbers] = [argumentFor(creation, 'case', 0), argumentFor(creation, 'numberAware', 1)];
  const [caseWord, numbersWord] = [letterCase ? wordOf(letterCase) : 'case_lower', numbers ? wordOf(numbers) : 'false'];
  const installed = classes.find(UNDERSCORE);
  if (!installed || !/^case_(lower|upper) (true|false)$/.test(`${caseWord} ${numbersWord}`)) return undefined;
  // The second parameter came with 2.7, and went with 3.0, which always counts digits.
  const hasChoice = parametersOf(methodOf(installed, '__construct')).length > 1;
  const countsDigits = hasChoice ? numbersWord === 'true' : installed.file.source.includes('a-z0-9');
  const wordStart = countsDigits ? /(?<=[a-z\d])[A-Z]/g : /(?<=[a-z])[A-Z]/g;
  const inCase = (name: string): string => (caseWord === 'case_upper' ? name.toUpperCase() : name.toLowerCase());
  return {
    table: (name) => inCase(shortNameOf(name).replace(wordStart, '_$&')),
    fold: (name) => name,
    id: inCase('id'),
  };
}
