import type { AutoloadRules, PrefixRule } from '../../../project/composer.js';
import { joinPath } from '../../../project/walk.js';
import type { ComposerRules, Rule } from './composer-rules.js';
import { opensFile, psr0PathOf, psr4PathOf, type Step, type StepRule, takeUntil, type TryPath } from './step.js';

/** The steps of `ClassLoader::findFile()`. It stops at the first file that exists, whatever that declares. */
export function composerSteps(tryPath: TryPath, rules: ComposerRules, name: string): Step[] {
  const mapped = rules.classMap.get(name);
  if (mapped !== undefined) return [tryPath({ loader: 'composer', rule: 'class-map' }, mapped, name)];
  if (rules.isAuthoritative) return [noRule('class-map'), noRule('authoritative')];
  return [noRule('class-map'), ...takeUntil(ruleSteps(tryPath, rules, name), opensFile)];
}

/** What `findFile()` returns. It trusts its class map without looking. */
export function composerFileOf(steps: readonly Step[]): string | undefined {
  const own = steps.filter(({ loader, rule }) => loader === 'composer' && rule !== 'files');
  return own.find((step) => opensFile(step) || (step.rule === 'class-map' && step.path !== undefined))?.path;
}

function* ruleSteps(tryPath: TryPath, { psr4, psr0, includePath }: ComposerRules, name: string): Generator<Step> {
  function* tryEach(rule: StepRule, rules: readonly Rule[], innerPathOf: (prefix: string) => string): Generator<Step> {
    for (const { prefix, folder, origin } of rules) {
      yield tryPath({ loader: 'composer', rule, prefix, origin }, joinPath(folder || '.', innerPathOf(prefix)), name);
    }
  }
  const matches = ({ prefix }: Rule): boolean => prefix !== '' && name.startsWith(prefix);
  const isFallback = ({ prefix }: Rule): boolean => prefix === '';
  const byPsr4 = (prefix: string): string => psr4PathOf(name.slice(prefix.length));
  const byPsr0 = (): string => psr0PathOf(name);

  const namespaces = psr4.filter((rule) => matches(rule) && rule.prefix.endsWith('\\'));
  if (namespaces.length === 0) yield noRule('psr-4');
  namespaces.sort((one, other) => other.prefix.length - one.prefix.length);
  yield* tryEach('psr-4', namespaces, byPsr4);
  yield* tryEach('psr-4-fallback', psr4.filter(isFallback), byPsr4);
  if (!psr0.some(matches)) yield noRule('psr-0');
  yield* tryEach('psr-0', psr0.filter(matches), byPsr0);
  yield* tryEach('psr-0-fallback', psr0.filter(isFallback), byPsr0);
  for (const folder of includePath) {
    yield tryPath({ loader: 'composer', rule: 'include-path' }, joinPath(folder || '.', byPsr0()), name);
  }
}

/** The paths, from its owner's folder, that the PSR rules of a section or package give for a name. */
export function pathsByRule({ psr4, psr0 }: AutoloadRules, name: string): string[] {
  const matches = ({ prefix }: PrefixRule): boolean => name.startsWith(prefix);
  return [
    ...psr4.filter(matches).map(({ prefix, folder }) => folder + psr4PathOf(name.slice(prefix.length))),
    ...psr0.filter(matches).map(({ folder }) => folder + psr0PathOf(name)),
  ];
}

function noRule(rule: StepRule): Step {
  return { loader: 'composer', rule, outcome: 'no-rule' };
}
