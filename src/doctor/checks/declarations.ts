import { type Misplacement, misplacementOf } from '../../autoload/placement.js';
import { groupBy, lazy } from '../../collections.js';
import { modulesIn } from '../../frameworks/laminas/module-lookup.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { placementRepair } from '../placement-repairs.js';
import type { PhpSources, Use } from '../sources.js';

/** Classes that no autoloader finds where they are. */
export function checkDeclarations(sources: PhpSources, isReported: (declaration: Declaration) => boolean): Diagnosis[] {
  const { program } = sources;
  const loaders = program.loading.intended();
  const hasRules = lazy(
    () =>
      modulesIn(loaders).rules.length > 0 ||
      (program.loading.composer?.owners ?? []).some(
        ({ folder, rules }) => folder === '' && rules.psr4.length + rules.psr0.length + rules.classmap.length > 0,
      ),
  );
  const diagnoses = program.classes.own().all.flatMap((declaration): Diagnosis | [] => {
    const { name, file, line, provision } = declaration;
    if (provision !== 'declared' || sources.isKnownLoader(file) || isReported(declaration)) return [];
    if (loaders.loads(name) || program.loading.actual().loads(name)) return [];
    const inclusion = sources.isIncluded(file);
    const misplacement = misplacementOf(program, declaration);
    const { code, cause, impliedName, isCovered } = misplacement;
    const uses = [
      name,
      ...(impliedName !== undefined && foldCase(impliedName) !== foldCase(name) && !program.hasClass(impliedName)
        ? [impliedName]
        : []),
    ].flatMap((spelling) => sources.usesOf(spelling, file));
    const isNeeded = uses.some((use) => use.autoloads || (use.name.includes('\\') && !isSideFile(use.file)));
    const companions = program.classes
      .providedBy(file)
      .filter((other) => other.name !== name && loaders.loads(other.name));
    const mayLoad = inclusion !== 'no' || sources.mayBeCustomLoaded(file);

    if (code === 'unreachable-class' && (!isNeeded || mayLoad)) return [];
    if (inclusion === 'yes' && !uses.some((use) => use.name === impliedName)) return [];
    if (!isNeeded && (isSideFile(file) || companions.length > 0)) return [];
    const isCertain =
      isNeeded &&
      (isCovered || hasRules()) &&
      companions.length === 0 &&
      program.classes.own().named(name).length === 1;
    return {
      code,
      severity: errorIf(
        isCertain && !mayBeLoadedOtherwise(sources, declaration, misplacement) && !worksAsImplied(misplacement, uses),
      ),
      file,
      line,
      message: companions[0] ? `${cause} It exists only once ${companions[0].name} is loaded.` : cause,
      fix: adviceFor(declaration, misplacement, uses),
      repair: placementRepair(sources, declaration, misplacement),
    };
  });
  const groups = groupBy(diagnoses, ({ code, file, line, message, fix }) =>
    code === 'letter-case' && fix.startsWith('Rename') ? fix : `${file}:${line} ${message}`,
  );
  return [...groups.values()].map(asOne);
}

/** A folder in the wrong letter case is one fault, however many classes it holds. */
function asOne(group: [Diagnosis, ...Diagnosis[]]): Diagnosis {
  const first = group.find(({ severity }) => severity === 'error') ?? group[0];
  const more = group.length - 1;
  return more === 0 ? first : { ...first, message: `${first.message} The same holds for ${more} more.` };
}

/** Of two ways, the one that the code which uses the class calls for. */
function adviceFor({ name }: Declaration, misplacement: Misplacement, uses: readonly Use[]): string {
  const { fix, choices, impliedName } = misplacement;
  if (uses.length === 0) return fix;
  if (worksAsImplied(misplacement, uses)) return `Declare it as ${impliedName}, as other code spells it.`;
  const asDeclared = uses.filter((use) => foldCase(use.name) === foldCase(name)).length;
  if (choices && asDeclared === 0) return choices.rename;
  return choices && asDeclared === uses.length ? choices.keep : fix;
}

/** Inside an autoloader's folder, an include of a wholly unknown path is no likely way in. */
function mayBeLoadedOtherwise(sources: PhpSources, { file }: Declaration, { isCovered }: Misplacement): boolean {
  const inclusion = sources.isIncluded(file);
  if (inclusion === 'yes' || sources.mayBeCustomLoaded(file)) return true;
  return inclusion === 'maybe' && !isCovered;
}

/** PHP takes the file's class for the one asked for if only their letter case differs. */
function worksAsImplied({ code, impliedName }: Misplacement, uses: readonly Use[]): boolean {
  return code === 'letter-case' && uses.every(({ name }) => name === impliedName);
}
