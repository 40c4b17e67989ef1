import { shellWordOf } from '../../../changes/paths.js';
import { ModwrightError } from '../../../errors.js';
import type { Name } from '../../names.js';
import type { ModuleLocation, Requests } from '../../target.js';
import type { Workspace } from '../../workspace.js';
import { factoryOf } from '../factory/factory-file.js';
import { requireModule } from '../layout.js';
import { addRoute, assertRoutesFree, servesOnlyJson } from '../registration/routes.js';
import { findService } from '../registration/services.js';
import type { SourceEditor } from '../syntax/editor.js';
import { type ClassDeclaration, Scope } from '../ts-morph.js';
import { Writer } from '../writer.js';
import { addRoutes, describeAction, routesOf, type TemplateAction } from './controller.js';

export function writeAction(request: Requests['action'], workspace: Workspace): void {
  const { name } = request;
  const module = requireModule(workspace, request.module);
  const writer = Writer.forApplication(workspace);
  const { editor, declaration, key } = openController(writer, module, name);
  const routes = routesOf(module, name).file;
  const api = request.api || servesOnlyJson(writer, routes);
  const action = describeAction(module, name, request.action);
  const method = action.name.camel;
  assertRoutesFree(writer, routes, [action.route]);

  const existing = declaration.getInstanceMember(method);
  if (!existing) {
    addMethod(writer, editor, declaration, { name, action, api });
  } else if (declaration.getInstanceMethod(method)?.getScope() !== Scope.Public) {
    throw new ModwrightError(
      'name-taken',
      `${editor.file}:${existing.getStartLineNumber()} has a member named ${method} that is not an action.`,
      'Choose another name.',
    );
  }
  if (workspace.tree.exists(routes)) addRoute(writer, routes, { path: action.route, controller: key, method, api });
  else addRoutes(writer, module, name, 'controller/routes.ts', { name, actions: [action], api, controller: key });
  workspace.notes.push(`The action is at ${action.route}.`);
}

function openController(
  writer: Writer,
  module: ModuleLocation,
  name: Name,
): { editor: SourceEditor; declaration: ClassDeclaration; key: string } {
  const base = `${module.folder}/controllers/${name.kebab}-controller`;
  const file = [`${base}.tsx`, `${base}.ts`].find((candidate) => writer.workspace.tree.exists(candidate));
  const editor = file === undefined ? undefined : writer.edit(file);
  const wanted = `${name.pascal}Controller`;
  const declaration = editor?.source.getClass((one) => one.getName()?.toLowerCase() === wanted.toLowerCase());
  if (!editor || !declaration) {
    throw new ModwrightError(
      'no-controller',
      `There is no class ${wanted} in ${file ?? `${base}.tsx`}.`,
      `Create it with \`modwright scaffold controller ${module.name}/${name.pascal}\`.`,
    );
  }
  const form = declaration.hasDefaultKeyword() ? 'default' : 'named';
  const made = { name: declaration.getName() ?? wanted, file: editor.file, form } as const;
  const service = findService(writer, made, factoryOf(made));
  if (service) return { editor, declaration, key: service.key };
  throw new ModwrightError(
    'no-controller',
    `${made.name} is not registered in ${module.folder}/factories.ts, so no route can reach it.`,
    `Register it with \`modwright scaffold factory ${shellWordOf(editor.file)}\`.`,
  );
}

function addMethod(
  writer: Writer,
  editor: SourceEditor,
  declaration: ClassDeclaration,
  variables: { name: Name; action: TemplateAction; api: boolean },
): void {
  const { action, api } = variables;
  editor.importFromPackage('Context', 'hono');
  if (!api) writer.generate('controller/view.tsx', action.viewFile, variables);
  const view = api ? action.view : editor.import({ name: action.view, file: action.viewFile });
  const jsx = editor.file.endsWith('.tsx');
  const text = writer.renderRaw('controller/action.tsx', editor.file, {
    ...variables,
    action: { ...action, view },
    jsx,
  });
  const members = declaration.getMembers();
  const previous =
    declaration.getInstanceMethods().findLast((one) => one.getScope() === Scope.Public) ?? members.at(-1);
  if (previous) editor.insertLinesBelow(previous, `\n${text.trimEnd()}`);
  else editor.appendLines({ node: declaration, items: members }, text.trimEnd());
  editor.save();
}
