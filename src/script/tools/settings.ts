import path from 'node:path';
import { ts } from 'ts-morph';
import { objectAt, strings } from '../../project/json-file.js';
import { reachableFrom } from '../graphs.js';
import type { Packages } from '../packages.js';
import { isAssignment, keyOf, walk } from '../syntax.js';
import { type Code, exportOf, type Sources } from './origins.js';
import type { ScriptTool, Settings } from './tool.js';
import { Value } from './value.js';

const BASE_KEYS = ['extends', 'preset', 'presets'];
const CONFIG_FLAG = /(?:^|\s)(?:--config(?:-file)?|-c)[= ]["']?([^\s"']+)/;

/** The settings of one tool, in all packages of a project. */
export function settingsOf(
  { files: pattern, keys = [], command }: NonNullable<ScriptTool['settings']>,
  files: readonly string[],
  packages: Packages,
  sources: Sources,
): Settings[] {
  const manifests = files.filter((file) => path.posix.basename(file) === 'package.json');
  const read = (file: string): Code | undefined => sources.codeBehind(`./${file}`, 'package.json');
  const named = manifests.flatMap((manifest) =>
    strings(Object.values(objectAt(packages.ofIfValid(manifest).manifest, 'scripts')))
      .flatMap((script) => script.split(/[;&|]/))
      .flatMap((line) => {
        const start = command?.exec(line)?.index;
        const file = start === undefined ? undefined : CONFIG_FLAG.exec(line.slice(start))?.[1];
        return file === undefined ? [] : [path.posix.join(path.posix.dirname(manifest), file)];
      }),
  );
  const whole = [...new Set([...files.filter((file) => pattern?.test(file)), ...named])].flatMap((file) => {
    const code = read(file);
    return code ? [Value.of(code.ast, code, sources)] : [];
  });
  const parts = manifests.flatMap((manifest) => {
    const code = keys.some((key) => key in packages.ofIfValid(manifest).manifest) ? read(manifest) : undefined;
    const root = code && exportOf(code);
    return root ? keys.flatMap((key) => Value.of(root, code, sources).get(key)).map((at) => at.at(at.node.parent)) : [];
  });
  return [...whole, ...parts].map((start) => search(start, sources));
}

function search(start: Value, sources: Sources): Settings {
  const found = new Map<ts.Node, { key: string; node: ts.Node; code: Code }[]>();
  const codes = new Map<ts.Node, Code>([[start.node, start.code]]);
  reachableFrom([start.node], (root) => {
    const code = codes.get(root) ?? start.code;
    const properties = propertiesIn(root).map(([key, node]) => ({ key, node, code }));
    found.set(root, properties);
    const bases = properties
      .filter(({ key }) => BASE_KEYS.includes(key))
      .flatMap(({ node }) => Value.of(node, code, sources).items())
      .flatMap((item) => item.texts());
    const imports = code.module?.links.map(({ specifier }) => specifier.text) ?? [];
    return [...imports, ...bases].flatMap((specifier) => {
      const base = sources.codeBehind(specifier, code.file);
      if (!base || base.file.endsWith('package.json')) return [];
      codes.set(base.ast, base);
      return [base.ast];
    });
  });
  return {
    file: start.code.file,
    folder: start.folder,
    packageFolder: sources.packageFolderOf(start.code.file),
    all: (...keys) =>
      [...found.values()]
        .flat()
        .filter(({ key }) => keys.includes(key))
        .map(({ node, code }) => Value.of(node, code, sources)),
    around: (value, key) => {
      const values: Value[] = [];
      for (let node = value.node.parent; node; node = node.parent) {
        if (ts.isObjectLiteralExpression(node)) values.push(...value.at(node).get(key));
      }
      return values;
    },
  };
}

/** `a.alias.x = 1` and `a.alias.set('x', 1)` count as `alias: { x: 1 }`. */
function propertiesIn(root: ts.Node): [string, ts.Node][] {
  const properties: [string, ts.Node][] = [];
  const addEntry = (table: ts.Expression, key: ts.Expression, value: ts.Expression): void => {
    const { factory } = ts;
    const entry = factory.createPropertyAssignment(factory.createComputedPropertyName(key), value);
    const literal = Object.assign(ts.setTextRange(factory.createObjectLiteralExpression([entry]), value), {
      parent: value.parent,
    });
    while (ts.isCallExpression(table) && ts.isPropertyAccessExpression(table.expression))
      table = table.expression.expression;
    properties.push([keyOf(table)?.text ?? '', literal]);
  };
  walk(root, (node) => {
    if (ts.isPropertyAssignment(node) && 'text' in node.name) properties.push([node.name.text, node.initializer]);
    if (ts.isShorthandPropertyAssignment(node)) properties.push([node.name.text, node.name]);
    if (isAssignment(node) && (ts.isPropertyAccessExpression(node.left) || ts.isElementAccessExpression(node.left))) {
      const key = keyOf(node.left)?.text;
      if (key === undefined) return;
      properties.push([key, node.right]);
      addEntry(node.left.expression, ts.factory.createStringLiteral(key), node.right);
    }
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      const [key, value] = node.arguments;
      if (node.expression.name.text === 'set' && key && value) addEntry(node.expression.expression, key, value);
    }
  });
  return properties;
}
