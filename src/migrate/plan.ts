import { Tree } from '../changes/tree.js';
import { choicesIn, recallChoices, rememberChoices, withChoices } from './choices.js';
import { assertNoPhpFlags, chooseLanguage } from './language.js';
import type { MigrationOptions, MigrationPlan } from './types.js';

/** Plans `migrate namespaces`. Nothing is written. */
export async function planMigration(options: MigrationOptions): Promise<MigrationPlan> {
  const { language, notes, listing } = chooseLanguage(options);
  if (language === 'js') assertNoPhpOptions(options);
  const plan =
    language === 'js'
      ? await planScripts(options)
      : await (await import('./php/move/plan.js')).planPhpMigration(options, listing);
  return { ...plan, notes: [...plan.notes, ...notes] };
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
  assertNoPhpFlags({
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
  });
}
