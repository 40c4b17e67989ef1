// `autoload classmap` against Composer's class map generator, for speed and for what they find.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { compare, measure, modwright, scratchFolder } from './measure.js';

export const options = { tree: { type: 'string' } };

/** Composer is a phar, or on Debian a script with its classes in the include path. */
const GENERATE = String.raw`
  if (!@include 'Composer/ClassMapGenerator/autoload.php') {
      Phar::loadPhar($argv[1], 'composer.phar');
      require 'phar://composer.phar/vendor/autoload.php';
  }
  echo json_encode(Composer\ClassMapGenerator\ClassMapGenerator::createMap(getcwd()), JSON_INVALID_UTF8_SUBSTITUTE);`;

export default async function ({ tree }) {
  if (!tree) return console.log('Skipped: it needs --tree FOLDER, a large tree of PHP code.');
  const cwd = path.join(scratchFolder(), 'tree');
  // Composer stops at a link that leads nowhere.
  fs.cpSync(tree, cwd, { recursive: true, verbatimSymlinks: true, filter: (place) => fs.existsSync(place) });
  const composer = execFileSync('which', ['composer'], { encoding: 'utf8' }).trim();
  const prepare = () => {
    for (const name of ['autoload_classmap.php', '.modwright'])
      fs.rmSync(path.join(cwd, name), { recursive: true, force: true });
  };
  const [theirs] = await compare(
    [
      { name: "Composer's generator", command: ['php', '-r', GENERATE, composer], cwd, prepare },
      { name: '`modwright autoload classmap`', command: modwright('autoload', 'classmap'), cwd },
    ],
    { rounds: 9 },
  );
  const ours = measure({ command: modwright('autoload', 'classmap', '--check', '--json'), cwd });
  printDifferences(cwd, JSON.parse(theirs.stdout), JSON.parse(ours.stdout));
}

/** Sorts each name by the rule in docs/doctor.md that accounts for it. */
function printDifferences(root, theirs, { entries, findings }) {
  const realPathOf = (file) => fs.realpathSync(path.resolve(root, file));
  const duplicates = new Set(findings.map(({ message, file }) => `${message.split(' ')[0]} ${realPathOf(file)}`));
  const isInVendor = (file) =>
    /^(.*\/vendor)\//.test(file) && fs.existsSync(file.replace(/^(.*?\/vendor)\/.*/, '$1/composer/ClassLoader.php'));
  const ruleFor = (name) => {
    const [their, our] = [theirs[name], entries[name]].map((file) => file && realPathOf(file));
    if (their === our) return 'The same file';
    if (duplicates.has(`${name} ${their}`)) return 'Another of several files, reported as a duplicate';
    if (their)
      return isInVendor(their) ? "In a Composer vendor folder, and only in Composer's map" : `Unexplained: ${name}`;
    const source = fs.readFileSync(our, 'latin1');
    if (source.includes('class_alias')) return 'An alias';
    return /\.(php|inc)$/.test(our) && !/<\?(?!php|=|xml)/i.test(source)
      ? `Unexplained: ${name}`
      : 'Another extension, or a short open tag';
  };
  const counts = {};
  for (const rule of [...new Set([...Object.keys(theirs), ...Object.keys(entries)])].map(ruleFor))
    counts[rule] = (counts[rule] ?? 0) + 1;
  console.log();
  for (const [rule, count] of Object.entries(counts)) console.log(`${String(count).padStart(6)}  ${rule}`);
  if (Object.keys(counts).some((rule) => rule.startsWith('Unexplained'))) process.exitCode = 1;
}
