import { posix } from 'node:path';
import { groupBy } from '../../../../collections.js';
import { conventionsOf } from '../../../../frameworks/index.js';
import { isLegacyName } from '../../../naming.js';
import type { NamingStyle } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import { type OldClass, oldClassesOf } from './old-classes.js';

export interface StyleChoice {
  style: NamingStyle;
  /** A sentence for the summary. */
  note: string;
}

const MEANINGS: Record<NamingStyle, string> = {
  paths: 'Underscores spell paths',
  classic: 'Underscores spell paths, with the classic stand-ins for reserved words',
  words: 'Underscores join words',
};

/** Tells whether the project's underscores spell paths or join words. */
export function chooseStyle({ legacy, program }: Codebase, flag: NamingStyle | undefined): StyleChoice {
  const because = (style: NamingStyle, cause: string): StyleChoice => {
    const other = style === 'words' ? 'paths' : 'words';
    return { style, note: `${MEANINGS[style]}, ${cause}. The other way is --naming ${other}.` };
  };
  if (flag) return { style: flag, note: `${MEANINGS[flag]}, by --naming ${flag}.` };
  if (legacy.entries.length > 0) {
    const style = legacy.naming === 'paths' || legacy.naming === 'words' ? legacy.naming : 'classic';
    return { style, note: `${MEANINGS[style]}, as in the classes that have their new names already.` };
  }

  const conventions = conventionsOf(program);
  const shipped = oldClassesOf(program).filter(({ from, isTest }) => isLegacyName(from) && !isTest);
  const mayJoinWords = conventions?.words !== undefined || shipped.some(joinsWords);
  const own = mayJoinWords ? withoutLibraries(shipped) : [];
  const all = own.length > 0 ? own : shipped;
  const [asPaths, asWords] = [all.filter(spellsItsPath).length, all.filter(joinsWords).length];
  const asIn = (some: number): string => `as the files of ${some} of ${all.length} classes show, tests aside`;
  if (asPaths * 2 > all.length) return because('paths', asIn(asPaths));
  if (conventions?.words) return because('words', `as is usual in ${conventions.name}`);
  const isClear = asWords > 1 && asWords * 3 >= all.length * 2;
  return isClear ? because('words', asIn(asWords)) : because('paths', 'since nothing shows otherwise');
}

/** A project that joins words may bundle a library that spells paths, in a folder of its own name. */
export function withoutLibraries(members: readonly OldClass[]): OldClass[] {
  const isInOwnFolder = (member: OldClass): boolean =>
    spellsItsPath(member) && `/${member.file.path}`.includes(`/${member.from.split('_')[0]}/`);
  const vendors = [...groupBy(members, ({ from }) => from.split('_')[0]).values()];
  return vendors.filter((some) => some.filter(isInOwnFolder).length * 2 <= some.length).flat();
}

/** As `Acme_Db_Table` does in `Db/Table.php`. */
function spellsItsPath({ from, file }: OldClass): boolean {
  const [words, places] = [from.toLowerCase().split(/_+/), file.path.toLowerCase().split('/')];
  const isInItsFolder = places.at(-2)?.startsWith(words.at(-2) ?? '') === true;
  return stemOf(file.path) === words.at(-1) && isInItsFolder;
}

/** As `Guests_model` does, or `Acme_Post_Types` in `class-acme-post-types.php`. */
export function joinsWords({ from, file }: OldClass): boolean {
  const stem = stemOf(file.path);
  const hasSmallWord = /^[A-Z].*_[a-z]/.test(from) && stem === from.toLowerCase();
  const hyphenated = stem.replace(/^(class|interface|trait|abstract)-/, '');
  const isSpelledWithHyphens =
    stem.includes('-') && `_${from.toLowerCase()}`.replaceAll('_', '-').endsWith(`-${hyphenated}`);
  return hasSmallWord || isSpelledWithHyphens;
}

function stemOf(path: string): string {
  return posix.basename(path).toLowerCase().replace(/\..*/, '');
}
