import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path, { posix } from 'node:path';
import {
  assertWritablePath,
  foldersOf,
  isDeviceName,
  isLink,
  leavesProject,
  projectPath,
} from '../../../changes/paths.js';
import type { Finding } from '../../../changes/plan.js';
import { UsageError } from '../../../errors.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { isTestFile } from '../../../php/php-files.js';
import type { PrefixRule } from '../../../project/composer.js';
import { splitName } from '../../naming.js';
import type { MigrationOptions } from '../../types.js';
import type { Codebase } from '../codebase.js';
import { type Candidate, findingOn } from '../migration.js';
import { gateKeeperOf } from '../shipping.js';
import { choosePsr4Rules, psr4PathOf } from './psr4.js';
import { Stays } from './stays.js';

export interface Layout {
  /** The rule that finds each class. A class that had to stay off its PSR-4 path has none. */
  rules: Map<Candidate, PrefixRule>;
  findings: Finding[];
}

/** Sets each class's `target`: its PSR-4 path, unless it has to stay where it is. */
export function planLayout(moving: readonly Candidate[], codebase: Codebase, options: MigrationOptions): Layout {
  const { composer, listing, tree } = codebase;
  const psr4 = Object.values(composer?.autoload ?? {}).flatMap((section) => section.psr4);
  const existing = psr4.filter(({ folder }) => !leavesProject(folder));
  const rootLength = options.rootNamespace ? splitName(options.rootNamespace).length : 0;
  const destination = options.to === undefined ? undefined : destinationOf(options.to, tree.root);
  const rules = choosePsr4Rules({ moving, existing, rootLength, to: destination });
  const stays = new Stays(codebase);
  const gateAgainst = gateKeeperOf(tree);
  const spellings = new Map<string, string>();
  const occupy = (file: string): void => {
    spellings.set(file.toLowerCase(), file);
    for (let folder = posix.dirname(file); !spellings.has(folder.toLowerCase()); folder = posix.dirname(folder))
      spellings.set(folder.toLowerCase(), folder);
  };
  listing.own.forEach(occupy);
  const obstacleAt = (target: string): string | undefined => {
    const way = [...foldersOf(target), target];
    const clash = way.find((place) => (spellings.get(place.toLowerCase()) ?? place) !== place);
    if (clash !== undefined) return `${clash} and ${spellings.get(clash.toLowerCase())} are one on Windows and macOS`;
    if (spellings.has(target.toLowerCase()) || fs.existsSync(path.join(tree.root, target))) return 'that file exists';
    // The listing does not follow links, so none of its folders is one.
    const link = way.find((place) => !spellings.has(place.toLowerCase()) && isLink(path.join(tree.root, place)));
    if (link !== undefined) return `${link} is a symbolic link`;
    const device = way.find((place) => !spellings.has(place.toLowerCase()) && isDeviceName(posix.basename(place)));
    if (device !== undefined) return `Windows cannot have ${device}, which is the name of a device there`;
    const isOffLimits = codebase.isExcluded(target) || /(^|\/)(vendor|node_modules)\//.test(target);
    return isOffLimits ? `${target} may not be written` : undefined;
  };

  const findings: Finding[] = [];
  for (const candidate of moving) {
    const { file, to } = candidate;
    // Neither composer.json nor, on most systems, a path can hold other bytes.
    if (!isUtf8(Buffer.from(to, SOURCE_ENCODING))) {
      rules.delete(candidate);
      findings.push(
        findingOn('file-kept', candidate, `${to} has its namespace, but stays in this file: its name is not UTF-8.`),
      );
    }
    const rule = rules.get(candidate);
    const target = (rule && psr4PathOf(to, rule)) ?? file.path;
    if (target === file.path) continue;
    const reason =
      candidate.mustStay ??
      stays.reasonAgainst(candidate, target) ??
      obstacleAt(target) ??
      gateAgainst(file.path, target);
    if (reason === undefined) {
      candidate.target = target;
      occupy(target);
      continue;
    }
    rules.delete(candidate);
    if (isTestFile(file.path)) continue;
    const message = `${to} has its namespace, but stays in this file and not ${target}: ${reason}.`;
    findings.push(findingOn('file-kept', candidate, message));
  }
  return { rules, findings };
}

function destinationOf(to: string, root: string): string {
  const folder = projectPath(root, path.resolve(root, to));
  if (leavesProject(folder))
    throw new UsageError(`--to ${to} is outside the project, ${root}.`, 'Name a folder inside it, such as src.');
  assertWritablePath(folder);
  return folder;
}
