import { shellWordOf } from '../../../changes/paths.js';
import { lineAt } from '../../../changes/text-edits.js';
import { ModwrightError, UsageError } from '../../../errors.js';
import { quotePhp } from '../../../php/names.js';
import type { DeclaredClass } from '../../../php/program/classes.js';
import type { Program } from '../../../php/program/program.js';
import { adapterServiceOf } from '../outputs/database.js';
import type { Project } from '../project/project.js';
import type { Parameter } from './constructor.js';
import type { Registry } from './sections.js';
import { type Lookup, serviceKey } from './write-factory.js';

const CONTAINER =
  /^(Psr|Interop)\\Container\\ContainerInterface$|^(Laminas|Zend)\\ServiceManager\\Service(Manager|LocatorInterface)$/;
const ADAPTER = /^(Laminas|Zend)\\Db\\Adapter\\Adapter(Interface)?$/;
/** Services that the MVC layer knows by a short name in every version. The patterns follow the framework's prefix. */
const FRAMEWORK_SERVICES: [type: RegExp, service: string][] = [
  [/^View\\Renderer\\(PhpRenderer|RendererInterface)$/, 'ViewRenderer'],
  [/^View\\HelperPluginManager$/, 'ViewHelperManager'],
  [/^(Http\\(PhpEnvironment\\)?Request|Stdlib\\RequestInterface)$/, 'Request'],
  [/^(Http\\(PhpEnvironment\\)?Response|Stdlib\\ResponseInterface)$/, 'Response'],
  [/^(Mvc\\)?Router\\(RouteStackInterface|Http\\TreeRouteStack)$/, 'Router'],
  [/^EventManager\\EventManager(Interface)?$/, 'EventManager'],
  [/^EventManager\\SharedEventManager(Interface)?$/, 'SharedEventManager'],
  [/^Form\\FormElementManager$/, 'FormElementManager'],
  [/^ModuleManager\\ModuleManager(Interface)?$/, 'ModuleManager'],
  [/^Mvc\\Application(Interface)?$/, 'Application'],
];
/** A container does not hold these under their class: there would be one for each table, date or task. */
const NEVER_SERVICES =
  /^(Closure|DateTime\w*|DateInterval|Array\w+|stdClass|Traversable|Iterator\w*|Spl\w+)$|\\TableGateway\\\w+$/;

/** What a factory passes: a looked-up value, plain code, or nothing, which leaves the default. */
type Argument =
  | (Omit<Lookup, 'variable'> & {
      /** The plugin manager that the expression asks. */
      manager?: string;
      /** The keys that lead from the looked-up config to the value. */
      path?: string;
    })
  | { code: string }
  | 'omitted';

/** Decides what a factory passes for each constructor parameter. */
export class ArgumentPlanner {
  constructor(
    private readonly project: Project,
    private readonly program: Program,
    private readonly registry: Registry,
    private readonly subject: DeclaredClass,
  ) {}

  async plan(
    parameters: readonly Parameter[],
    inject: ReadonlyMap<string, string>,
  ): Promise<{ lookups: Lookup[]; passed: string[] }> {
    const { prompter } = this.project.workspace.questions;
    const stray = [...inject.keys()].find((name) => !parameters.some((parameter) => parameter.name === name));
    if (stray !== undefined) {
      const names = parameters.map(({ name }) => name).join(', ') || 'none';
      throw new UsageError(
        `The constructor of ${this.subject.declaration.name} has no parameter $${stray}.`,
        `Its parameters are: ${names}.`,
      );
    }

    const planned = parameters.map((parameter) => {
      const answer = inject.get(parameter.name);
      return { parameter, argument: answer === undefined ? this.infer(parameter) : this.fromAnswer(parameter, answer) };
    });
    // A default can be skipped only at the end, or by naming the later arguments.
    const last = planned.findLastIndex(({ argument }) => argument !== 'omitted');
    const canName = this.project.platform.php >= 800 && !planned[last]?.parameter.isVariadic;
    const used = planned.slice(0, last + 1);
    for (const item of used.filter(({ argument }) => argument === 'omitted' && !canName)) {
      item.argument = item.parameter.literalDefault === undefined ? undefined : { code: item.parameter.literalDefault };
    }

    const unknown = used.filter(({ argument }) => argument === undefined);
    if (!prompter && unknown.length > 0) throw this.cannotInfer(unknown.map(({ parameter }) => parameter));
    for (const item of unknown) {
      const message = `What goes into ${describe(item.parameter)}? A service, or config:KEY.PATH`;
      const answer = await prompter?.input({
        message,
        default: this.guessFor(item.parameter),
        validate: (text) => text.trim() !== '' || 'Name a service.',
      });
      item.argument = this.fromAnswer(item.parameter, answer?.trim() ?? '');
    }
    this.noteRepeatedTypes(used.filter(({ parameter }) => !inject.has(parameter.name)));
    return assemble(used);
  }

