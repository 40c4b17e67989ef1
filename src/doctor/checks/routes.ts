import { didYouMean, isTypo } from '../../autoload/missing-classes.js';
import { groupBy } from '../../collections.js';
import { type ConfigNode, nodeAt, textAt } from '../../frameworks/laminas/config-tree.js';
import { ConfigFile, placeOf } from '../../php/config/config-file.js';
import { ClassName } from '../../php/config/print.js';
import { methodOf } from '../../php/program/classes.js';
import { isInFolder } from '../../project/walk.js';
import { type Diagnosis, error, errorIf } from '../diagnosis.js';
import type { Repair } from '../repairs.js';
import type { Services } from '../services.js';
import { missingFactory, similarServices } from './services.js';

/** A route that a request can end at, with what it inherits from the routes above it. */
interface Route {
  name: string;
  pattern: string;
  defaults: Map<string, ConfigNode>;
}

const ACTION_CONTROLLER = /^(?:Laminas|Zend)\\Mvc\\Controller\\AbstractActionController$/;
const DISPATCH_METHODS = ['dispatch', 'onDispatch', 'getMethodFromAction', 'notFoundAction'];
const FRAMEWORK = /^(?:Laminas|Zend)\\/;

/** Routes whose controller or action does not exist. */
export function checkRoutes(services: Services): Diagnosis[] {
  const routes = routesIn(nodeAt(services.config.all, 'router', 'routes'), {
    name: '',
    pattern: '',
    defaults: new Map(),
  });
  const diagnoses = [...routes].flatMap((route) => checkRoute(services, route) ?? []);
  // Child routes inherit a fault from one line.
  return [...groupBy(diagnoses, ({ file, line }) => `${file}:${line}`).values()].map(([first]) => first);
}

function* routesIn(routes: ConfigNode | undefined, parent: Route): Generator<Route> {
  for (const [key, node] of routes?.keys ?? []) {
    const defaults = nodeAt(node, 'options', 'defaults');
    if (node.isOpen || nodeAt(node, 'options')?.isOpen || defaults?.isOpen) continue;
    const route = {
      name: parent.name === '' ? key : `${parent.name}/${key}`,
      pattern: parent.pattern + (textAt(node, 'options', 'route') ?? textAt(node, 'options', 'regex') ?? ''),
      defaults: new Map([...parent.defaults, ...(defaults?.keys ?? [])]),
    };
    const children = nodeAt(node, 'child_routes');
    const mayEnd = nodeAt(node, 'may_terminate')?.value;
    if (!children || (mayEnd?.kind === 'scalar' && mayEnd.value)) yield route;
    yield* routesIn(children, route);
  }
}

function checkRoute(services: Services, route: Route): Diagnosis | undefined {
  const { program } = services;
  const node = route.defaults.get('controller');
  const written = textAt(node);
  if (!node || written === undefined || isAlwaysGiven(route, 'controller') || route.defaults.has('middleware'))
    return undefined;
  const namespace = textAt(route.defaults.get('__NAMESPACE__'));
  const inNamespace = namespace !== undefined && !written.startsWith(namespace);
  const controller = inNamespace ? `${namespace}\\${pascalCase(written, /-/)}` : written;
  // The namespace counts only where a listener for it is attached.
  const registration = services.registrationOf('controllers', controller);
  if (registration === 'registered') return checkAction(services, controller, route);
  if (registration !== 'missing' || (inNamespace && services.registrationOf('controllers', written) !== 'missing'))
    return undefined;

  const isClass = program.classes.own().all.some(({ name }) => name === controller);
  const unmakeable =
    isClass && missingFactory(program, controller, node, `has no factory, and the route ${route.name} leads to it`);
  if (unmakeable) return unmakeable;
  return error('broken-route', placeOf(node), {
    message: `The route ${route.name} leads to ${controller}, which is not registered under controllers, so it answers 404.`,
    fix: isClass
      ? 'Register the controller with InvokableFactory.'
      : `${didYouMean(similarServices(services, 'controllers', controller))}Correct the name, or add the controller with \`modwright scaffold controller\`.`,
    repair: isClass ? register(services, controller, node) : undefined,
  });
}

function checkAction(services: Services, service: string, route: Route): Diagnosis | undefined {
  const { program, config } = services;
  const target = services.aliasChainOf('controllers', service).at(-1) ?? service;
  const controller = textAt(config.all, 'controllers', 'invokables', target) ?? target;
  const node = route.defaults.get('action');
  const action = textAt(node);
  if (!node || action === undefined || isAlwaysGiven(route, 'action')) return undefined;
  const method = `${pascalCase(action, /[-_.]/).replace(/^./, (letter) => letter.toLowerCase())}Action`;
  const shape = program.lineageOf(program.classLoadedFor(controller));
  const names = [...shape.members.map(({ declaration }) => declaration.name), ...shape.unknown];
  const ownersOf = (name: string): string[] =>
    shape.members.filter((member) => methodOf(member, name)).map(({ declaration }) => declaration.name);
  const dispatchesItself = DISPATCH_METHODS.flatMap(ownersOf).some((owner) => !FRAMEWORK.test(owner));
  const isKnown =
    names.some((name) => ACTION_CONTROLLER.test(name)) && shape.unknown.every((name) => FRAMEWORK.test(name));
  if (!isKnown || dispatchesItself || /^(?:index|notFound)Action$/.test(method) || ownersOf(method).length > 0)
    return undefined;
  const methods = shape.members.flatMap(({ declaration }) => declaration.methods.map(({ name }) => name));
  return errorIf(!/:action\b/.test(route.pattern), 'broken-route', placeOf(node), {
    message: `The route ${route.name} leads to the action ${action}, and ${controller} has no ${method}(), so it answers 404.`,
    fix: `${didYouMean(methods.filter((name) => isTypo(name, method)))}Correct the name, or add the action with \`modwright scaffold action\`.`,
  });
}

/** Whether every URL of the route sets a parameter, so that its default never counts. */
function isAlwaysGiven({ pattern }: Route, parameter: string): boolean {
  let required = pattern;
  while (/\[[^[\]]*\]/.test(required)) required = required.replace(/\[[^[\]]*\]/g, '');
  return new RegExp(`:${parameter}\\b|<${parameter}>`).test(required);
}

function pascalCase(text: string, separator: RegExp): string {
  return text
    .split(separator)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

/** Into the config of the module that has the route, if that can be edited. */
function register({ program, application }: Services, controller: string, route: ConfigNode): Repair | undefined {
  const module = application.localModules.find(({ folder }) => isInFolder(folder, route.document.file));
  if (!module || program.classLoadedFor(controller)?.declaration.isAbstract) return undefined;
  const factory = ['Laminas', 'Zend']
    .map((vendor) => `${vendor}\\ServiceManager\\Factory\\InvokableFactory`)
    .find((name) => program.hasClass(name));
  const keys = ['controllers', factory ? 'factories' : 'invokables', new ClassName(controller)];
  const open = (): ConfigFile => new ConfigFile(program.tree, module.file, { method: 'getConfig' });
  const place = open().find(...keys);
  if (place.status !== 'missing' || place.value.isPartial) return undefined;
  return (repairs) => repairs.change(() => open().set(keys, new ClassName(factory ?? controller)));
}
