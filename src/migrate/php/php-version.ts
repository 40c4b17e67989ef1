import { minVersion, validRange } from 'semver';
import { UsageError } from '../../errors.js';
import type { ComposerManifest } from '../../project/composer.js';

/** A PHP version as a number that compares: 7.4 is 704. */
export type PhpVersion = number;

const DEFAULT_VERSION = 704;
export const FIRST_WITH_NAMESPACES = 503;
export const FIRST_WITH_CLASS_CONSTANT = 505;
export const FIRST_WITH_UNSERIALIZE = 704;

/** The lowest PHP of a migrated project, which may have remembered the flag. */
export function phpOf({ choices, composer }: { choices: { php?: string }; composer?: ComposerManifest }): PhpVersion {
  return lowestPhpVersion(choices.php, composer);
}

/** The lowest PHP that the output must run on. */
export function lowestPhpVersion(flag: string | undefined, composer: ComposerManifest | undefined): PhpVersion {
  if (flag !== undefined) {
    const [, major, minor = '0'] = /^([5-9])(?:\.(\d+))?(?:\.\d+)?$/.exec(flag) ?? [];
    if (!major) throw new UsageError(`--php ${flag} is not a PHP version.`, 'Give one such as 7.4 or 8.1.');
    return Number(major) * 100 + Number(minor);
  }
  // Composer also joins ranges with one bar or a comma, and lets a stability follow.
  const range = composer?.phpConstraint
    ?.replace(/\|+/g, '||')
    .replace(/,/g, ' ')
    .replace(/@\w+|!=\s*\S+/g, '');
  const lowest = range && validRange(range) ? minVersion(range) : null;
  return lowest && lowest.major >= 4 ? lowest.major * 100 + lowest.minor : DEFAULT_VERSION;
}
