import { shellWordOf } from '../../../changes/paths.js';
import { applyEdits, indentAt, insertAt, lineEndOf, lineStartAt, type TextEdit } from '../../../changes/text-edits.js';
import { ModwrightError } from '../../../errors.js';
import { takenNamesIn } from '../../../php/config/read.js';
import { type ConfigValue, entriesOf, stringOf, valueAt } from '../../../php/config/values.js';
import { Importer } from '../../../php/importer.js';
import { SOURCE_ENCODING } from '../../../php/literals.js';
import { foldCase } from '../../../php/names.js';
import { blockAround } from '../../../php/syntax/namespaces.js';
import type { Node } from '../../../php/syntax/tree.js';
import { nameOf } from '../../../php/syntax/nodes.js';
import type { Name } from '../../names.js';
import type { Requests } from '../../target.js';
import { classIn, fileOfClass, type Module } from '../project/modules.js';
import type { Project } from '../project/project.js';
import { addRoute } from '../project/registration.js';
import { parseOrExplain } from '../source/parse.js';
import { inDialect, renderTemplate } from '../source/writer.js';
import { routeOf, writeView } from './controller.js';

export async function addAction(
  { module: moduleName, name, action, api }: Requests['action'],
  project: Project,
): Promise<void> {
  const { tree } = project;
  const module = project.moduleNamed(moduleName);
  const controller = classIn(module, 'Controller', `${name.pascal}Controller`);
  const file = fileOfClass(module, controller);
  const source = tree.readText(file, SOURCE_ENCODING);
  const missing = (cause: string): ModwrightError =>
    new ModwrightError(
      'no-class',
      cause,
      `Create it with \`modwright scaffold controller ${shellWordOf(`${module.name}/${name.pascal}`)} --actions ${action.kebab}\`.`,
    );
  if (source === undefined) throw missing(`There is no ${file}.`);

  const template = `controller/${api ? 'api-action' : 'action'}.php`;
  const wrapped = `<?php\nclass Wrapper\n{\n${renderTemplate(project, template, { name, action })}}`;
  const method = Buffer.from(
    (await inDialect(project, template, wrapped)).split('\n').slice(3, -1).join('\n'),
  ).toString(SOURCE_ENCODING);
  const isNamed =
    (wanted: string) =>
    (node: Node): boolean =>
      foldCase(nameOf(node) ?? '') === foldCase(wanted);
  const classes = parseOrExplain(file, source).descendants('class_declaration');
  const body = classes.find(isNamed(`${name.pascal}Controller`))?.field('body');
  if (!body) throw missing(`${file} does not declare ${controller}.`);
  if (body.children.some(isNamed(`${action.camel}Action`))) return;

  const edited = applyEdits(source, insertMethod(body, method));
  parseOrExplain(file, edited);
  tree.write(file, Buffer.from(edited, SOURCE_ENCODING));
  if (!api) await writeView(project, module, name, action);
  project.workspace.notes.push(
    `The new ${api ? 'route' : 'page'} is at ${routeTo(project, module, name, controller, action)}.`,
  );
}

/** After the last action, or at the end of the class. */
function insertMethod(body: Node, method: string): TextEdit[] {
  const { root, source } = body.tree;
  const importer = new Importer(source, blockAround(body), takenNamesIn(root));
  const lineEnd = lineEndOf(source);
  const members = body.children;
  const last = members.findLast((member) => nameOf(member)?.endsWith('Action')) ?? members.at(-1);
  const outer = indentAt(source, body.end - 1);
  const step = (last && indentAt(source, last.start).slice(outer.length)) || '    ';
  const text = method
    .replace(/(?<![\w\\'"])(\\[A-Z]\w*)+/g, (name) => importer.spell(name.slice(1)))
    .replace(/^(?: {4})+/gm, (spaces) => outer + step.repeat(spaces.length / 4))
    .replace(/\r?\n/g, lineEnd);
  if (last) {
    const comment = /^[ \t]*\/\/[^\r\n]*/.exec(source.slice(last.end))?.[0] ?? '';
    return [insertAt(last.end + comment.length, lineEnd + lineEnd + text), ...importer.edits()];
  }
  const closing = body.end - 1;
  const isOnItsOwnLine = lineStartAt(source, closing) + outer.length === closing;
  return [
    isOnItsOwnLine ? insertAt(closing - outer.length, text + lineEnd) : insertAt(closing, lineEnd + text + lineEnd),
    ...importer.edits(),
  ];
}

/** The path of the action: by a route that leads there already, or by a new one. */
function routeTo(project: Project, module: Module, name: Name, controller: string, action: Name): string {
  const config = project.moduleConfig(module);
  const invokable = entriesOf(config.get('controllers', 'invokables')).find(
    ({ value }) => stringOf(value) === controller,
  );
  const shortened = controller.replace(/Controller$/, '');
  const service =
    stringOf(invokable?.key) ?? (config.get('controllers', 'factories', shortened) ? shortened : controller);

  for (const { value: route } of entriesOf(config.get('router', 'routes'))) {
    const path = stringOf(valueAt(route, 'options', 'route'));
    if (path === undefined || stringOf(valueAt(route, 'options', 'defaults', 'controller')) !== service) continue;
    const [, start] = /^([^:[]*?)\[?\/?\]?\[?:action\b[^:]*(?:\[.*)?$/.exec(path.replace(/\[\/:id\]/, '')) ?? [];
    if (start !== undefined && admits(valueAt(route, 'options', 'constraints', 'action'), action.kebab))
      return `${start}/${action.kebab}`;
  }
  const base = routeOf(module, name);
  const path = `${base.path}/${action.kebab}`;
  addRoute(project, module, {
    name: `${base.name}.${action.kebab}`,
    path,
    controller: service,
    action: action.kebab,
    takesAction: false,
  });
  return path;
}

function admits(constraint: ConfigValue | undefined, action: string): boolean {
  if (!constraint) return true;
  try {
    return constraint.kind === 'string' && new RegExp(`^(?:${constraint.value})$`).test(action);
  } catch {
    // PHP knows patterns that JavaScript does not. A route of its own is right either way.
    return false;
  }
}
