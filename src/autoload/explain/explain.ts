import { isBuiltinClass } from '../../php/builtin-classes.js';
import { codeOnly } from '../../php/syntax/masking.js';
import { LEGACY_FOLDER } from '../../php/legacy-map.js';
import { composerFileOf } from '../lookup/composer-lookup.js';
import type { Step } from '../lookup/step.js';
import { PhpProject } from '../project.js';
import { isInFolder } from '../../project/walk.js';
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
  atPlaceOfError?: (project: PhpProject, question: Question) => Promise<Problem | undefined>;
}

const BRIDGE_NOTE =
  'laminas-zendframework-bridge is installed. At run time it makes this name an alias of its successor, if that exists.';

export async function explain({ input, folder, withDev, atPlaceOfError }: ExplainRequest): Promise<Explanation> {
  const question = parseQuestion(input);
  const { name, error } = question;
  const project = await PhpProject.open(folder, withDev);
  const base = { root: project.root, class: name };
  if (isBuiltinClass(name)) {
    const cause = `${name} is part of PHP, but not of the build that ran: its extension is missing, or that PHP is too old.`;
    const problem = {
      code: 'missing-extension',
      cause,
      fix: 'Install or enable the extension. `php -m` lists those that are on.',
    };
    return { ...base, status: 'built-in', steps: [], problem: error && problem, notes: [] };
  }

  const { steps, hit } = project.loaders().lookUp(name);
  const local = await atPlaceOfError?.(project, question);
  return {
    ...base,
    status: hit ? 'found' : 'not-found',
    file: hit?.path,
    composerFile: composerFileOf(steps),
    rulesFrom: project.composer && (project.composer.generated ? 'generated' : 'composer.json'),
    steps,
    problem:
      local ??
      (hit
        ? despiteLoading(project, question, hit)
        : ((withDev ? undefined : await onlyWithDev(folder, name)) ?? whyMissing(project, name, steps))),
    notes: [
      ...migrationNotes(project, name),
      ...(!hit && project.isBridged(name) ? [BRIDGE_NOTE] : []),
      ...(hit ? loadingNotes(project, hit, withDev) : unfollowedLoaders(project)),
    ],
  };
}

function despiteLoading(project: PhpProject, { name, error }: Question, hit: Step): Problem | undefined {
  if (!error) return undefined;
  if (error.kind === 'service') {
    return {
      code: 'missing-factory',
      cause: `${name} loads. It is the service manager that has no entry for it.`,
      fix: `Register it with \`modwright scaffold factory '${name}'\`. If it is registered, \`modwright doctor\` finds an unlisted module or a stale config cache.`,
    };
  }
  if (hit.loader === 'composer' && !project.composer?.generated && !isDev(project, hit)) {
    return {
      code: 'dependencies-missing',
      cause: 'The rules are right, but Composer has not generated its autoloader.',
      fix: 'Run `composer install`.',
    };
  }
  if (isDev(project, hit)) return devOnly(name, hit);
  return {
    code: 'no-autoloader',
    cause: `${name} loads here, so the script that failed did not have this autoloader, or had an older copy of it.`,
    fix: `Require ${hit.loader === 'stand-alone' ? hit.origin : 'the autoloader'} before the class is first used. On a server, run \`composer dump-autoload\` and reset the opcache.`,
  };
}

async function onlyWithDev(folder: string, name: string): Promise<Problem | undefined> {
  const project = await PhpProject.open(folder);
  const { hit } = project.intendedLoaders().lookUp(name);
  return hit && devOnly(name, hit);
}

function devOnly(name: string, { origin }: Step): Problem {
  return {
    code: 'dev-only',
    cause: `${name} loads through ${origin ?? 'a rule for development'}, which an installation with --no-dev leaves out.`,
    fix: origin?.includes('/')
      ? `Run \`composer require ${origin}\`.`
      : 'Move the rule from autoload-dev to autoload, or the package from require-dev to require.',
  };
}

function isDev(project: PhpProject, { origin }: Step): boolean {
  return project.composer?.owners.some((owner) => owner.isDev && owner.origin === origin) ?? false;
}

function loadingNotes(project: PhpProject, hit: Step, withDev: boolean): string[] {
  const source = project.disk.sourceOf(hit.path ?? '');
  const isFromManifest = hit.loader === 'composer' && withDev && !project.composer?.generated;
  return [
    isDev(project, hit) ? `It comes through ${hit.origin}, so it is missing after \`composer install --no-dev\`.` : [],
    isFromManifest ? 'There is no generated autoloader yet: run `composer install`.' : [],
    hit.loader === 'modules' ? "The modules' loaders exist only once the application has loaded its modules." : [],
    hit.loader === 'stand-alone' ? `That holds once ${hit.origin} is required.` : [],
    /<\?php/i.test(source) ? [] : 'The file opens with `<?`, which is PHP only where short_open_tag is on.',
  ].flat();
}

function migrationNotes({ legacyNames }: PhpProject, name: string): string[] {
  const entry = legacyNames.find(({ from, to }) => from === name || to === name);
  if (!entry) return [];
  const [alias, declared] = entry.isHeld ? [entry.to, entry.from] : [entry.from, entry.to];
  return [`Since the migration to namespaces, ${alias} is an alias of ${declared}.`];
}

/** Code that only running it would show the effect of. */
function unfollowedLoaders(project: PhpProject): string[] {
  const known = new Set(project.standAloneMaps().map(({ loader }) => loader));
  const registers = (source: string): boolean => /spl_autoload_register\s*\(|function\s+__autoload\b/i.test(source);
  const files = project.ownFiles().filter((file) => {
    const source = known.has(file) || isInFolder(LEGACY_FOLDER, file) ? '' : project.disk.sourceOf(file);
    return registers(source) && registers(codeOnly(source));
  });
  const all = [...project.loaders().moduleRules.unknown, ...files];
  if (all.length === 0) return [];
  const more = all.length > 3 ? ` and ${all.length - 3} more` : '';
  return [`Autoloaders that only running them could follow may still find it: ${all.slice(0, 3).join(', ')}${more}.`];
}
