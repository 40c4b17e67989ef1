import { joinPath } from '../../project/walk.js';
import type { ComposerRules, Rule } from './composer-rules.js';
import type { Disk } from './disk.js';
import { opensFile, psr0PathOf, psr4PathOf, type Step, type StepRule, takeUntil, tryPath } from './step.js';

/** The steps of `ClassLoader::findFile()`. It stops at the first file that exists, whatever that declares. */
export function composerSteps(disk: Disk, rules: ComposerRules, name: string): Step[] {
  const mapped = rules.classMap.get(name);
  if (mapped !== undefined) return [tryPath(disk, { loader: 'composer', rule: 'class-map' }, mapped, name)];
  if (rules.isAuthoritative) return [noRule('class-map'), noRule('authoritative')];
  return [noRule('class-map'), ...takeUntil(ruleSteps(disk, rules, name), opensFile)];
}

/** What `findFile()` returns. It trusts its class map without looking. */
export function composerFileOf(steps: readonly Step[]): string | undefined {
  const own = steps.filter(({ loader, rule }) => loader === 'composer' && rule !== 'files');
  return own.find((step) => opensFile(step) || (step.rule === 'class-map' && step.path !== undefined))?.path;
}

function* ruleSteps(disk: Disk, { psr4, psr0, includePath }: ComposerRules, name: string): Generator<Step> {
  function* tryEach(rule: StepRule, rules: readonly Rule[], innerPathOf: (prefix: string) => string): Generator<Step> {
    for (const { prefix, folder, origin } of rules) {
      yield tryPath(
        disk,
        { loader: 'composer', rule, prefix, origin },
        joinPath(folder || '.', innerPathOf(prefix)),
        name,
      );
    }
  }
  const matches = ({ prefix }: Rule): boolean => prefix !== '' && name.startsWith(prefix);
  const isFallback = ({ prefix }: Rule): boolean => prefix === '';
  const byPsr4 = (prefix: string): string => psr4PathOf(name.slice(prefix.length));
  const byPsr0 = (): string => psr0PathOf(name);

  const namespaces = psr4.filter((rule) => matches(rule) && rule.prefix.endsWith('\\'));
  if (namespaces.length === 0) yield noRule('psr-4');
  yield* tryEach(
    'psr-4',
    namespaces.toSorted((one, other) => other.prefix.length - one.prefix.length),
    byPsr4,
  );
  yield* tryEach('psr-4-fallback', psr4.filter(isFallback), byPsr4);
  if (!psr0.some(matches)) yield noRule('psr-0');
  yield* tryEach('psr-0', psr0.filter(matches), byPsr0);
  yield* tryEach('psr-0-fallback', psr0.filter(isFallback), byPsr0);
  for (const folder of includePath) {
    yield tryPath(disk, { loader: 'composer', rule: 'include-path' }, joinPath(folder || '.', byPsr0()), name);
  }
}

function noRule(rule: StepRule): Step {
  return { loader: 'composer', rule, outcome: 'no-rule' };
}
