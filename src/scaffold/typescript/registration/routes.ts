import { ModwrightError } from '../../../errors.js';
import { listModules } from '../layout.js';
import type { SourceEditor } from '../syntax/editor.js';
import { type FunctionDeclaration, Node, type ParameterDeclaration, SyntaxKind } from '../ts-morph.js';
import type { Writer } from '../writer.js';

export interface Route {
  path: string;
  /** The key of the controller's service. */
  controller: string;
  method: string;
  api: boolean;
}

/** The first route for a path wins, so a second one would never be reached. */
export function assertRoutesFree(writer: Writer, ownFile: string, paths: readonly string[]): void {
  const { tree } = writer.workspace;
  const files = listModules(tree)
    .flatMap(({ folder }) => tree.namesIn(`${folder}/routes`).map((entry) => `${folder}/routes/${entry}`))
    .filter((file) => file !== ownFile && /\.tsx?$/.test(file))
    .filter((file) => paths.some((path) => tree.readText(file)?.includes(path)));
  for (const file of files) {
    const taken = writer
      .edit(file)
      .source.getDescendantsOfKind(SyntaxKind.CallExpression)
      .filter((call) => /\b(pages|api)\.(get|on|all)$/.test(call.getExpression().getText()))
      .flatMap((call) => call.getArguments().filter(Node.isStringLiteral))
      .find((literal) => paths.includes(literal.getLiteralValue()));
    if (!taken) continue;
    const message = `${file}:${taken.getStartLineNumber()} serves ${taken.getLiteralValue()} already.`;
    throw new ModwrightError('route-taken', message, 'Choose another name.');
  }
}

/** Whether a file of routes serves JSON alone. */
export function servesOnlyJson(writer: Writer, file: string): boolean {
  if (!writer.workspace.tree.exists(file)) return false;
  const names = writer.edit(file).source.getDescendantsOfKind(SyntaxKind.Identifier);
  const uses = (router: string): boolean => names.some((name) => name.getText() === router);
  return uses('api') && !uses('pages');
}

/** Adds a GET route to the function in a file of routes, unless one calls that method already. */
export function addRoute(writer: Writer, file: string, { path, controller, method, api }: Route): void {
  const editor = writer.edit(file);
  const routes = editor.source.getFunctions().find((candidate) => candidate.hasExportKeyword());
  const [routers, services] = routes?.getParameters() ?? [];
  const body = routes?.getBody();
  const line = (router: string, service: string): string => `${router}.get('${path}', (c) => ${service}.${method}(c));`;
  const router = api ? 'api' : 'pages';
  if (!routers || !services || !Node.isBlock(body) || returnsEarly(routes)) {
    return editor.askToAdd(routes, 'There is no plain function of routes to add to.', line(router, controller));
  }
  const service = access(editor, services, controller);
  const calls = body.getDescendantsOfKind(SyntaxKind.PropertyAccessExpression);
  if (calls.some((call) => call.getText() === `${service}.${method}`)) return;
  editor.appendLines({ node: body, items: body.getStatements() }, line(access(editor, routers, router), service));
  editor.save();
}

function returnsEarly(routes: FunctionDeclaration | undefined): boolean {
  return routes?.getStatements().some(Node.isReturnStatement) ?? false;
}

/** The expression for a member of a parameter. A destructuring parameter gets the member if it lacks it. */
function access(editor: SourceEditor, parameter: ParameterDeclaration, member: string): string {
  const pattern = parameter.getNameNode();
  if (!Node.isObjectBindingPattern(pattern)) return `${pattern.getText()}.${member}`;
  const elements = pattern.getElements();
  const bound = elements.find((element) => (element.getPropertyNameNode()?.getText() ?? element.getName()) === member);
  if (bound) return bound.getName();
  const rest = elements.find((element) => element.getDotDotDotToken());
  if (rest) return `${rest.getName()}.${member}`;
  editor.appendItem({ node: pattern, items: elements }, member);
  return member;
}
