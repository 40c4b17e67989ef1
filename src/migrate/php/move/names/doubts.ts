import type { Subject } from '../../../../frameworks/advice.js';
import { isErrorName, shortNameOf } from '../../../../php/names.js';
import type { Program } from '../../../../php/program/program.js';
import { siblingName } from '../../../names/invention.js';
import type { ChosenNames } from '../../../names/renames.js';
import { faultOf, type NamingRequest, plainSegmentsOf } from '../../../naming.js';

/** Why a new name deserves a look, if it does. */
export function doubtOf(
  { from, to, declaration, file }: Subject,
  { classes, files }: Program,
  request: NamingRequest,
  chosen: ChosenNames,
): string | undefined {
  if (files.isTest(file.path)) return undefined;
  const plain = plainSegmentsOf(from, request, chosen);
  const shortName = shortNameOf(to);
  if (to !== plain.join('\\')) {
    // Such names as AbstractTable and TableInterface are beyond doubt, and so are those of a family.
    const isSettled =
      /^(Abstract|Interface|Trait)$/.test(plain.at(-1) ?? '') || request.kinshipOf?.(from)?.place !== undefined;
    const fault = faultOf(isSettled ? [...plain.slice(0, -1), 'Any'] : plain, request.rules);
    return fault ?? (isSettled ? undefined : `another class is called ${plain.join('\\')}`);
  }
  const kinship = chosen.ruleFor(from)?.pattern ? undefined : request.kinshipOf?.(from);
  const likeSiblings = kinship ? siblingName(shortName, kinship) : shortName;
  if (likeSiblings !== shortName) return `another class is called ${likeSiblings}, as its siblings would have it`;
  if (/^[a-z]/.test(shortName) && /^[A-Z]/.test(from)) return `"${shortName}" starts with a small letter`;
  const word = plain.at(-2) ?? '';
  const losesItsKind = isErrorName(word) && !isErrorName(shortName) && !chosen.ruleFor(from)?.pattern;
  if (!losesItsKind || !classes.ancestorsOf(declaration).some(isErrorName)) return undefined;
  return `"throw new ${shortName}" would not say that it is an error`;
}
