import path from 'node:path';
import { quote, wrap } from '../printing.js';
import { type SourceFile, SyntaxKind } from '../ts-morph.js';
import { SCRIPT_EXTENSION } from './source.js';
import type { CodeStyle } from './style.js';

/** Something that a file of the project exports. */
export interface Export {
  /** What it is called where it is declared. */
  name: string;
  /** Relative to the root. */
  file: string;
  /** Default: `named`. */
  form?: CodeStyle['exports'];
}

export interface Import {
  local: string;
  /** The exported name, `default`, `*` for a namespace, or `=` for `import x = require()`. */
  imported: string;
  specifier: string;
  typeOnly: boolean;
}

/** How one file imports another. */
export function specifierOf(from: string, file: string, extension: CodeStyle['extension']): string {
  const relative = path.posix.relative(path.posix.dirname(from), file);
  // `.mts` and `.cts` files cannot be imported without an extension.
  const ending = (written: string): string => {
    if (extension === '.ts' && !written.startsWith('.d.')) return written;
    const flavour = /\.([cm])[jt]s$/.exec(written)?.[1] ?? '';
    return extension === '' && flavour === '' ? '' : `.${flavour}js`;
  };
  return (relative.startsWith('../') ? relative : `./${relative}`).replace(SCRIPT_EXTENSION, ending);
}

export function importOf(from: string, wanted: Export, style: CodeStyle, typeOnly: boolean): Import {
  const imported = { named: wanted.name, default: 'default', assignment: '=' }[wanted.form ?? 'named'];
  return { local: wanted.name, imported, specifier: specifierOf(from, wanted.file, style.extension), typeOnly };
}

/** Whether a specifier means a file. One with an alias for a folder, such as `@/`, is matched by its end. */
export function refersTo(from: string, specifier: string, file: string): boolean {
  const bare = (name: string): string => name.replace(SCRIPT_EXTENSION, '');
  if (specifier.startsWith('.')) return bare(path.posix.join(path.posix.dirname(from), specifier)) === bare(file);
  return specifier.includes('/') && bare(file).endsWith(bare(specifier.slice(specifier.indexOf('/'))));
}

export function importsIn(source: SourceFile): Import[] {
  const required = source.getChildrenOfKind(SyntaxKind.ImportEqualsDeclaration).flatMap((declaration) => {
    const specifier = declaration.getFirstDescendantByKind(SyntaxKind.StringLiteral)?.getLiteralValue();
    const typeOnly = declaration.isTypeOnly();
    return specifier === undefined ? [] : [{ local: declaration.getName(), imported: '=', specifier, typeOnly }];
  });
  const declared = source.getImportDeclarations().flatMap((declaration) => {
    const common = { specifier: declaration.getModuleSpecifierValue(), typeOnly: declaration.isTypeOnly() };
    const whole = Object.entries({ default: declaration.getDefaultImport(), '*': declaration.getNamespaceImport() });
    return [
      ...whole.flatMap(([imported, node]) => (node ? [{ ...common, imported, local: node.getText() }] : [])),
      ...declaration.getNamedImports().map((named) => ({
        ...common,
        imported: named.getName(),
        local: named.getAliasNode()?.getText() ?? named.getName(),
      })),
    ];
  });
  return [...required, ...declared];
}

/** One declaration for each file where the syntax allows; packages first, then by path. */
export function printImports(imports: readonly Import[]): string[] {
  const distinct = imports.filter((one, index) => imports.findIndex(({ local }) => local === one.local) === index);
  return [...new Set(distinct.map(({ specifier }) => specifier))].sort(compareSpecifiers).flatMap((specifier) => {
    const from = quote(specifier);
    const all = distinct.filter((one) => one.specifier === specifier);
    const named = all.filter(({ imported }) => !['default', '*', '='].includes(imported));
    const lines = all
      .filter((one) => !named.includes(one))
      .map(({ local, imported, typeOnly }) => {
        const start = typeOnly ? 'import type' : 'import';
        if (imported === '=') return `${start} ${local} = require(${from});`;
        return `${start} ${imported === '*' ? '* as ' : ''}${local} from ${from};`;
      });
    if (named.length === 0) return lines;
    const onlyTypes = named.every(({ typeOnly }) => typeOnly);
    const names = named
      .toSorted((a, b) => a.imported.localeCompare(b.imported))
      .map(({ local, imported, typeOnly }) => {
        return `${typeOnly && !onlyTypes ? 'type ' : ''}${imported}${local === imported ? '' : ` as ${local}`}`;
      });
    return [...lines, wrap(onlyTypes ? 'import type { ' : 'import { ', names, ` } from ${from};`)];
  });
}

export function compareSpecifiers(one: string, other: string): number {
  return Number(one.startsWith('.')) - Number(other.startsWith('.')) || Number(one > other) - Number(one < other);
}
