import { replace } from '../../changes/text-edits.js';
import { groupBy, lazy } from '../../collections.js';
import { attempt } from '../../errors.js';
import { fileOf } from '../../php/facts/php-file.js';
import { fromSource } from '../../php/literals.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import { keyOfClass } from '../../php/program/class-directory.js';
import type { DeclaredClass } from '../../php/program/classes.js';
import { classMapFilesOf } from '../../php/program/loading/composer-rules.js';
import type { Program } from '../../php/program/program.js';
import { bareStatementOf } from '../../php/syntax/nodes.js';
import type { Node } from '../../php/syntax/tree.js';
import { isJsonObject } from '../../project/json-file.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, error, errorIf, placeAt } from '../diagnosis.js';
import { isKnownLoader, isSameFile, type Use, usesOf } from '../sources.js';
import { runsOf } from '../trace/scripts.js';

/** Classes that are declared for certain in more than one file, or that lose to a package's. */
export function checkDuplicates(program: Program): Diagnosis[] {
  const owners = program.loading.composer?.owners.filter(({ folder }) => folder === '') ?? [];
  const mapped = lazy(() => new Set(classMapFilesOf(program.disk, owners)));
  const twice = runsOf(program).flatMap(({ trace }) =>
    trace.redeclarations.map((redeclaration) => ({ ...redeclaration, script: trace.script.path })),
  );
  const declarations = program.classes
    .own()
    .all.filter(({ provision, file }) => provision === 'declared' && !isSideFile(file));

  const diagnoses = [...groupBy(declarations, ({ name }) => foldCase(name)).values()].flatMap((group) => {
    const { name } = group[0];
    const loaded = program.loading.actual().declaringFileOf(name);
    const winner = loaded ?? group[0].file;
    const isNamed = (member: DeclaredClass): boolean => keyOfClass(member.declaration.name) === keyOfClass(name);
    const isOutside = (use: Use): boolean =>
      !isKnownLoader(program, use.file) && group.every(({ file }) => file !== use.file);
    return group.flatMap((declaration) => {
      const { file } = declaration;
      if (file === winner) return [];
      const { script } =
        twice.find(
          ({ first, member, by }) => !by && [first, member].some((one) => one.file.path === file && isNamed(one)),
        ) ?? {};
      // A path repository links or copies a folder of the project into vendor/, and then the two are one class.
      if (isSameFile(program, winner, file) || (script === undefined && isCopyOf(program, winner, file))) return [];
      const isAmbiguous = mapped().has(file) && mapped().has(winner) && loaded !== undefined;
      // Scripts and plug-ins often reuse a name, and are never loaded together.
      if (script === undefined && loaded === undefined && !usesOf(program, name, file).some(isOutside)) return [];
      return errorIf(script !== undefined || isAmbiguous, 'duplicate-class', declaration, {
        message: `${name} is also declared in ${winner}. ${outcomeOf(script, isAmbiguous, loaded)}`,
        fix: program.files.isOwn(winner)
          ? `Compare the two, and rename one or delete the one that is out of date${isAmbiguous ? ', or list it under exclude-from-classmap in composer.json' : ''}.`
          : 'Rename this class, unless it is meant to replace the other.',
      });
    });
  });
  const repeats = groupBy(twice, ({ by }) => by);
  return [
    ...diagnoses,
    ...[...repeats].flatMap(([by, [{ member, script }]]) => (by ? includedAgain(by, member, script) : [])),
  ];
}

function includedAgain(include: Node, { file, declaration }: DeclaredClass, script: string): Diagnosis {
  const keyword = include.type.replace('_expression', '');
  const edit = replace({ start: include.start, end: include.start + keyword.length }, `${keyword}_once`);
  return error('duplicate-class', placeAt(fileOf(include), include.start), {
    message: `${script} has loaded ${file.path} by now, so this declares ${fromSource(declaration.name)} a second time.`,
    fix: `Write \`${keyword}_once\`.`,
    repair: bareStatementOf(include) && ((repairs) => repairs.edit(fileOf(include).path, edit)),
  });
}

/** Whether a package's file comes from one of the project, by a `path` repository. */
function isCopyOf({ loading, disk }: Program, installed: string, file: string): boolean {
  const owner = loading.composer?.owners.find(({ folder }) => folder !== '' && isInFolder(folder, installed));
  const inner = owner && installed.slice(owner.folder.length);
  if (!inner || !file.endsWith(inner)) return false;
  const manifest = attempt(() => JSON.parse(disk.sourceOf(`${file.slice(0, -inner.length)}/composer.json`)) as unknown);
  return isJsonObject(manifest) && manifest.name === owner.origin;
}

function outcomeOf(script: string | undefined, isAmbiguous: boolean, loaded: string | undefined): string {
  if (script !== undefined) return `${script} loads both, which is fatal.`;
  if (isAmbiguous)
    return "Both are in Composer's class map, and the order of the files on disk decides which one loads.";
  return loaded === undefined ? 'Loading both is fatal.' : 'The autoloader takes that one.';
}
