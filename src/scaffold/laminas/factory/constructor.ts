import { ModwrightError } from '../../../errors.js';
import { foldCase, shortNameOf } from '../../../php/names.js';
import { type Node, SOURCE_ENCODING } from '../../../php/syntax/parser.js';
import { resolveClassName } from '../../../php/scope.js';
import { partsOf, textOf } from '../../../php/syntax/nodes.js';
import type { Project } from '../project/project.js';
import { type ClassFinder, type FoundClass, readPhp } from './classes.js';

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
export function constructorOf(project: Project, finder: ClassFinder, subject: FoundClass): Parameter[] {
  const { parents, unknown } = finder.ancestryOf(subject);
  const withTraits = (owner: FoundClass, depth = 0): FoundClass[] => [
    owner,
    ...(depth < 8 ? owner.traits : [])
      .flatMap((trait) => finder.find(trait, owner.file) ?? [])
      .flatMap((trait) => withTraits(trait, depth + 1)),
  ];
  for (const owner of [subject, ...parents].flatMap((each) => withTraits(each))) {
    const method = owner.methods.find(({ name }) => foldCase(name) === '__construct');
    if (!method) continue;
    return readPhp(project, owner.file, owner.source, (root) => {
      const node = root.descendantsOfType('method_declaration').find(({ endIndex }) => endIndex === method.end);
      const visibility =
        partsOf(node)
          .find(({ type }) => type === 'visibility_modifier')
          ?.text.toLowerCase() ?? 'public';
      if (visibility !== 'public') {
        throw new ModwrightError(
          'no-class',
          `The constructor of ${owner.name} is ${visibility}, so a factory cannot call it.`,
          'Make it public.',
        );
      }
      const docblock =
        node?.previousNamedSibling?.type === 'comment' ? textOf(node.previousNamedSibling, owner.source) : '';
      return partsOf(node?.childForFieldName('parameters')).map((parameter) =>
        readParameter(parameter, docblock, owner),
      );
    });
  }
  if (unknown === undefined || PLAIN_BASES.test(unknown)) return [];
  throw new ModwrightError(
    'no-class',
    `${shortNameOf(subject.name)} inherits its constructor from ${unknown}, which cannot be found.`,
    'Run `composer install`, or give the class a constructor of its own.',
  );
}

function readParameter(node: Node, docblock: string, owner: FoundClass): Parameter {
  const [declared, variable = '', usual] = ['type', 'name', 'default_value'].map((field) => {
    const part = node.childForFieldName(field);
    return part ? Buffer.from(textOf(part, owner.source), SOURCE_ENCODING).toString() : undefined;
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
    return `\\${resolveClassName(member, owner.block)}`;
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
