import type { Finding } from '../../changes/plan.js';
import { lineAt } from '../../changes/text-edits.js';
import type { Tree } from '../../changes/tree.js';
import type { Hold, Subject } from '../../frameworks/advice.js';
import type { ClassAlias } from '../../php/facts/facts.js';
import type { PhpFile } from '../../php/facts/php-file.js';
import { SOURCE_ENCODING } from '../../php/literals.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import type { PhpVersion } from './php-version.js';

/** A class that this run gives a new name. */
export interface Candidate extends Subject {
  /** `class_alias` calls that give it that name already. */
  aliases: { file: PhpFile; alias: ClassAlias }[];
  hold?: Hold;
  /** What to add to its reason, if the user may overrule it. */
  overruling?: string;
  /** Why its new name deserves a look, as a clause. */
  doubt?: string;
  /** Why it should stay in its file. */
  stays?: Stay[];
  /** The file that declares it after the run. */
  target: string;
}

export interface Stay {
  /** A clause. */
  reason: string;
  /** Whether the class would be known to break elsewhere, so that the user cannot overrule it. */
  isFirm?: boolean;
}

/** What the rewriting of any one file needs to know about the whole run. */
export interface Renaming {
  /** New names by old name in lower case, those of earlier runs too. Held classes are not in it. */
  newNames: ReadonlyMap<string, string>;
  /** Whether a class of this full name exists after the run. */
  exists: (name: string) => boolean;
  php: PhpVersion;
  /** Whether docblocks are read at run time, by code that knows nothing of imports. */
  hasDocblockReader: boolean;
  /** Whether that code looks for a type without a leading backslash in the class's namespace. */
  qualifiesDocblocks?: boolean;
}

export function findingAt<Code extends string>(
  code: Code,
  file: PhpFile,
  offset: number,
  message: string,
): Finding & { code: Code } {
  return { code, file: file.path, line: lineAt(file.source, offset), message };
}

/** A finding at the name of a class. */
export function findingOn(code: string, { file, declaration }: DeclaredClass, message: string): Finding {
  return findingAt(code, file, declaration.nameSpan.start, message);
}

export function writeSource(tree: Tree, path: string, source: string, mode?: number): void {
  tree.write(path, Buffer.from(source, SOURCE_ENCODING), mode);
}