  private infer(parameter: Parameter): Argument | undefined {
    const { name, types, hasDefault, isNullable } = parameter;
    if (parameter.isVariadic) return 'omitted';
    if (
      /^(app|application)?config$/i.test(name) &&
      types.every((type) => /^(array|iterable|mixed|\\ArrayAccess)$/.test(type))
    ) {
      return { type: 'array<string, mixed>', expression: "$container->get('config')" };
    }
    const classes = types.filter((type) => type.startsWith('\\')).map((type) => type.slice(1));
    const known = classes.filter((type) => this.registry.find(type).length > 0);
    const candidates = known.length > 0 ? known : classes.filter((type) => !NEVER_SERVICES.test(type));
    const [type] = candidates;
    const isClear = type !== undefined && candidates.length === 1 && (known.length === 1 || !parameter.isIntersection);
    if (!isClear || (hasDefault && !isNullable && known.length === 0)) {
      if (hasDefault) return 'omitted';
      return isNullable && classes.length === 0 ? { code: 'null' } : undefined;
    }
    if (CONTAINER.test(type)) {
      return type.includes('Container')
        ? { code: '$container' }
        : { type: `\\${type}`, expression: "$container->get('ServiceManager')" };
    }
    return this.service(parameter, type, true, isNullable);
  }

  private fromAnswer(parameter: Parameter, answer: string): Argument {
    const keys = /^config:(.+)/.exec(answer)?.[1]?.split('.');
    if (!keys) {
      const name = answer.replace(/^\\/, '');
      const asClass = name.replaceAll('/', '\\');
      const isClass =
        /^\w+(\\\w+)*$/.test(asClass) &&
        (this.program.classLoadedFor(asClass) !== undefined ||
          parameter.types.includes(`\\${asClass}`) ||
          (asClass.includes('\\') && this.registry.find(asClass).length > 0));
      return this.service(parameter, isClass ? asClass : name, isClass, false);
    }
    const shape = keys.reduceRight(
      (inner, key) => `array{${/^\w+$/.test(key) ? key : quotePhp(key.replaceAll('*/', '*'))}: ${inner}}`,
      typeOf(parameter, true),
    );
    return {
      type: shape,
      expression: "$container->get('config')",
      path: keys.map((key) => `[${quotePhp(key)}]`).join(''),
    };
  }

  private service(parameter: Parameter, name: string, isClass: boolean, isOptional: boolean): Argument {
    const { registry, project } = this;
    const [registered] = registry.find(name);
    const rest = /^(?:Laminas|Zend)\\(.+)/.exec(name)?.[1] ?? '';
    const shortName = registered ? undefined : FRAMEWORK_SERVICES.find(([pattern]) => pattern.test(rest))?.[1];
    const service = shortName ?? registered?.name ?? (ADAPTER.test(name) ? adapterServiceOf(project) : name);
    const key = serviceKey(service, isClass && (service === name || ADAPTER.test(service)));
    const { manager } = isClass || registered ? registry.sectionOf(name) : { manager: undefined };
    const isOwn = project.modules().some((module) => name.startsWith(`${module.name}\\`));
    if (
      !registered &&
      !manager &&
      !isOptional &&
      !registry.hasAbstractFactories &&
      isClass &&
      (isOwn || !name.includes('\\'))
    ) {
      const next = isOwn ? `\`modwright scaffold factory ${name.replaceAll('\\', '/')}\` or an alias` : 'a factory';
      const message = `$${parameter.name} needs the service ${name}, which no config registers. Add it with ${next}.`;
      project.workspace.findings.push({
        code: 'unregistered-service',
        file: this.subject.file.path,
        line: lineAt(this.subject.file.source, this.subject.declaration.start),
        message,
      });
    }
    const from = manager === undefined ? '$container' : `$${managerVariable(manager)}`;
    const expression = `${from}->get(${key})`;
    return {
      type: typeOf(parameter, isOptional),
      expression: isOptional ? `${from}->has(${key}) ? ${expression} : null` : expression,
      manager,
    };
  }

