import { ModwrightError } from '../../../errors.js';
import type { ClassDeclaration } from '../../../php/facts/facts.js';
import { fromSource } from '../../../php/literals.js';
import { shortNameOf } from '../../../php/names.js';
import { type DeclaredClass, methodOf } from '../../../php/program/classes.js';
import type { Program } from '../../../php/program/program.js';
import { resolveClassName } from '../../../php/scope.js';
import { blockAround } from '../../../php/syntax/namespaces.js';
import { docblockOf, hasModifier, parametersOf } from '../../../php/syntax/nodes.js';
import type { Node } from '../../../php/syntax/tree.js';

export interface Parameter {
  name: string;
  /** The members of its type, less `null`. Classes have a leading backslash. From the docblock if it has no type. */
  types: string[];
  isIntersection: boolean;
  isNullable: boolean;
  isVariadic: boolean;
  hasDefault: boolean;
  /** The default, if it means the same in any file. */
  literalDefault: string | undefined;
}

const NOT_CLASSES =
  /^(array|bool|boolean|callable|double|false|float|int|integer|iterable|list|mixed|null|object|resource|string|true)$/i;
/** Framework classes that are built without arguments, for when the framework is not installed. */
const PLAIN_BASES = /^(Laminas|Zend)\\(Mvc\\Controller|View\\Helper|Form|InputFilter|Validator|Filter|Hydrator)\\/;

/** The parameters of the constructor that `new` would call: the class's own, a trait's or a parent's. */
export function constructorOf(program: Program, subject: DeclaredClass): Parameter[] {
  const { members, unknown: missing } = program.lineageOf(subject);
  for (const member of members) {
    const method = methodOf(member, '__construct');
    if (!method) continue;
    const visibility = ['private', 'protected'].find((modifier) => hasModifier(method, modifier));
    if (visibility !== undefined) {
      throw new ModwrightError(
        'no-class',
        `The constructor of ${member.declaration.name} is ${visibility}, so a factory cannot call it.`,
        'Make it public.',
      );
    }
    return parametersOf(method).map((parameter) =>
      readParameter(parameter, docblockOf(method)?.text ?? '', member.declaration),
    );
  }
  const unknown = missing.find((name) => members.some(({ declaration }) => declaration.parent === name));
  if (unknown === undefined || PLAIN_BASES.test(unknown)) return [];
  throw new ModwrightError(
    'no-class',
    `${shortNameOf(subject.declaration.name)} inherits its constructor from ${unknown}, which cannot be found.`,
    'Run `composer install`, or give the class a constructor of its own.',
  );
}

function readParameter(node: Node, docblock: string, owner: ClassDeclaration): Parameter {
  const [declared, variable = '', usual] = ['type', 'name', 'default_value'].map((field) => {
    const part = node.field(field);
    return part ? fromSource(part.text) : undefined;
  });
  const name = variable.replace(/^[&\s$]+/, '');
  const documented = [...docblock.matchAll(/@param\s+([\w\\|?[\]]+)(?:[<{][^$\n]*)?\s+&?\$(\w+)/g)].find(
    (match) => match[2] === name,
  )?.[1];
  const type = declared ?? documented ?? '';
  const members = type.split(/[\s?|&()]+/).filter(Boolean);
  const resolve = (member: string): string => {
    if (member.endsWith('[]')) return 'array';
    if (NOT_CLASSES.test(member)) return member.toLowerCase();
    if (/^(self|static|parent)$/i.test(member)) return `\\${/^parent$/i.test(member) ? owner.parent : owner.name}`;
    return `\\${resolveClassName(member, blockAround(node))}`;
  };
  const types = members.map(resolve);
  return {
    name,
    types: types.filter((member) => member !== 'null'),
    isIntersection: type.includes('&'),
    isNullable: type.startsWith('?') || types.includes('null') || usual?.toLowerCase() === 'null',
    isVariadic: node.type === 'variadic_parameter',
    hasDefault: usual !== undefined,
    literalDefault:
      usual !== undefined && /^(null|true|false|-?[\d._]+|'[^'\\]*'|"[^"\\$]*"|\[\s*\]|array\(\s*\))$/i.test(usual)
        ? usual
        : undefined,
  };
}
