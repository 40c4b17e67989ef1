import type { Explanation } from '../autoload/explain/explain.js';
import type { Loader, Step, StepRule } from '../php/program/loading/step.js';
import { printable, style } from './terminal.js';

const RULES: Record<StepRule, string> = {
  'class-map': 'Class map',
  authoritative: 'Other rules',
  'psr-4': 'PSR-4',
  'psr-4-fallback': 'PSR-4 fallback',
  'psr-0': 'PSR-0',
  'psr-0-fallback': 'PSR-0 fallback',
  'include-path': 'Include path',
  files: 'Loaded up front by "files"',
  'module-path': 'module_paths',
  namespaces: 'StandardAutoloader namespace',
  prefixes: 'StandardAutoloader prefix',
  function: 'Autoload function',
};

export function formatExplanation(explanation: Explanation): string[] {
  const { class: name, status, file, steps, problem, notes } = explanation;
  const verdicts = {
    found: style.green(printable(`${name} loads from ${file}.`)),
    'built-in': style.green(`${printable(name)} is built into PHP, and needs no autoloader.`),
    'not-found': style.red(`${printable(name)} does not load.`),
  };
  const trace = steps.flatMap((step, index) => [
    ...(step.loader === steps[index - 1]?.loader ? [] : [style.bold(titleOf(step.loader, explanation))]),
    ...formatStep(step, index + 1),
  ]);
  return [
    ...(status === 'built-in'
      ? []
      : [
          ...(trace.length > 0
            ? trace
            : ['No autoloader is set up: there is no composer.json, module or class map loader.']),
          '',
        ]),
    verdicts[status],
    ...(problem
      ? [`${style.bold('Cause:')} ${printable(problem.cause)}`, `${style.bold('Fix:')}   ${printable(problem.fix)}`]
      : []),
    ...notes.map((note) => `${style.bold('Note:')}  ${printable(note)}`),
  ];
}

function titleOf(loader: Loader, { rulesFrom }: Explanation): string {
  return {
    composer: `Composer, by ${rulesFrom === 'generated' ? 'its generated autoloader' : 'composer.json'}`,
    modules: "The application's modules",
    'stand-alone': 'Stand-alone loaders',
    'legacy-names': 'The names of migrated classes',
    own: "The project's own autoloaders",
  }[loader];
}

function formatStep(step: Step, number: number): string[] {
  const { rule, prefix, origin, path, outcome } = step;
  const title = printable([RULES[rule], prefix ? `"${prefix}"` : [], origin ? `(${origin})` : []].flat().join(' '));
  const lead = `${String(number).padStart(3)}. ${title}`;
  if (outcome !== 'no-rule') return [lead, `       ${printable(path ?? '')}: ${formatOutcome(step)}`];
  const reasons: Partial<Record<StepRule, string>> = {
    'class-map': 'no entry',
    authoritative: 'not tried, since the class map is authoritative',
  };
  return [`${lead}: ${reasons[rule] ?? 'no prefix matches'}`];
}

function formatOutcome({ outcome, actualPath, declares = [] }: Step): string {
  const more = declares.length > 4 ? ` and ${declares.length - 4} more` : '';
  const contents = printable(`declares ${declares.slice(0, 4).join(', ') || 'no class'}${more}`);
  if (outcome === 'found') return style.green(declares.length > 0 ? contents : 'includes the file that declares it');
  if (outcome === 'wrong-file') return style.red(`exists, but ${contents}`);
  return outcome === 'other-case'
    ? style.red(`no such file, only ${printable(actualPath ?? '')}, which ${contents}`)
    : 'no such file';
}
