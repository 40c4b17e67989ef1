import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../changes/paths.js';
import { Tree } from '../../changes/tree.js';
import { openProgram } from '../../frameworks/index.js';
import { readComposer } from '../../project/composer.js';
import { isInFolder } from '../../project/walk.js';
import { lastLines, runProgram } from './run-program.js';
import type { TestFailure } from './checks.js';

const GENERATED = /^(autoload_\w+|ClassLoader|include_paths|platform_check)\.php$/;

/** The autoloader that Composer has generated for a project, which goes stale when classes move. */
export class ComposerAutoloader {
  /** What generates it again. Absent if Composer is not installed. */
  readonly command?: string;
  private readonly original: Map<string, Buffer>;

  private constructor(
    private readonly root: string,
    private readonly vendor: string,
    program: string | undefined,
    private readonly signal?: AbortSignal,
  ) {
    this.original = new Map(this.generatedFiles().map((file) => [file, fs.readFileSync(file)]));
    this.command = program && [program, 'dump-autoload', '--no-scripts', ...flagsInUse(root)].join(' ');
  }

  /** None where it lies outside the project, as another project may share it. */
  static async find(root: string, signal?: AbortSignal): Promise<ComposerAutoloader | undefined> {
    const manifest = readComposer(new Tree(root));
    const vendor = manifest && path.resolve(root, manifest.vendorFolder);
    if (!vendor || !fs.existsSync(path.join(vendor, 'composer/autoload_real.php'))) return undefined;
    if (!isWithin(root, fs.realpathSync(vendor))) return undefined;
    const program = fs.existsSync(path.join(root, 'composer.phar')) ? 'php composer.phar' : 'composer';
    const { status } = await runProgram(`${program} --version --no-plugins --no-scripts`, { cwd: root, signal });
    return new ComposerAutoloader(root, vendor, status === 0 ? program : undefined, signal);
  }

  async regenerate(): Promise<TestFailure | undefined> {
    const { command, root, signal } = this;
    if (!command) return undefined;
    const { status, output } = await runProgram(`${command} --no-interaction`, { cwd: root, signal });
    return status === 0 ? undefined : { reason: `\`${command}\` fails`, regressions: [], output: lastLines(output) };
  }

  /** Puts back the bytes that `find` saw. */
  restore(): void {
    for (const file of this.generatedFiles()) if (!this.original.has(file)) fs.rmSync(file);
    fs.mkdirSync(path.join(this.vendor, 'composer'), { recursive: true });
    for (const [file, content] of this.original) fs.writeFileSync(file, content);
  }

  private generatedFiles(): string[] {
    const folder = path.join(this.vendor, 'composer');
    const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => GENERATED.test(name)) : [];
    return ['../autoload.php', ...names].map((name) => path.join(folder, name)).filter((file) => fs.existsSync(file));
  }
}

/** The tests must meet the kind of autoloader that the project has: authoritative, optimised or plain. */
function flagsInUse(root: string): string[] {
  const { composer } = openProgram(new Tree(root)).loading;
  const generated = composer?.generated();
  if (!composer || !generated) return [];
  const isMappedAnyway = (file: string): boolean =>
    isInFolder(composer.manifest.vendorFolder, file) || composer.isInClassMap(file);
  return Object.entries({
    '--classmap-authoritative': generated.isAuthoritative,
    '--optimize': ![...generated.classMap.values()].every(isMappedAnyway),
    '--apcu': generated.usesApcu,
  }).flatMap(([flag, isUsed]) => (isUsed ? flag : []));
}
