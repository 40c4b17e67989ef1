import path from 'node:path';
import type { Tree } from '../../../changes/tree.js';
import { ModwrightError } from '../../../errors.js';
import { CONTAINER, listModules } from '../layout.js';
import { Node, type Project, type Type } from '../ts-morph.js';
import { type Argument, configArgument, serviceArgument } from './factory-file.js';
import { identityOf, lineageOf } from './type-identity.js';

/** Something that a factory can pass: a service, or a section of the configuration. */
export interface Injectable {
  /** As `--inject` takes it: `albumRepository` or `config:album`. */
  label: string;
  key: string;
  argument: Argument;
  type: Type;
  identity: string | undefined;
  lineage: string[];
}

/** Reads the `Services` and `Config` interfaces, with all that the modules add to them. */
export function listInjectables(project: Project, tree: Tree): Injectable[] {
  for (const { folder } of listModules(tree)) project.addSourceFileAtPath(path.join(tree.root, folder, 'module.ts'));
  const declaration = project.addSourceFileAtPathIfExists(path.join(tree.root, CONTAINER))?.getInterface('Services');
  if (!declaration) {
    throw new ModwrightError('no-application', `${CONTAINER} has no interface named Services.`, 'Restore it.');
  }
  const membersOf = (owner: Type | undefined, prefix: string, argumentOf: (key: string) => Argument): Injectable[] =>
    (owner?.getProperties() ?? []).map((symbol) => {
      const key = symbol.getName();
      const member = symbol.getValueDeclaration();
      const written = Node.isPropertySignature(member) ? member.getTypeNode() : undefined;
      const type = symbol.getTypeAtLocation(declaration);
      const identity = written && identityOf(written);
      return { label: prefix + key, key, argument: argumentOf(key), type, identity, lineage: lineageOf(type) };
    });
  const services = membersOf(declaration.getType(), '', serviceArgument);
  const config = services.find(({ key }) => key === 'config')?.type;
  return [...services, ...membersOf(config, 'config:', (section) => configArgument([section]))];
}
