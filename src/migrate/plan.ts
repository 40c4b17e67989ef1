import { Tree } from '../changes/tree.js';
import { UsageError } from '../errors.js';
import { globMatcher, listFiles } from '../project/files.js';
import { choicesIn, recallChoices, rememberChoices, withChoices } from './choices.js';
import { detectLanguage } from './language.js';
import type { MigrationOptions, MigrationPlan } from './types.js';

const SCRIPTS_HINT = 'This project also has underscore-named classes in scripts: migrate them with `--language js`.';

/** Plans `migrate namespaces`. Nothing is written. */
export async function planMigration(options: MigrationOptions): Promise<MigrationPlan> {
  const listing = options.language ? undefined : listFiles(options.folder, globMatcher(options.exclude));
  const { language, hasLegacyScripts } = options.language
    ? { language: options.language, hasLegacyScripts: false }
    : detectLanguage(options.folder, globMatcher(options.exclude), listing);

  if (language === 'js') {
    assertNoPhpOptions(options);
    return planScripts(options);
  }
  const { planPhpMigration } = await import('./php/move/plan.js');
  const plan = await planPhpMigration(options, listing);
  return hasLegacyScripts ? { ...plan, notes: [...plan.notes, SCRIPTS_HINT] } : plan;
}

async function planScripts(given: MigrationOptions): Promise<MigrationPlan> {
  const { planScriptMigration, scriptRootOf } = await import('./script/plan.js');
  const root = scriptRootOf(given.folder);
  const plan = planScriptMigration(withChoices(given, await recallChoices(new Tree(root), 'js'), root));
  // Here a glob always starts at the root.
  return { ...plan, notes: [...plan.notes, ...rememberChoices(plan.tree, 'js', root, choicesIn(given))] };
}

function assertNoPhpOptions(options: MigrationOptions): void {
  const { php, read, stored, overrule, aliasOnly, deprecations, docs, upgradeGuide } = options;
  const given = {
    php,
    read: read?.length,
    stored: stored?.length,
    overrule: overrule?.length,
    'alias-only': aliasOnly,
    deprecations,
    'new-names-in': options.newNamesIn?.length,
    naming: options.naming,
    'main-class': options.mainClass,
    flat: options.flat,
    'in-place': options.inPlace,
    docs,
    'upgrade-guide': upgradeGuide,
  };
  const [flag] = Object.entries(given).find(([, value]) => value) ?? [];
  if (flag === undefined) return;
  throw new UsageError(
    `--${flag} applies to PHP, and this run migrates JavaScript and TypeScript.`,
    `Leave out --${flag}, or choose PHP with --language php.`,
  );
}
