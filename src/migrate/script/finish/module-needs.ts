import { ts } from 'ts-morph';
import { lineAt } from '../../../changes/text-edits.js';
import { lazy } from '../../../collections.js';
import { someOf } from '../../../counting.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isDeclarationFile, isScriptFile, withoutExtension } from '../../../script/extensions.js';
import { reachableFrom } from '../../../script/graphs.js';
import { isBare, isStarExport, type Link } from '../../../script/links.js';
import type { Module } from '../../../script/module.js';
import { isRelative } from '../../../script/resolver.js';
import { exportBehind, withStarTargets } from './forwards.js';
import type { Alias, Leftovers, Moved } from './leftovers.js';
import { isOwnOutput } from './mentions.js';
import { BINDING, CERTAIN, type Leftover, needAt, placeOf, type ScriptNeed } from './need.js';
import { isOnlyPublishedBy, type Publication } from './published.js';

/**
 * The places that need an old export, an old path or an index file.
 * @param isClaimed Whether a known package takes the class from its file, under whatever name that exports it.
 */
export function moduleNeedsOf(
  leftovers: Leftovers,
  publications: readonly Publication[],
  isClaimed: (moved: Moved) => boolean,
): ScriptNeed[] {
  const { project, aliasesIn, indexes } = leftovers;
  const needs = [
    ...[...aliasesIn.keys(), ...indexes.keys()].flatMap((module) => needsOfPath(leftovers, module, isClaimed)),
    ...[...project.modules.values()].flatMap((module) =>
      module.links.flatMap((link) => needsOfLink(leftovers, module, link)),
    ),
    ...needsOfUnreadFiles(leftovers),
    ...publications.filter(({ isPublic }) => isPublic).map((publication) => needOfPublication(leftovers, publication)),
  ];
  return needs.filter(({ keeps }) => keeps.length > 0);
}

/** Whether code gets the module as an object, and may read any name from it. */
export function isTakenWhole({ project }: Leftovers, link: Link): boolean {
  const target = project.targetOf(link);
  if (!target || target.exports.has(WHOLE_MODULE) || isStarExport(link)) return false;
  return (
    link.escapes ||
    (!target.isEsModule && link.form !== 'require' && link.members.some(({ name }) => name === 'default'))
  );
}

/** The aliases that these modules offer, as their own or through `export *`. */
export function aliasesOf({ project, aliasesIn }: Leftovers, modules: Iterable<Module>): Alias[] {
  return [...withStarTargets(project, modules)].flatMap((module) => aliasesIn.get(module) ?? []);
}

/** The aliases that a link uses. Whatever it takes from a module that is one class, it takes through that class. */
export function askedBy(leftovers: Leftovers, link: Link): Alias[] {
  const names = [...link.members.map(({ name }) => name), ...(isBare(link) ? [] : [WHOLE_MODULE])];
  return names.flatMap((name) => leftovers.aliasAt(exportBehind(leftovers.project, link, name)) ?? []);
}

function needsOfPath(leftovers: Leftovers, module: Module, isClaimed: (moved: Moved) => boolean): ScriptNeed[] {
  const { project, indexes } = leftovers;
  const { file } = module;
  const aliases = aliasesOf(leftovers, [module]);
  const keeps: Leftover[] = indexes.has(module) ? [module] : aliases;
  // A file of the project's own stays anyway, and whoever loads it may not want these names.
  const isCertain = indexes.has(module) || aliases.some(({ mark, moved }) => mark && moved.module !== module);
  // The package wants its own classes from the file, and passes over an enum or a helper that has left.
  const isServed = lazy(() => {
    const claimed = aliases.filter(({ moved }) => isClaimed(moved));
    return claimed.length > 0 && claimed.every(({ moved }) => moved.module === module);
  });
  const uses = project.tools
    .usesOf(file)
    .filter(({ effect }) => effect === 'names' || effect === 'needs' || (effect === 'loads' && !isServed()))
    .filter((use) => !isOnlyPublishedBy(project, use.file, file) && !isOwnOutput(project.host.textOf(use.file)))
    .map((use) => needAt(use, 'old-path', keeps, `This ${use.what}, and so needs ${file}.`, { isCertain }));
  const types = ['', 'c', 'm'].flatMap((kind) => project.modules.get(`${withoutExtension(file)}.d.${kind}ts`) ?? []);
  const described = isDeclarationFile(file) ? [] : types;
  const isOutOfReach = !module.isEditable && !indexes.has(module);
  return [
    ...uses,
    ...described.map((at) =>
      needAt({ file: at.file, line: 1 }, 'old-path', keeps, `This describes ${file}, with the old names.`, CERTAIN),
    ),
    ...(isOutOfReach
      ? [
          needAt(
            { file, line: 1 },
            'outside-caller',
            leftovers.aliasesIn.get(module) ?? [],
            'This exports old names, and Modwright does not edit it.',
            BINDING,
          ),
        ]
      : []),
  ];
}

