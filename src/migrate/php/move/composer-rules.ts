import { append, groupBy } from '../../../collections.js';
import { isAmong } from '../../../frameworks/index.js';
import { isInCode } from '../../../php/facts/references.js';
import { LEGACY_AUTOLOAD, LEGACY_FOLDER } from '../../../php/legacy-map.js';
import { foldCase, namespaceOf } from '../../../php/names.js';
import { isTestCase } from '../../../php/program/tests.js';
import {
  type AutoloadSection,
  type ComposerManifest,
  type PrefixRule,
  readManifests,
} from '../../../project/composer.js';
import { addJsonItem, setJsonValue } from '../../../project/json-file.js';
import type { Codebase } from '../codebase.js';
import type { Candidate } from '../migration.js';
import type { Layout } from './layout.js';
import { mirrorsPrefix, psr4PathOf } from './psr4.js';
import { composerSectionOf } from './runtime-loading.js';

/** Tells Composer where the new names are, and to load what keeps the old ones working. Its old rules stay. */
export function updateComposer(codebase: Codebase, moving: readonly Candidate[], rules: Layout['rules']): void {
  for (const manifest of readManifests(codebase.tree)) updateManifest(manifest, codebase, moving, rules);
}

function updateManifest(
  composer: ComposerManifest,
  codebase: Codebase,
  moving: readonly Candidate[],
  rules: Layout['rules'],
): void {
  const { tree, files, loading } = codebase;
  const isMapped = (file: string): boolean => loading.composer?.isInClassMap(file) ?? false;
  const { autoload } = composer;
  const known = { autoload: [...autoload.autoload.psr4], 'autoload-dev': [...autoload['autoload-dev'].psr4] };
  const addRule = (section: AutoloadSection, rule: PrefixRule): void => {
    const isSame = ({ prefix, folder }: PrefixRule): boolean => prefix === rule.prefix && folder === rule.folder;
    if (known.autoload.some(isSame) || known[section].some(isSame)) return;
    const keys = [section, 'psr-4', Buffer.from(rule.prefix, 'latin1').toString()];
    if (known[section].some(({ prefix }) => prefix === rule.prefix))
      addJsonItem(tree, composer.file, keys, rule.folder);
    else setJsonValue(tree, composer.file, keys, rule.folder);
    known[section].push(rule);
  };

  const testRules = rulesForTests(rules, known.autoload.concat(known['autoload-dev']), codebase);
  for (const candidate of moving) {
    const { from, file, target } = candidate;
    const section = composerSectionOf(codebase, from, file.path);
    const [rule, testRule] = [rules.get(candidate), testRules.get(candidate)];
    if (composer.json['target-dir'] !== undefined) {
      // Composer allows no PSR-4 rule beside a target-dir.
      if (!isMapped(target) && !files.isTest(target))
        addJsonItem(tree, composer.file, [section ?? 'autoload', 'classmap'], target.replace(/\/.*/, '/'));
    } else if (testRule) addRule('autoload-dev', testRule);
    else if (rule && section) addRule(section, rule);
    else if (rule && !files.isTest(target) && (mirrorsPrefix(rule) || target !== file.path)) addRule('autoload', rule);
    else if (section && !files.isTest(target) && !isMapped(target)) {
      addJsonItem(tree, composer.file, [section, 'classmap'], target);
    }
  }

  // Composer loads one file for each package name and path, and another nameless project may have the plain path.
  const entry = composer.json.name === undefined ? `./${LEGACY_AUTOLOAD}` : LEGACY_AUTOLOAD;
  // First, since the other files may use a class as they load.
  if (!autoload.autoload.files.includes(LEGACY_AUTOLOAD))
    addJsonItem(tree, composer.file, ['autoload', 'files'], entry, 'first');
  if (isMapped(LEGACY_AUTOLOAD)) {
    addJsonItem(tree, composer.file, ['autoload', 'exclude-from-classmap'], `/${LEGACY_FOLDER}/`);
  }
}

/** The rules that only tests need, each as narrow as its classes allow. Mere fixtures get none: a test loads them its own way. */
function rulesForTests(rules: Layout['rules'], present: readonly PrefixRule[], codebase: Codebase): Layout['rules'] {
  const { own, files, classes } = codebase;
  const tests = [...rules].filter(([{ file }, { folder }]) => files.isTest(file.path) && files.isTest(folder));
  const users = new Map<string, string[]>();
  for (const { path, facts } of tests.length > 0 ? own : [])
    for (const { name } of facts.references.filter(isInCode)) append(users, foldCase(name), path);
  const usersOf = ({ from, file }: Candidate): string[] =>
    (users.get(foldCase(from)) ?? []).filter((path) => path !== file.path);
  const needsRule = (test: Candidate): boolean =>
    usersOf(test).length > 0 ||
    isTestCase(test, classes, (name) => isAmong('testCases', name)) ||
    composerSectionOf(codebase, test.from, test.file.path) !== undefined;
  const isShipped = (test: Candidate): boolean =>
    composerSectionOf(codebase, test.from, test.file.path) === 'autoload' && !usersOf(test).every(files.isTest);

  const chosen: Layout['rules'] = new Map();
  for (const group of groupBy(tests, ([, { prefix, folder }]) => `${prefix} ${folder}`).values()) {
    const members = group.map(([test]) => test);
    if (!members.some(needsRule) || members.some(isShipped)) continue;
    const [[{ to }, rule]] = group;
    const known = present.find((each) => members.every((test) => psr4PathOf(test.to, each) === test.target));
    let namespace = namespaceOf(to);
    while (!members.every((test) => test.to.startsWith(`${namespace}\\`)) && namespace !== '')
      namespace = namespaceOf(namespace);
    const folder = psr4PathOf(`${namespace}\\`, rule)?.slice(0, -'.php'.length);
    const narrow = folder === undefined ? rule : { prefix: `${namespace}\\`, folder };
    for (const test of members) chosen.set(test, known ?? narrow);
  }
  return chosen;
}
