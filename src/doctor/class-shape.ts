import type { ClassDeclaration } from '../php/facts/facts.js';
import { codeOnly } from '../php/syntax/masking.js';
import { foldCase } from '../php/names.js';
import { fromSource } from '../php/literals.js';
import type { PhpProject } from '../autoload/project.js';

/** A class with its traits and ancestors, in the order in which PHP looks for a method. */
export interface ClassShape {
  members: { file: string; declaration: ClassDeclaration }[];
  /** The ancestors and traits whose files are not there. */
  unknown: string[];
}

export function shapeOf(project: PhpProject, name: string): ClassShape {
  const shape: ClassShape = { members: [], unknown: [] };
  const seen = new Set<string>();
  const visit = (current: string): void => {
    if (seen.size === seen.add(foldCase(current)).size) return;
    const file = project.intendedLoaders().declaringFileOf(current) ?? project.ownClasses().named(current)[0]?.file;
    const classes = file === undefined ? [] : (project.disk.factsOf(file)?.classes ?? []);
    const declaration = classes.find((other) => foldCase(fromSource(other.name)) === foldCase(current));
    if (file === undefined || !declaration) return void shape.unknown.push(current);
    shape.members.push({ file, declaration });
    for (const other of [...declaration.traits, ...(declaration.parent ? [declaration.parent] : [])])
      visit(fromSource(other));
  };
  visit(name);
  return shape;
}

/** The classes of a shape that have a method. */
export function ownersOf({ members }: ClassShape, method: string): string[] {
  return members.flatMap(({ declaration }) =>
    declaration.methods.some(({ name }) => foldCase(name) === foldCase(method)) ? declaration.name : [],
  );
}

/** The constructor's parameters that have no default. */
export function requiredParametersOf(project: PhpProject, { members }: ClassShape): string[] {
  for (const { file, declaration } of members) {
    const list = declaration.methods.find(({ name }) => foldCase(name) === '__construct')?.signature?.parameterList;
    if (!list) continue;
    const code = codeOnly(`<?php ${project.disk.sourceOf(file).slice(list.start, list.end)}`);
    return [...code.matchAll(/(?<!\.\.\.\s*)(\$[\w\x80-\xff]+)\s*[,){]/g)].map(([, variable = '']) =>
      fromSource(variable),
    );
  }
  return [];
}