function needsOfLink(leftovers: Leftovers, importer: Module, link: Link): ScriptNeed | [] {
  const { project, indexes } = leftovers;
  const target = project.targetOf(link);
  if (!target || indexes.has(importer)) return [];
  const place = placeOf(importer, link.specifier);
  if (indexes.has(target)) return needAt(place, 'old-path', [target], '', BINDING);
  if (link.form === 'mock' || link.form === 'augmentation' || link.patches) {
    const message = `This mocks, patches or extends ${target.file} by its path. Give it the new path and names.`;
    return needAt(place, 'old-path', aliasesOf(leftovers, [target]), message, CERTAIN);
  }
  if (isTakenWhole(leftovers, link)) {
    const named = aliasesOf(leftovers, [target]).filter(({ entry, moved }) => entry.name === moved.name);
    const message = `This takes all exports of ${target.file} as one object, whose keys would get the new names.`;
    if (importer.isEditable) return needAt(place, 'name-at-run-time', named, message);
  }
  const asked = askedBy(leftovers, link);
  if (importer.isEditable) {
    const unnamed = asked.filter(({ mark, entry, moved }) => mark && entry.name !== moved.name);
    const message = `This import could not be pointed at the new path of ${namesOf(unnamed)}. Change it by hand.`;
    return needAt(place, 'old-path', unnamed, message, CERTAIN);
  }
  const keeps = link.escapes || link.members.length === 0 ? aliasesOf(leftovers, [target]) : asked;
  return needAt(
    place,
    'outside-caller',
    keeps,
    `Needs ${namesOf(keeps)}, in a file that Modwright does not edit.`,
    CERTAIN,
  );
}

/** Scripts that could not be parsed, or that git ignores, are only scanned for their imports. */
function needsOfUnreadFiles(leftovers: Leftovers): ScriptNeed[] {
  const { project, indexes, aliasesIn } = leftovers;
  const isCompiled = (file: string): boolean =>
    ['.ts', '.tsx', '.mts', '.cts'].some((kind) => project.modules.has(withoutExtension(file) + kind));
  const ignored = project.listing.foreign.filter((file) => isScriptFile(file) && !isCompiled(file));
  const unread = aliasesIn.size + indexes.size > 0 ? [...project.refused, ...ignored] : [];
  return unread.flatMap((file) => {
    const text = project.host.textOf(file);
    return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
      // A build's output has the aliases of its sources, and does not mean those by them.
      if (!project.refused.has(file) && !isRelative(fileName)) return [];
      const target = project.modules.get(project.resolver.resolve(fileName, file, project.configOf(file)) ?? '');
      const aliases = aliasesOf(leftovers, target ? [target] : []).filter(
        ({ mark, entry }) => mark ?? text.includes(entry.name),
      );
      const message = `May need ${namesOf(aliases)}, in a file that Modwright does not edit.`;
      const keeps = target && indexes.has(target) ? [target] : aliases;
      return needAt({ file, line: lineAt(text, pos) }, 'outside-caller', keeps, message, CERTAIN);
    });
  });
}

function needOfPublication(leftovers: Leftovers, publication: Publication): ScriptNeed {
  const { project, indexes } = leftovers;
  const passedOn = ({ links }: Module): Module[] =>
    links.flatMap((link) => (link.escapes && project.targetOf(link)) || []);
  const isInterface = (module: Module): boolean => !indexes.has(module);
  const aliases = aliasesOf(leftovers, reachableFrom(publication.modules.filter(isInterface), passedOn));
  const message = `"${publication.target}" publishes ${namesOf(aliases)}, which other packages may use.`;
  return needAt(
    publication,
    'published',
    [...aliases, ...publication.modules.filter((at) => !isInterface(at))],
    message,
    CERTAIN,
  );
}

function namesOf(aliases: readonly Alias[]): string {
  return someOf([...new Set(aliases.map(({ moved }) => moved.name))]);
}
