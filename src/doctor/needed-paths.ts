import fs from 'node:fs';
import { posix } from 'node:path';
import { kindOfMapNamed } from '../autoload/maps/scope.js';
import { memoize } from '../collections.js';
import { attempt } from '../errors.js';
import { toSource } from '../php/literals.js';
import { runsCode } from '../php/program/loading/scripts.js';
import type { Program } from '../php/program/program.js';
import { FUNCTION_TYPES, STRING_TYPES } from '../php/syntax/node-types.js';
import { isInFolder } from '../project/walk.js';
import { closureOf, ownFileAt } from './sources.js';

const RUNS_NOTHING =
  /\.(md|rst|lock|log|csv|sql|css|map|png|jpe?g|gif|svg|ico|webp|pdf|zip|gz|mp[34]|woff2?|ttf|eot)$/i;

/** Cron, a shell or a web server runs a script by its path. */
export function isScript(program: Program, path: string): boolean {
  const file = ownFileAt(program, path);
  const output = file?.root.descendants(['echo_statement', 'text'], FUNCTION_TYPES) ?? [];
  return file !== undefined && (runsCode(file) || output.some(({ text }) => /[!-~]/.test(text)));
}

/** Whether anything but an autoloader may count on the path of a file or folder, or would be left behind in it. */
export function isPathNeeded(program: Program, place: string): boolean {
  const { own, links = [] } = program.files.listing();
  const files = own.filter((file) => isInFolder(place, file));
  const realPathOf = (file: string): string => attempt(() => fs.realpathSync(`${program.root}/${file}`)) ?? '';
  const realPlace = realPathOf(place);
  if (links.some((link) => isInFolder(realPlace, realPathOf(link)))) return true;
  if (files.some((file) => [...closureOf(program, file)].some((each) => isScript(program, each)))) return true;
  const isFile = files.includes(place);
  const entries = isFile ? [] : attempt(() => fs.readdirSync(realPlace, { recursive: true, encoding: 'utf8' }));
  const isMoved = (entry: string): boolean =>
    files.some((file) => isInFolder(`${place}/${entry.replaceAll('\\', '/')}`, file));
  if (!entries?.every(isMoved)) return true;

  // A path may start in any folder, so its last part must do.
  const name = toSource(posix.basename(place)).replace(/\W/g, '\\$&');
  const mention = new RegExp(isFile ? `(?<![\\w.-])${name}\\b` : `(?<![\\w.-])${name}\\\\?/|/${name}(?![\\w.-])`);
  return sourcesOf(program).some(({ path, source }) => {
    if (!mention.test(source)) return false;
    return (
      ownFileAt(program, path)
        ?.root.descendants(STRING_TYPES)
        .some(({ text }) => mention.test(text)) ?? true
    );
  });
}

/** Maps are brought up to date with each move. */
const sourcesOf = memoize(({ files, disk }: Program) =>
  files
    .listing()
    .own.filter((path) => !RUNS_NOTHING.test(path) && !kindOfMapNamed(posix.basename(path)))
    .map((path) => ({ path, source: disk.sourceOf(path) })),
);
