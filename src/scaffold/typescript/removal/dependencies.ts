import path from 'node:path';
import type { Tree } from '../../../changes/tree.js';
import type { Dependency, Removal } from '../../removal/hook.js';
import { isRemoved } from '../../removal/manifest.js';
import { serviceKeysOf } from '../registration/services.js';
import { readSource, SCRIPT_EXTENSION } from '../syntax/source.js';
import { Node, SyntaxKind } from '../ts-morph.js';
import { tableOf } from './migration-sql.js';

/** Whether a specifier means a removed file. One with an alias, such as `@/modules/album/…`, is told by its middle. */
export function leadsInto(removal: Removal, from: string, specifier: string): boolean {
  if (specifier.startsWith('.')) return isRemoved(removal, path.posix.join(path.posix.dirname(from), specifier));
  const inner = /(?:^|[/@#~])modules\/(.+)/.exec(specifier)?.[1];
  return inner !== undefined && isRemoved(removal, `src/modules/${inner}`);
}

/** The places that import a file of the modules, or use one of their services, sections or tables. */
export function dependenciesOn(tree: Tree, removal: Removal, sections: readonly string[]): Dependency[] {
  const services = removal.modules.flatMap((module) => serviceKeysOf(tree, module));
  const folders = removal.modules.map(({ folder }) => `/${path.posix.basename(folder)}/`);
  const needles = [...folders, ...services, ...sections, ...removal.tables];
  const useOf = (file: string, node: Node): string | undefined => {
    if (Node.isStringLiteral(node))
      return leadsInto(removal, file, node.getLiteralValue()) ? `imports ${node.getText()}` : undefined;
    if (Node.isCallExpression(node)) {
      const table = tableOf(node)?.name ?? '';
      return removal.tables.has(table.toLowerCase().replace('.', '_')) ? `needs the table ${table}` : undefined;
    }
    const { name = '', owner } = memberOf(node) ?? {};
    if (services.includes(name) && !/^this\b/.test(owner ?? '')) return `uses the service ${name}`;
    return sections.includes(name) && /\bconfig$/.test(owner ?? '') ? `reads config.${name}` : undefined;
  };
  return removal.others
    .filter((file) => SCRIPT_EXTENSION.test(file) && !/^(public|dist)\//.test(file) && !file.includes('/migrations/'))
    .filter((file) => needles.some((needle) => tree.readText(file)?.includes(needle)))
    .flatMap((file) =>
      (readSource(tree, file)?.getDescendants() ?? []).flatMap((node) => {
        const what = useOf(file, node);
        return what === undefined ? [] : { file, line: node.getStartLineNumber(), what };
      }),
    );
}

/** Reads `owner.name`, and `name` in `{ name } = owner` or in a parameter. */
function memberOf(node: Node): { name: string; owner: string | undefined } | undefined {
  if (Node.isPropertyAccessExpression(node)) return { name: node.getName(), owner: node.getExpression().getText() };
  if (!Node.isBindingElement(node)) return undefined;
  const holder = node.getParent().getParent();
  const owner =
    holder.asKind(SyntaxKind.VariableDeclaration)?.getInitializer() ??
    holder.asKind(SyntaxKind.BindingElement)?.getPropertyNameNode();
  return { name: (node.getPropertyNameNode() ?? node.getNameNode()).getText(), owner: owner?.getText() };
}
