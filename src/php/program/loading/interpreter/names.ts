import { posix } from 'node:path';
import { MENTION } from '../../../facts/mentions.js';
import { fileOf } from '../../../facts/php-file.js';
import { foldCase } from '../../../names.js';
import { blockAround, classNamedBy, declaredNameOf, ownerOf } from '../../../syntax/namespaces.js';
import { hasModifier, nameOf, wordOf } from '../../../syntax/nodes.js';
import type { Node } from '../../../syntax/tree.js';
import { type Classes, type DeclaredClass, methodOf } from '../../classes.js';
import type { Disk } from '../../disk.js';
import type { Includes } from '../includes.js';
import { CONSTANTS } from './functions.js';
import { asText, type Frame, isArray, itemsOf, PhpClosure, PhpObject, type PhpValue, unsupported } from './values.js';

/** Stands for the project's root in an absolute path. */
export const PROJECT = '/\x01';

/** What interpreted code can see of a program. */
export interface Surroundings {
  disk: Disk;
  classes: Classes;
  includes: Includes;
}

/** A function, with the frame in which a call of it starts. */
export interface Callable {
  definition: Node;
  frame: Frame;
}

/** Looks up what interpreted code names: constants, classes, methods, callbacks and files. */
export class Names {
  /** The paths that the code has tested for. */
  tested: string[] = [];

  constructor(private readonly around: Surroundings) {}

  constant(name: Node): PhpValue {
    const word = wordOf(name) ?? '';
    const own = posix.join(PROJECT, fileOf(name).path);
    if (word === '__file__') return own;
    if (word === '__dir__') return posix.dirname(own);
    if (word === '__class__') return declaredNameOf(ownerOf(name)) ?? '';
    if (word === '__namespace__') return blockAround(name).name;
    if (Object.hasOwn(CONSTANTS, word)) return CONSTANTS[word] ?? null;
    return posix.join(PROJECT, this.around.includes.folderOfConstant(name.text) ?? unsupported());
  }

  /** For what stands before `::` or after `new`. */
  classAt(name: Node | undefined, frame: Frame): DeclaredClass {
    const word = wordOf(name);
    if (!name || word === undefined) return unsupported();
    if (word === 'static') return frame.type ?? unsupported();
    const own = this.classNamed(classNamedBy(name) ?? declaredNameOf(ownerOf(name)), name);
    return word === 'parent' ? this.classNamed(own.declaration.parent, name) : own;
  }

  /** Of several declarations, the one in the same file. */
  private classNamed(name: string = unsupported(), near: Node): DeclaredClass {
    const [only, other] = this.around.classes.all(name);
    return this.around.classes.in(fileOf(near).path, name) ?? (only && !other ? only : unsupported());
  }

  /** The members of a class and its ancestors that are of one type of node, the class's own first. */
  membersOf(type: DeclaredClass, nodeType: string): Node[] {
    const { members } = this.around.classes.lineageOf(type);
    return members.flatMap(({ file, declaration }) =>
      file.nodeAt(declaration).descendants(nodeType, 'compound_statement'),
    );
  }

  method(type: DeclaredClass, name: string, object?: PhpObject): Callable | undefined {
    const methods = this.around.classes.lineageOf(type).members.map((member) => methodOf(member, name));
    const definition = methods.find((method) => method !== undefined);
    const isStatic = hasModifier(definition, 'static');
    return definition && { definition, frame: { variables: new Map(), type, object: isStatic ? undefined : object } };
  }

  /** Functions count only in the file that names them. */
  function(name: string, near: Node): Callable | undefined {
    const [definition, other] = fileOf(near)
      .mentionsOf(MENTION.definition(name))
      .filter(({ type }) => type === 'function_definition');
    return definition && !other ? { definition, frame: { variables: new Map() } } : undefined;
  }

  callback(value: PhpValue, near: Node): Callable {
    if (value instanceof PhpClosure) return value;
    const [owner = null, name] = isArray(value) ? itemsOf(value) : asText(value).split('::');
    if (name === undefined) return this.function(asText(owner), near) ?? unsupported();
    if (owner instanceof PhpObject) return this.method(owner.type, asText(name), owner) ?? unsupported();
    const className =
      foldCase(asText(owner)) === 'self' ? declaredNameOf(ownerOf(near)) : asText(owner).replace(/^\\/, '');
    return this.method(this.classNamed(className, near), asText(name)) ?? unsupported();
  }

  /** PHP's functions that test for a file do not search the include path. */
  exists(path: string): boolean {
    this.tested.push(path);
    return path.startsWith(PROJECT) && this.around.disk.exists(posix.relative(PROJECT, path));
  }
}

export function isNamed(name: string): (member: Node) => boolean {
  return (member) => (nameOf(member) ?? member.children[0]?.text) === name;
}
