import { meantDeclarationOf } from '../../autoload/copies.js';
import { type Misplacement, misplacementOf } from '../../autoload/placement.js';
import { groupBy } from '../../collections.js';
import { modulesIn } from '../../frameworks/laminas/module-manager.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import type { Declaration } from '../../php/program/class-directory.js';
import type { Program } from '../../php/program/program.js';
import { type Diagnosis, errorIf } from '../diagnosis.js';
import { isIncluded, isKnownLoader, loadsAsUsed, mayBeCustomLoaded, ownFileAt, type Use, usesOf } from '../sources.js';
import { isScript } from '../needed-paths.js';
import { placementRepair } from '../placement-repairs.js';
import { runsOf } from '../trace/scripts.js';

/** Classes that no autoloader finds where they are. */
export function checkDeclarations(program: Program, isReported: (declaration: Declaration) => boolean): Diagnosis[] {
  const loaders = program.loading.intended();
  const owners = program.loading.composer?.owners.filter(({ folder }) => folder === '') ?? [];
  const ruleLists = [
    modulesIn(loaders).rules,
    ...owners.flatMap(({ rules }) => [rules.psr4, rules.psr0, rules.classmap]),
  ];
  const hasRules = ruleLists.some((rules) => rules.length > 0) || program.loading.ownLoaders().some(({ find }) => find);
  const closedRuns = runsOf(program).filter(({ trace, isCertain }) => isCertain && !trace.loaded.isOpen);
  const isRun = ({ file, autoloads }: Use): boolean =>
    autoloads && closedRuns.some(({ trace: { loaded } }) => loaded.files.has(file) || loaded.maybe.has(file));
  const migrated = new Map(program.legacy().entries.map(({ to, file }) => [to, file]));
  const isFree = (name: string): boolean =>
    program.classes.own().named(name).length > 0
      ? !loaders.loads(name) && !meantDeclarationOf(program, name)
      : !program.hasClass(name);
  const diagnoses = program.classes.own().all.flatMap((declaration) => {
    const { name, file, provision } = declaration;
    const isLoneAlias = provision === 'alias' && ownFileAt(program, file)?.facts.classes.length === 0;
    if ((provision !== 'declared' && !isLoneAlias) || isKnownLoader(program, file)) return [];
    if (loaders.loads(name) || program.loading.actual().loads(name) || isReported(declaration)) return [];
    const inclusion = isIncluded(program, file);
    // A stale copy must not take the blame, or a repair would put it to use.
    if (inclusion !== 'yes' && !isLoneAlias && meantDeclarationOf(program, name)?.file !== file) return [];
    const misplacement = misplacementOf(program, declaration);
    const { code, cause, impliedName, isCovered } = misplacement;
    const mayBeMeant = impliedName !== undefined && foldCase(impliedName) !== foldCase(name) && isFree(impliedName);
    const uses = [...usesOf(program, name, file), ...(mayBeMeant ? usesOf(program, impliedName, file) : [])];
    // A script has its own class, and a migration has left the others where they were found before.
    if (uses.length === 0 && (isScript(program, file) || migrated.has(name))) return [];
    if (migrated.get(name) === '') return [];
    const isNeeded = uses.some((use) => use.autoloads || (hasRules && /\\/.test(use.name) && !isSideFile(use.file)));
    const companions = program.classes
      .providedBy(file)
      .filter((other) => other.name !== name && loaders.loads(other.name));
    // Inside an autoloader's folder, an include of a wholly unknown path is no likely way in.
    const mayLoad =
      inclusion === 'yes' || mayBeCustomLoaded(program, name, file) || (inclusion === 'maybe' && !isCovered);

    if (code === 'unreachable-class' && (!isNeeded || mayLoad || inclusion === 'maybe')) return [];
    if (inclusion === 'yes' && !uses.some((use) => use.name === impliedName)) return [];
    if (!isNeeded && (isSideFile(file) || companions.length > 0)) return [];
    const isAlone = companions.length === 0 && program.classes.own().named(name).length === 1;
    const mayWork = mayLoad || loadsAsUsed(program, name) || worksAsImplied(misplacement, uses);
    const advice = adviceFor(declaration, misplacement, uses);
    const repair = placementRepair(program, declaration, misplacement);
    const movesByHand = !repair && /^(Rename|Move)/.test(advice);
    return errorIf(isNeeded && (isCovered || hasRules || uses.some(isRun)) && isAlone && !mayWork, code, declaration, {
      message: companions[0] ? `${cause} It exists only once ${companions[0].name} is loaded.` : cause,
      fix: isScript(program, file)
        ? `Move ${name} out of the script, to a file that an autoloader finds.`
        : advice + (movesByHand ? ' Change with it any link, script or setting that has the old path.' : ''),
      names: mayBeMeant ? [name, impliedName] : [name],
      repair,
    });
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
  const names = group.flatMap((diagnosis) => diagnosis.names ?? []);
  return more === 0 ? first : { ...first, names, message: `${first.message} The same holds for ${more} more.` };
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

/** PHP takes the file's class for the one asked for if only their letter case differs. */
function worksAsImplied({ code, impliedName }: Misplacement, uses: readonly Use[]): boolean {
  return code === 'letter-case' && uses.every(({ name }) => name === impliedName);
}