  private noteRepeatedTypes(planned: readonly Planned[]): void {
    const expressionOf = ({ argument }: Planned): string | undefined =>
      typeof argument === 'object' && 'type' in argument && !argument.path ? argument.expression : undefined;
    const repeated = planned.filter(
      (item) =>
        expressionOf(item) && planned.some((other) => other !== item && expressionOf(other) === expressionOf(item)),
    );
    if (repeated.length === 0) return;
    const names = repeated.map(({ parameter }) => `$${parameter.name}`).join(' and ');
    this.project.workspace.notes.push(
      `${names} get the same service. To tell them apart: --inject ${repeated.at(-1)?.parameter.name}=SERVICE --force`,
    );
  }

  /** A name alone proves nothing, so it is only offered. */
  private guessFor({ name, types }: Parameter): string | undefined {
    return types.length === 0 ? this.registry.namedLike(name)?.replaceAll('\\', '/') : undefined;
  }

  private cannotInfer(parameters: readonly Parameter[]): ModwrightError {
    const flags = parameters.map(
      (parameter) => `--inject ${shellWordOf(`${parameter.name}=${this.guessFor(parameter) ?? 'SERVICE'}`)}`,
    );
    return new ModwrightError(
      'cannot-infer',
      `${this.subject.file.path}: cannot tell what to pass for ${parameters.map(describe).join(', ')}.`,
      `Name a service or a setting for each: ${flags.join(' ')}, or --inject ${parameters[0]?.name}=config:KEY.PATH.`,
    );
  }
}

interface Planned {
  parameter: Parameter;
  argument: Argument | undefined;
}

function assemble(planned: readonly Planned[]): { lookups: Lookup[]; passed: string[] } {
  const lookups: Lookup[] = [];
  const passed: string[] = [];
  const taken = new Set(['container', 'plugins', ...planned.map(({ parameter }) => parameter.name)]);
  let isNaming = false;
  for (const { parameter, argument } of planned) {
    const { name } = parameter;
    if (argument === undefined || argument === 'omitted') {
      isNaming = true;
      continue;
    }
    let code: string;
    if ('code' in argument) code = argument.code;
    else {
      const { type, expression, manager, path = '' } = argument;
      if (manager !== undefined && !lookups.some(({ variable }) => variable === managerVariable(manager))) {
        lookups.push({
          variable: managerVariable(manager),
          type: '\\Laminas\\ServiceManager\\AbstractPluginManager<object>',
          expression: `$container->get('${manager}')`,
        });
      }
      let variable = path ? `${name}Config` : name;
      while ((variable !== name && taken.has(variable)) || /^(container|plugins)$/.test(variable))
        variable += 'Service';
      lookups.push({ variable, type, expression });
      code = `$${variable}${path}`;
    }
    passed.push(isNaming ? `${name}: ${code}` : code);
  }
  return { lookups, passed };
}

function managerVariable(manager: string): string {
  return manager.charAt(0).toLowerCase() + manager.slice(1);
}

function typeOf({ types, isIntersection, isNullable }: Parameter, mayBeNull: boolean): string {
  const type = types
    .map((member) => (/^(array|iterable)$/.test(member) ? `${member}<mixed>` : member))
    .join(isIntersection ? '&' : '|');
  if (type === '') return 'mixed';
  return isNullable && mayBeNull ? `${isIntersection ? `(${type})` : type}|null` : type;
}

function describe({ name, types, isIntersection }: Parameter): string {
  return `${types.map((type) => type.replace(/^\\/, '')).join(isIntersection ? '&' : '|')} $${name}`.trim();
}
