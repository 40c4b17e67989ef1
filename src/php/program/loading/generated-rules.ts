import { joinPath } from '../../../project/walk.js';
import { MENTION } from '../../facts/mentions.js';
import type { PhpFile } from '../../facts/php-file.js';
import { fromSource } from '../../literals.js';
import { argumentsOf } from '../../syntax/calls.js';
import { returnedBy, wordOf } from '../../syntax/nodes.js';
import { piecesOf, stringValueOf } from '../../syntax/strings.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramFiles } from '../files.js';
import { type ComposerRules, placeIn, type Rule } from './composer-rules.js';

export interface GeneratedRules extends ComposerRules {
  usesApcu: boolean;
}

/**
 * Reads the autoloader that Composer generated, which is what PHP runs. Undefined if there is none.
 * @param declared Tells where each rule comes from.
 */
export function generatedRules(
  files: ProgramFiles,
  root: string,
  vendorFolder: string,
  declared: ComposerRules,
): GeneratedRules | undefined {
  const fileNamed = (name: string): PhpFile | undefined => files.at(`${vendorFolder}/composer/${name}.php`);
  const setUp = fileNamed('autoload_real');
  if (!setUp) return undefined;
  const isSwitchedOn = (setter: string): boolean =>
    setUp.mentionsOf(MENTION.call(setter)).some((call) => wordOf(argumentsOf(call)[0]) !== 'false');

  /** As in `$vendorDir . '/acme/db'`, perhaps after `'phar://'`. */
  const placeOf = (value: Node): string => {
    const [last = '', base] = (piecesOf(value) ?? []).toReversed();
    const text = fromSource(typeof last === 'string' ? last : (stringValueOf(last) ?? ''));
    if (typeof base !== 'object' || base.type !== 'variable_name') return placeIn(root, '', text);
    return joinPath(base.text === '$vendorDir' ? vendorFolder : '.', text);
  };
  const entriesOf = (name: string): [string, string][] => {
    const file = fileNamed(name);
    const [array] = file ? returnedBy(file.root) : [];
    return (array?.children ?? []).flatMap(({ children }) => {
      const [value, key] = children.toReversed();
      const values =
        value?.type === 'array_creation_expression' ? value.children.flatMap((item) => item.children) : [value];
      return values.flatMap((each): [string, string][] =>
        each ? [[fromSource(stringValueOf(key) ?? ''), placeOf(each)]] : [],
      );
    });
  };
  const rulesOf = (name: string, known: readonly Rule[]): Rule[] =>
    entriesOf(name).map(([prefix, folder]) => ({
      prefix,
      folder,
      origin: known.find((rule) => rule.prefix === prefix && rule.folder === folder)?.origin,
    }));
  const placesOf = (name: string): string[] => entriesOf(name).map(([, place]) => place);
  return {
    classMap: new Map(entriesOf('autoload_classmap')),
    psr4: rulesOf('autoload_psr4', declared.psr4),
    psr0: rulesOf('autoload_namespaces', declared.psr0),
    files: placesOf('autoload_files'),
    isAuthoritative: isSwitchedOn('setClassMapAuthoritative'),
    includePath: isSwitchedOn('setUseIncludePath') ? [...placesOf('include_paths'), ''] : [],
    usesApcu: isSwitchedOn('setApcuPrefix'),
  };
}
