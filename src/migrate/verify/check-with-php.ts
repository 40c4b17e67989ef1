import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../changes/paths.js';
import type { Finding, ProgressListener } from '../../changes/plan.js';
import { Tree } from '../../changes/tree.js';
import { UsageError } from '../../errors.js';
import { openProgram } from '../../frameworks/index.js';
import { LEGACY_AUTOLOAD } from '../../php/legacy-map.js';
import { fromSource } from '../../php/literals.js';
import { COMPOSER_FILE } from '../../project/composer.js';
import { findRoot } from '../../project/root.js';
import { BATCH_SIZE, ClassLoader } from './class-loader.js';
import { loaderSettingsOf, type NamespacedClass, namespacedClassesOf } from './class-locations.js';
import { checkLoading, type LoadContext, type LoadVerdict } from './load-check.js';
import { OriginalProject } from './original-project.js';
import { PhpBinary } from './php-binary.js';
import { inParallel } from './run-program.js';

export interface PhpCheckOptions {
  /** Absolute. Only what lies in it is checked. */
  folder: string;
  phpBinary: string;
  /** A file that sets up the project's autoloading. Default: Composer's. */
  bootstrap?: string;
  signal?: AbortSignal;
  onProgress?: ProgressListener;
}

export interface PhpCheck {
  root: string;
  /** The version that ran. */
  php: string;
  bootstrap: string | null;
  /** False if any finding is more than `not-checked`. */
  passed: boolean;
  files: { total: number; passed: number };
  classes: { total: number; byAutoloader: number; byPath: number };
  findings: Finding[];
}

/** Lints the files that migrations changed, and loads each migrated class by each of its names. */
export async function checkWithPhp(options: PhpCheckOptions): Promise<PhpCheck> {
  const php = await PhpBinary.open(options.phpBinary, options.signal);
  try {
    return await check(php, options);
  } finally {
    php.close();
  }
}

async function check(php: PhpBinary, options: PhpCheckOptions): Promise<PhpCheck> {
  const { folder, onProgress } = options;
  const root = findRoot(folder, [COMPOSER_FILE, LEGACY_AUTOLOAD]) ?? folder;
  const program = openProgram(new Tree(root));
  const bootstrap = bootstrapOf(
    options.bootstrap,
    path.resolve(root, program.manifest?.vendorFolder ?? 'vendor', 'autoload.php'),
  );
  const [listing, phpFiles] = [program.files.listing(), program.files.ownPaths()];
  await program.files.readOwn(onProgress);
  const original = new OriginalProject(root, listing, php, bootstrap);

  const isChosen = (file: string): boolean => isWithin(folder, path.join(root, file));
  const classes = namespacedClassesOf(program).filter(
    ({ file, oldName }) => isChosen(file) && (oldName || original.files.has(file)),
  );
  const declaring = new Set(classes.map(({ file }) => file));
  const files = phpFiles.filter((file) => isChosen(file) && (original.files.has(file) || declaring.has(file)));

  const loader = new ClassLoader(php, root, { ...loaderSettingsOf(program), prefersClassList: false });
  const entries = options.bootstrap === undefined ? program.legacy().entries : [];
  const loadedOtherwise = new Set(
    entries.flatMap(({ from, isComposerLoaded }) => (isComposerLoaded ? [] : fromSource(from))),
  );
  const context = {
    program,
    original,
    loader,
    bootstraps: bootstrapsOf(root, bootstrap, options),
    loadedOtherwise,
  };
  const load = (subject: NamespacedClass): Promise<LoadVerdict> => checkLoading(subject, context);
  const verdicts = await inParallel(classes, load, { step: 'Loading', perCore: BATCH_SIZE, onProgress });
  const loaded = verdicts.filter((verdict) => 'way' in verdict);

  // PHP has just compiled these files, which is all that `php -l` would do.
  const compiled = new Set(loaded.map(({ file }) => file));
  const lintFile = (file: string): Promise<Finding[]> => lint(php, original, root, file);
  const unloaded = files.filter((file) => !compiled.has(file));
  const compiles = await inParallel(unloaded, (file) => loader.compiles(file), {
    step: 'Compiling',
    perCore: BATCH_SIZE,
    onProgress,
  });
  const uncompiled = unloaded.filter((_, index) => !compiles[index]);
  const lintFaults = (await inParallel(uncompiled, lintFile, { step: 'Linting', perCore: 1, onProgress })).flat();

  const unparsed = new Set(lintFaults.map(({ file }) => file));
  const loadFaults = verdicts.filter((verdict) => 'code' in verdict).filter(({ file }) => !unparsed.has(file));
  const findings = [...lintFaults, ...loadFaults];
  const byPath = loaded.filter(({ way }) => way === 'path').length;
  return {
    root,
    php: php.version,
    bootstrap,
    passed: findings.every(({ code }) => code === 'not-checked'),
    files: { total: files.length, passed: files.length - lintFaults.length },
    classes: { total: classes.length, byAutoloader: loaded.length - byPath, byPath },
    findings,
  };
}

function bootstrapOf(named: string | undefined, composerAutoloader: string): string | null {
  if (named === undefined) return fs.existsSync(composerAutoloader) ? composerAutoloader : null;
  if (fs.statSync(named, { throwIfNoEntry: false })?.isFile()) return fs.realpathSync(named);
  throw new UsageError(
    `${named} is not a file.`,
    "Give --bootstrap the PHP file that sets up the project's autoloading.",
  );
}

/** Composer's autoloader includes the file that makes new names load. With another, the code that uses them does. */
function bootstrapsOf(root: string, bootstrap: string | null, options: PhpCheckOptions): LoadContext['bootstraps'] {
  const old = bootstrap === null ? [] : [bootstrap];
  const legacyNames = path.join(root, LEGACY_AUTOLOAD);
  return { old, new: options.bootstrap !== undefined && fs.existsSync(legacyNames) ? [...old, legacyNames] : old };
}

async function lint(php: PhpBinary, original: OriginalProject, root: string, file: string): Promise<Finding[]> {
  const error = await php.lint(path.join(root, file));
  if (!error) return [];
  if (!(await original.failedLint(file))) return [{ code: 'lint-failed', file, ...error }];
  const message = `PHP ${php.version} rejected this file before the migration too: ${error.message}`;
  return [{ code: 'not-checked', file, line: error.line, message }];
}
