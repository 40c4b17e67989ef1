import { input, search, select } from '@inquirer/prompts';
import { ModwrightError } from '../errors.js';
import { splitName } from '../migrate/naming.js';
import { planMigration } from '../migrate/plan.js';
import type { ClassOutcome, MigrationOptions, MigrationPlan } from '../migrate/types.js';
import { printable, style } from '../report/terminal.js';

export interface Proposal {
  options: MigrationOptions;
  plan: MigrationPlan;
}

interface Screen {
  print: (lines: string[]) => void;
  show: (plan: MigrationPlan) => Promise<void>;
}

type Change = Pick<MigrationOptions, 'rename' | 'naming' | 'mainClass'>;

/** Shows a plan and asks whether to write it, until the user has no more names to change. */
export async function reviewNames(first: Proposal, screen: Screen): Promise<Proposal & { answer: boolean }> {
  let proposal = first;
  await screen.show(first.plan);
  for (;;) {
    const { options, plan } = proposal;
    const typed = await input({
      message: `Write these changes to ${plan.tree.root}? (Y/n, or e to edit the names)`,
      validate: (text) => /^(y|yes|n|no|e|edit|)$/i.test(text.trim()) || 'Answer y, n or e.',
    });
    const letter = typed.trim().charAt(0).toLowerCase();
    if (letter !== 'e') return { ...proposal, answer: letter !== 'n' };

    const change = await askForChanges(plan);
    const changed = { ...options, ...change, rename: { ...options.rename, ...change.rename } };
    try {
      proposal = { options: changed, plan: await planMigration(changed) };
      await screen.show(proposal.plan);
    } catch (error) {
      if (!(error instanceof ModwrightError)) throw error;
      screen.print([style.red(printable(error.message)), 'The names are as shown above.']);
    }
  }
}

/** A plan can take a while, so several changes are gathered first. */
async function askForChanges(plan: MigrationPlan): Promise<Change> {
  const { classes, naming, mainClasses = [] } = plan;
  const otherStyle = naming === 'words' ? 'paths' : 'words';
  const change: Change = {};
  for (;;) {
    const step = await select({
      message: 'What should change?',
      choices: [
        { name: 'The name of a class', value: 'class' },
        { name: 'The namespace of a prefix', value: 'prefix' },
        ...(naming ? [{ name: `Read underscores as ${otherStyle}`, value: 'style' }] : []),
        ...(mainClasses.length > 0
          ? [{ name: `Give ${printable(mainClasses.join(', '))} a namespace too`, value: 'main' }]
          : []),
        { name: 'Nothing more: show the result', value: 'done' },
      ],
      default: Object.keys(change).length > 0 ? 'done' : 'class',
    });
    if (step === 'done') return change;
    if (step === 'style') return { ...change, naming: otherStyle };
    if (step === 'main') return { ...change, mainClass: true };
    const { from, to } = await pick(step === 'class' ? doubtfulFirst(classes) : prefixesOf(classes));
    const typed = await input({
      message: `${printable(from)} becomes`,
      default: change.rename?.[from] ?? to,
      validate: (text) => /^\\?[^\s\d\\./=][^\s=]*$/.test(text.trim()) || 'Give a name such as Acme\\Shop.',
    });
    // A short name alone stays in its namespace.
    const isShort = step === 'class' && splitName(typed.trim()).length === 1;
    change.rename = { ...change.rename, [from]: (isShort ? to.replace(/[^\\.]+$/, '') : '') + typed.trim() };
  }
}

type Entry = Pick<ClassOutcome, 'from' | 'to'>;

function pick(entries: readonly Entry[]): Promise<Entry> {
  const choices = entries.map((entry) => ({ name: printable(`${entry.from} → ${entry.to}`), value: entry }));
  return search({
    message: 'Which one? Type to search.',
    source: (term = '') => choices.filter(({ name }) => name.toLowerCase().includes(term.toLowerCase())),
  });
}

function doubtfulFirst(classes: readonly ClassOutcome[]): Entry[] {
  return classes.toSorted((a, b) => Number(b.doubt !== undefined) - Number(a.doubt !== undefined));
}

/** Each start of an old name, with the namespace that it has now, the commonest first. */
function prefixesOf(classes: readonly ClassOutcome[]): Entry[] {
  const prefixes = new Map<string, Entry & { size: number }>();
  for (const { from: name, to } of classes) {
    const [words, segments] = [name.split('_'), splitName(to)];
    const separator = to.includes('\\') ? '\\' : '.';
    const wordsInShortName = segments.at(-1)?.split('_').length ?? 1;
    for (let length = 1; length < words.length; length++) {
      const from = `${words.slice(0, length).join('_')}_`;
      const dropped = Math.max(1, words.length - length - wordsInShortName + 1);
      const namespace = segments.slice(0, Math.max(1, segments.length - dropped)).join(separator);
      prefixes.set(from, { from, to: namespace, size: (prefixes.get(from)?.size ?? 0) + 1 });
    }
  }
  return [...prefixes.values()].sort((a, b) => b.size - a.size || b.from.length - a.from.length);
}
