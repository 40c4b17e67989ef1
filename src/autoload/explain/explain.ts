import { shellWordOf } from '../../changes/paths.js';
import { someOf } from '../../counting.js';
import { ModwrightError } from '../../errors.js';
import { openProgram } from '../../frameworks/index.js';
import { isBuiltinClass } from '../../php/builtin-classes.js';
import { isSideFile } from '../../php/php-files.js';
import { composerFileOf } from '../../php/program/loading/composer-lookup.js';
import type { Step } from '../../php/program/loading/step.js';
import type { Program } from '../../php/program/program.js';
import { openReadable } from '../open-project.js';
import { followOwnLoaders, placesTriedBy } from '../own-loaders.js';
import { phpRootOf } from '../root.js';
import { parseQuestion, type Question } from './pasted-error.js';
import { type Problem, whyMissing } from './verdict.js';

/** The result of `autoload explain`, which is also its JSON. Paths are relative to the root. */
export interface Explanation {
  root: string;
  class: string;
  status: 'found' | 'built-in' | 'not-found';
  /** The file that is loaded for the class. */
  file?: string;
  /** What Composer's `findFile()` returns. */
  composerFile?: string;
  /** Whether Composer's steps follow its generated autoloader, or composer.json. */
  rulesFrom?: 'generated' | 'composer.json';
  steps: Step[];
  /** Also set for a class that loads, where an error message shows that it did not. */
  problem?: Problem;
  notes: string[];
}

export interface ExplainRequest {
  /** A class name or an error message. */
  input: string;
  folder: string;
  withDev: boolean;
  /** Tells what is wrong in the file that an error message names. */
  atPlaceOfError?: (program: Program, question: Question) => Problem | undefined;
}

const BRIDGE_NOTE =
  'laminas-zendframework-bridge is installed. At run time it makes this name an alias of its successor, if that exists.';

export async function explain({ input, folder, withDev, atPlaceOfError }: ExplainRequest): Promise<Explanation> {
  const question = parseQuestion(input);
  const { name, error } = question;
  const { program, closed, closedPlaceOf } = openReadable(phpRootOf(folder), withDev);
  if (closed.vendor) {
    const message = `Cannot list ${closed.vendor}, which has Composer's autoloader.`;
    throw new ModwrightError('unreadable-folder', message, 'Check the permissions of that folder.');
  }
  const base = { root: program.root, class: name };
  if (isBuiltinClass(name)) {
    const cause = `${name} is part of PHP, but not of the build that ran: its extension is missing, or that PHP is too old.`;
    const fix = 'Install or enable the extension. `php -m` lists those that are on.';
    const problem = { code: 'missing-extension', cause, fix };
    return { ...base, status: 'built-in', steps: [], problem: error && problem, notes: [] };
  }

  await program.files.readOwn();
  followOwnLoaders(program);
  const { steps, hit } = program.loading.actual().lookUp(name);
  const obstacle = hit ? undefined : closedPlaceOf(name);
  const problem =
    (obstacle === undefined
      ? undefined
      : { code: 'unreadable-file', cause: `This user may not read ${obstacle}.`, fix: 'Check its permissions.' }) ??
    atPlaceOfError?.(program, question) ??
    (hit ? despiteLoading(program, question, hit) : whyNotLoaded(program, name, withDev));
  return {
    ...base,
    status: hit ? 'found' : 'not-found',
    file: hit?.path,
    composerFile: composerFileOf(steps),
    rulesFrom: program.loading.composer && (program.loading.composer.generated() ? 'generated' : 'composer.json'),
    steps,
    problem,
    notes: [
      ...migrationNotes(program, name),
      ...(!hit && program.loading.isMadeAtRunTime(name) ? [BRIDGE_NOTE] : []),
      ...(hit ? loadingNotes(program, hit, withDev) : unfollowedLoaders(program, name)),
    ],
  };
}

function despiteLoading(program: Program, { name, error }: Question, hit: Step): Problem | undefined {
  if (!error) return undefined;
  if (error.kind === 'service') {
    return {
      code: 'missing-factory',
      cause: `${name} loads. It is the service manager that has no entry for it.`,
      fix: `Register it with \`modwright scaffold factory ${shellWordOf(name)}\`. If it is registered, \`modwright doctor\` finds an unlisted module or a stale config cache.`,
    };
  }
  if (isDev(program, hit)) return devOnly(name, hit);
  if (hit.loader === 'composer' && !program.loading.composer?.generated()) {
    return {
      code: 'dependencies-missing',
      cause: 'The rules are right, but Composer has not generated its autoloader.',
      fix: 'Run `composer install`.',
    };
  }
  return {
    code: 'no-autoloader',
    cause: `${name} loads here, so the script that failed did not have this autoloader, or had an older copy of it.`,
    fix: `Require ${hit.loader === 'stand-alone' ? hit.origin : 'the autoloader'} before the class is first used. On a server, run \`composer dump-autoload\` and reset the opcache.`,
  };
}

function whyNotLoaded(program: Program, name: string, withDev: boolean): Problem {
  const devHit = withDev ? undefined : openProgram(program.tree).loading.intended().lookUp(name).hit;
  return devHit ? devOnly(name, devHit) : whyMissing(program, name);
}

function devOnly(name: string, { origin }: Step): Problem {
  return {
    code: 'dev-only',
    cause: `${name} loads through ${origin ?? 'a rule for development'}, which an installation with --no-dev leaves out.`,
    fix: origin?.includes('/')
      ? `Run \`composer require ${shellWordOf(origin)}\`.`
      : 'Move the rule from autoload-dev to autoload, or the package from require-dev to require.',
  };
}

function isDev(program: Program, { origin }: Step): boolean {
  return program.loading.composer?.owners.some((owner) => owner.isDev && owner.origin === origin) ?? false;
}

function loadingNotes(program: Program, hit: Step, withDev: boolean): string[] {
  const tag = program.files.at(hit.path ?? '')?.root.childOf('php_tag')?.text;
  const isFromManifest = hit.loader === 'composer' && withDev && !program.loading.composer?.generated();
  return [
    isDev(program, hit) ? `It comes through ${hit.origin}, so it is missing after \`composer install --no-dev\`.` : [],
    isFromManifest ? 'There is no generated autoloader yet: run `composer install`.' : [],
    hit.loader === 'modules' ? "The modules' loaders exist only once the application has loaded its modules." : [],
    hit.loader === 'stand-alone' ? `That holds once ${hit.origin} is required.` : [],
    hit.loader === 'own'
      ? `That holds once the autoloader ${hit.rule === 'class-map' ? 'that reads' : 'in'} ${hit.origin} is registered.`
      : [],
    tag === '<?' ? 'The file opens with `<?`, which is PHP only where short_open_tag is on.' : [],
  ].flat();
}

function migrationNotes({ legacy }: Program, name: string): string[] {
  const entry = legacy().entries.find(({ from, to }) => from === name || to === name);
  if (!entry) return [];
  const [alias, declared] = entry.isHeld ? [entry.to, entry.from] : [entry.from, entry.to];
  return [`Since the migration to namespaces, ${alias} is an alias of ${declared}.`];
}

/** Code that only running it would show the effect of. */
function unfollowedLoaders(program: Program, name: string): string[] {
  const { loading } = program;
  const unread = loading
    .ownLoaders()
    .filter((loader) => isSideFile(loader.file.path) || !placesTriedBy(program, loader, name));
  const all = [...new Set([...loading.actual().unknown, ...unread.map(({ file }) => file.path)])];
  return all.length > 0 ? [`Autoloaders that only running them could follow may still find it: ${someOf(all)}.`] : [];
}
