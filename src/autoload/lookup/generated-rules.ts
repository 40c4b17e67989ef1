import { fromSource, STRING_LITERAL, valueOfLiteral } from '../../php/literals.js';
import { joinPath } from '../../project/walk.js';
import { type ComposerRules, placeIn, type Rule } from './composer-rules.js';
import type { Disk } from './disk.js';

const ENTRY = new RegExp(String.raw`^ {4}(?:(${STRING_LITERAL}) => )?(.*),\r?$`, 'gm');
const PLACE = new RegExp(String.raw`(?:'phar://' \. )?(?:\$(vendorDir|baseDir) \. )?(${STRING_LITERAL})`, 'g');

/**
 * Reads the autoloader that Composer generated, which is what PHP runs. Undefined if there is none.
 * @param declared Tells where each rule comes from.
 */
export function generatedRules(disk: Disk, vendorFolder: string, declared: ComposerRules): ComposerRules | undefined {
  const sourceOf = (name: string): string => fromSource(disk.sourceOf(`${vendorFolder}/composer/${name}.php`));
  const setUp = sourceOf('autoload_real');
  if (setUp === '') return undefined;

  const entriesOf = (name: string): [string, string][] =>
    [...sourceOf(name).matchAll(ENTRY)].flatMap(([, key = "''", value = '']) =>
      [...value.matchAll(PLACE)].map(([, base, literal = '']): [string, string] => {
        const text = valueOfLiteral(literal) ?? '';
        const place = base ? joinPath(base === 'vendorDir' ? vendorFolder : '.', text) : placeIn(disk.root, '', text);
        return [valueOfLiteral(key) ?? '', place];
      }),
    );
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
    isAuthoritative: setUp.includes('setClassMapAuthoritative(true)'),
    includePath: setUp.includes('setUseIncludePath(true)') ? [...placesOf('include_paths'), ''] : [],
  };
}
