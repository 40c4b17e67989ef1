import path from 'node:path';
import { nameOf } from '../../names.js';
import type { ModuleLocation } from '../../target.js';
import type { Variables } from '../../templates.js';
import { CONTAINER } from '../layout.js';
import { registerService } from '../registration/services.js';
import { type Export, importOf, printImports } from '../syntax/imports.js';
import type { Writer } from '../writer.js';

export const FACTORY_TEMPLATE = 'factory/factory.ts';

export interface Argument {
  expression: string;
  /** The services that the expression uses. */
  services: string[];
}

export function serviceArgument(key: string): Argument {
  return { expression: key, services: [key] };
}

export function configArgument(keys: readonly string[]): Argument {
  return { expression: ['config', ...keys].join('.'), services: ['config'] };
}

export function factoryOf({ name, file }: Export): Export {
  const { dir, name: base } = path.posix.parse(file);
  const stem = base.replaceAll('-', '') === name.toLowerCase() ? base : nameOf(name).kebab;
  return { name: `create${name}`, file: path.posix.join(dir, `${stem}-factory.ts`) };
}

export function factoryVariables(writer: Writer, made: Export, factory: Export, args: readonly Argument[]): Variables {
  const parameters = [...new Set(args.flatMap(({ services }) => services))];
  const container = importOf(factory.file, { name: 'Services', file: CONTAINER }, writer.style, true);
  return {
    imports: printImports([
      ...(parameters.length > 0 ? [container] : []),
      importOf(factory.file, made, writer.style, false),
    ]),
    className: made.name,
    returnType: made.name,
    dependencies: [],
    parameters,
    parameterType: 'Services',
    args: args.map(({ expression }) => expression),
  };
}

/** Writes a factory. One that passes nothing, as `scaffold service` leaves it, is replaced without a question. */
export function generateFactory(writer: Writer, file: string, variables: Variables, bare: Variables): void {
  const { tree } = writer.workspace;
  if (tree.readText(file) === writer.render(FACTORY_TEMPLATE, file, bare)) {
    tree.write(file, writer.render(FACTORY_TEMPLATE, file, variables));
  } else {
    writer.generate(FACTORY_TEMPLATE, file, variables);
  }
}

/** Writes the factory of a generated class, and registers it under `key` as `type`. */
export function provide(
  writer: Writer,
  module: ModuleLocation,
  service: { key: string; made: Export; type?: Export; args: readonly Argument[] },
): void {
  const { key, made, type = made, args } = service;
  const factory = factoryOf(made);
  writer.generate(FACTORY_TEMPLATE, factory.file, factoryVariables(writer, made, factory, args));
  registerService(writer, module, { key, type, factory });
}
