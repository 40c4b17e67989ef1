import { ts } from 'ts-morph';
import { groupsOf } from '../../../collections.js';
import { isValue } from '../../../script/bindings.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import type { Style } from '../../../script/style.js';
import { type GlobalClass, shortNameOf } from '../classes.js';

/**
 * The statements that give classes their dotted names.
 * @param parent The class that they are properties of. They do not show when its keys are listed.
 */
export function defineAccessors(classes: readonly GlobalClass[], style: Style, parent?: GlobalClass): string[] {
  const { semicolon } = style;
  const skipped = parent?.segments.length ?? 0;
  const ownerOf = (segments: readonly string[]): string =>
    [...(parent ? [parent.name] : []), ...segments.slice(skipped)].join('.');
  const namespaces = new Set(
    classes.flatMap(({ segments }) =>
      segments.slice(skipped + 1).map((_, index) => ownerOf(segments.slice(0, skipped + index + 1))),
    ),
  );
  return [
    ...[...namespaces].map((name) => `${name.includes('.') ? '' : 'var '}${name} = ${name} || {}${semicolon}`),
    ...classes.flatMap((legacy) => accessorOf(legacy, ownerOf(legacy.segments.slice(0, -1)), style, !parent)),
  ];
}

function accessorOf(legacy: GlobalClass, owner: string, style: Style, isListed: boolean): string[] {
  const { name, binding, module } = legacy;
  const { semicolon, indent } = style;
  const isConstant = binding.declarations.some(
    (node) => (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0 && ts.isVariableDeclaration(node),
  );
  const setter =
    isConstant || isTypeScriptFile(module.file)
      ? []
      : [
          ...(module.isChecked ? [`${indent}// @ts-ignore: a class can be replaced at run time.`] : []),
          `${indent}set: function (value) { ${name} = value${semicolon} },`,
        ];
  return [
    `Object.defineProperty(${owner}, ${style.quote(shortNameOf(legacy))}, {`,
    `${indent}get: function () { return ${name}${semicolon} },`,
    ...setter,
    ...(isListed ? [`${indent}enumerable: true,`] : []),
    `${indent}configurable: true`,
    `})${semicolon}`,
  ];
}

/** The same for TypeScript, with the types. */
export function declareNamespaces(classes: readonly GlobalClass[], style: Style): string[] {
  return groupsOf(classes, ({ segments }) => segments.slice(0, -1).join('.')).flatMap(([namespace, members]) => {
    const lines = members.flatMap((legacy) => {
      const { name, binding } = legacy;
      const short = shortNameOf(legacy);
      const type = binding.declarations.find(
        (node) =>
          ts.isClassDeclaration(node) ||
          ts.isInterfaceDeclaration(node) ||
          ts.isTypeAliasDeclaration(node) ||
          ts.isEnumDeclaration(node),
      );
      const list = type && !ts.isEnumDeclaration(type) ? type.typeParameters : undefined;
      const generic = (textOf: (parameter: ts.TypeParameterDeclaration) => string): string =>
        list ? `<${list.map(textOf).join(', ')}>` : '';
      const parameters = generic((parameter) => legacy.module.text.slice(parameter.name.getStart(), parameter.end));
      return [
        ...(type
          ? [
              `export type ${short}${parameters} = ${name}${generic((parameter) => parameter.name.text)}${style.semicolon}`,
            ]
          : []),
        ...(isValue(binding)
          ? [
              `export declare const ${short}: typeof ${name}${style.semicolon}`,
              ...accessorOf(legacy, legacy.segments.at(-2) ?? '', style, true),
            ]
          : []),
      ];
    });
    return [`namespace ${namespace} {`, ...lines.map((line) => style.indent + line), '}'];
  });
}
