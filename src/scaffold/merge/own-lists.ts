import type { Entity } from '../fields/model.js';
import type { Name } from '../names.js';
import type { Workspace } from '../workspace.js';
import type { Outliner } from './outline.js';

/** Reports each file in which the user has come to name the fields one by one, as in a form that is laid out by hand. */
export function reportOwnLists(
  { tree, findings }: Workspace,
  base: Workspace,
  outline: Outliner,
  { columns }: Entity,
  added: readonly { name: Name }[],
): void {
  for (const file of base.created) {
    const [own, generated] = [tree.read(file), base.tree.read(file)];
    if (!own || !generated || own.equals(generated)) continue;
    const [ownWords, generatedWords] = [own, generated].map((bytes) => new Set(outline(file, bytes)?.root.words));
    const isNamedIn = (words: Set<string> | undefined) => (field: { name: Name }) =>
      words?.has(`'${field.name.camel}'`);
    const missing = added.filter((field) => !isNamedIn(ownWords)(field)).map(({ name }) => name.camel);
    if (missing.length === 0 || columns.some(isNamedIn(generatedWords)) || !columns.some(isNamedIn(ownWords))) continue;
    const message = `Your code here names fields one by one. Add ${missing.join(', ')} if it should have them too.`;
    findings.push({ code: 'manual-edit', file, line: 1, message });
  }
}
