import { lowestPhpVersion } from '../../migrate/php/php-version.js';
import { foldCase } from '../../php/names.js';
import { isSideFile } from '../../php/php-files.js';
import { someOf } from '../../counting.js';
import type { Program } from '../../php/program/program.js';
import { type Diagnosis, errorIf, placeAt, warning } from '../diagnosis.js';
import { runsOf } from '../trace/scripts.js';

/** Ways of writing by which classes load only on an old PHP, or with a setting. */
export function checkOldForms(program: Program): Diagnosis[] {
  return [...magicLoaders(program), ...shortTags(program)];
}

function magicLoaders(program: Program): Diagnosis[] {
  const { manifest } = program;
  const mayBeOld = manifest?.phpConstraint !== undefined && lowestPhpVersion(undefined, manifest) < 800;
  const isRun = (path: string): boolean =>
    runsOf(program).some(({ trace, isCertain }) => isCertain && trace.loaded.files.get(path));
  return program.files.own.flatMap((file) => {
    const loader = file.facts.globals.find(({ name }) => foldCase(name) === '__autoload');
    if (!loader || isSideFile(file.path)) return [];
    return errorIf(isRun(file.path) && !mayBeOld, 'no-autoloader', placeAt(file, loader.start), {
      message:
        'PHP 8 refuses a file that declares `__autoload()`, and older versions ignore it beside any other autoloader.',
      fix: 'Give the function another name, and pass that to `spl_autoload_register()` before a class is used.',
    });
  });
}

function shortTags({ files }: Program): Diagnosis[] {
  const short = files.own.filter(
    ({ path, source, facts: { openTag, classes } }) =>
      classes.length > 0 && source.slice(openTag?.start, openTag?.end).trim() === '<?' && !isSideFile(path),
  );
  return short.slice(0, 1).map((file) =>
    warning('invalid-header', placeAt(file, file.facts.openTag?.start ?? 0), {
      message: `\`<?\` opens PHP only where short_open_tag is on. Elsewhere no class is declared in ${someOf(short.map(({ path }) => path))}.`,
      fix: 'Write `<?php`.',
      names: short.flatMap(({ facts }) => facts.classes.map(({ name }) => name)),
    }),
  );
}
