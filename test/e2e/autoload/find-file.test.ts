import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explain } from '../../../src/autoload/explain/explain.js';
import { Tree } from '../../../src/changes/tree.js';
import { openProgram } from '../../../src/frameworks/index.js';
import { composerFileOf } from '../../../src/php/program/loading/composer-lookup.js';
import { psr0PathOf, psr4PathOf } from '../../../src/php/program/loading/step.js';
import { mustRun } from '../../support/cli.js';
import { createProject, type Files } from '../../support/project.js';

// Few words, so that prefixes overlap and files compete.
const word = fc.constantFrom('A', 'Ab', 'B', 'a');
const name = fc
  .tuple(fc.array(word, { maxLength: 2 }), fc.array(word, { minLength: 1, maxLength: 2 }))
  .map(([namespace, short]) => [...namespace, short.join('_')].join('\\'));
const folders = fc.uniqueArray(fc.constantFrom('src/', 'lib', 'src/A', './lib/B/', ''), { minLength: 1, maxLength: 2 });
const rules = (...prefixes: string[]) =>
  fc.dictionary(fc.constantFrom(...prefixes), folders, { maxKeys: 3, noNullPrototype: true });
const section = fc.record({
  'psr-4': rules('', 'A\\', 'A\\B\\', 'Ab\\', 'B\\', 'a\\'),
  'psr-0': rules('', 'A', 'A_', 'A\\', 'Ab', 'B\\A'),
  classmap: fc.constantFrom([], ['mapped/'], ['mapped/*/']),
  'exclude-from-classmap': fc.constantFrom([], ['/mapped/1/'], ['**/0/']),
});
const OWNERS = ['', '', 'vendor/acme/one/', 'vendor/acme/two/'];
const layout = fc.record({
  sections: fc.tuple(section, section, section, section),
  /** Each is a class, which of all the rules to put it under, and whether the file declares it. */
  classes: fc.array(fc.tuple(name, fc.nat(), fc.boolean()), { minLength: 40, maxLength: 60 }),
  others: fc.array(name, { minLength: 20, maxLength: 20 }),
  flags: fc.constantFrom(
    ['--dev'],
    ['--dev'],
    ['--no-dev'],
    ['--dev', '--optimize'],
    ['--dev', '--classmap-authoritative'],
  ),
});
type Layout = typeof layout extends fc.Arbitrary<infer Value> ? Value : never;

function filesOf({ sections, classes }: Layout): Files {
  const [autoload, dev, one, two] = sections;
  const packages = [one, two].map((rules, index) => {
    const folder = ['one', 'two'][index];
    return {
      name: `acme/${folder}`,
      version: '1.0.0',
      version_normalized: '1.0.0.0',
      type: 'library',
      autoload: rules,
      'install-path': `../acme/${folder}`,
    };
  });
  const files: Files = {
    'composer.json': JSON.stringify({
      autoload,
      'autoload-dev': dev,
      require: { 'acme/one': '*' },
      'require-dev': { 'acme/two': '*' },
    }),
    'vendor/composer/installed.json': JSON.stringify({ packages, dev: true, 'dev-package-names': ['acme/two'] }),
    ...Object.fromEntries(OWNERS.map((owner) => [`${owner}mapped/0/.keep`, ''])),
  };
  const mapped = new Set<string>();
  for (const [index, [className, choice, isDeclared]] of classes.entries()) {
    const places = sections.flatMap((rules, owner) => [
      ...Object.entries(rules['psr-4']).flatMap(([prefix, list]) =>
        className.startsWith(prefix)
          ? list.map((folder) => path.join(OWNERS[owner], folder, psr4PathOf(className.slice(prefix.length))))
          : [],
      ),
      ...Object.values(rules['psr-0']).flatMap((list) =>
        list.map((folder) => path.join(OWNERS[owner], folder, psr0PathOf(className))),
      ),
    ]);
    // Among duplicates in a class map Composer picks by the order on disk, so each class is there once.
    const isMapped = (choice % 5 === 0 || places.length === 0) && mapped.size < mapped.add(className).size;
    const chosen = isMapped
      ? [`${OWNERS[choice % 4]}mapped/${choice % 3}/file${index}.inc`]
      : places.filter((_, place) => (choice >> (place % 30)) % 2 === 1);
    const [, namespace, short] = /^(?:(.*)\\)?(.*)$/.exec(className)!;
    for (const file of chosen)
      files[file] =
        isDeclared || isMapped ? `<?php ${namespace ? `namespace ${namespace};` : ''} class ${short} {}` : '<?php';
  }
  return files;
}

test('the lookup agrees with the real findFile(), from the generated autoloader and from composer.json alone', async () => {
  const rulesSeen = new Set<string>();
  let found = 0;
  const property = fc.asyncProperty(layout, async (sample) => {
    const names = [...new Set([...sample.classes.map(([className]) => className), ...sample.others])];
    const root = createProject({ ...filesOf(sample), '../names.json': JSON.stringify(names) });
    await mustRun(root, 'composer', ['dump-autoload', ...sample.flags]);
    const probe = `$loader = require 'vendor/autoload.php';
      echo json_encode(array_map([$loader, 'findFile'], json_decode(file_get_contents('../names.json'))));`;
    const answers: (string | false)[] = JSON.parse((await mustRun(root, 'php', ['-r', probe])).stdout);
    const expected = names.map((className, index) => [
      className,
      answers[index] ? path.relative(root, answers[index]) : undefined,
    ]);
    const lookUpAll = async (withDev: boolean) => {
      const program = openProgram(new Tree(root), { withDev });
      await program.files.readOwn();
      const lookups = names.map((input) => ({ input, ...program.loading.actual().lookUp(input) }));
      for (const { steps } of lookups) rulesSeen.add(steps.find(({ outcome }) => outcome === 'found')?.rule ?? 'none');
      // The command reads the project anew for each name, so it is asked for a few.
      for (const { input, steps } of lookups.filter((_, index) => index % 20 === 0))
        expect(await explain({ input, folder: root, withDev })).toMatchObject({
          steps,
          composerFile: composerFileOf(steps),
        });
      return lookups.map(({ input, steps }) => [input, composerFileOf(steps)]);
    };
    expect(await lookUpAll(true)).toEqual(expected);
    found += answers.filter(Boolean).length;

    if (sample.flags.length > 1) return;
    fs.rmSync(path.join(root, 'vendor/composer/autoload_real.php'));
    expect(await lookUpAll(sample.flags[0] === '--dev')).toEqual(expected);
  });
  await fc.assert(property, { seed: 7, numRuns: 30, endOnFailure: true });
  expect([...rulesSeen].sort()).toEqual(['class-map', 'none', 'psr-0', 'psr-0-fallback', 'psr-4', 'psr-4-fallback']);
  expect(found).toBeGreaterThan(400);
});
