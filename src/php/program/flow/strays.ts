import { lazy, memoize } from '../../../collections.js';
import { fileOf, type PhpFile } from '../../facts/php-file.js';
import { isErrorName } from '../../names.js';
import type { Node } from '../../syntax/tree.js';
import type { ProgramParts } from '../knowledge.js';
import type { Cargo } from './cargo.js';
import type { Stop } from './trail.js';

/** In a project that makes objects in more places, only those in the files on a value's way are looked at. */
const MAX_CREATIONS = 200;

interface Creation {
  node: Node;
  type: string;
}

/** Finds the objects that may lie behind a value which cannot be traced back: those that cannot be traced forwards. */
export class Strays {
  constructor(private readonly program: ProgramParts) {}

  /** @param lost Where the search backwards from `value` ended. */
  behind(value: Node, lost: readonly Cargo[]): Cargo[] {
    const stops = lost.flatMap((end) => stopsOf(end));
    const nodes = new Set([value, ...stops.map(({ node }) => node)]);
    const names = new Set(lost.map(({ node }) => node.text));
    const files = this.smallProject() ?? [...new Set([...nodes].map(fileOf))];
    const fits = (type: string): boolean => lost.some(({ bound }) => bound === undefined || this.isBelow(type, bound));
    return files.flatMap(this.creationsIn).flatMap(({ node, type }): Cargo | [] => {
      if (!fits(type)) return [];
      const { passed, isLost, globals } = this.fateOf(node);
      const isSuspect = isLost || passed.some((each) => nodes.has(each)) || globals.some((name) => names.has(name));
      return isSuspect ? { form: 'object', type, isExact: true, node, via: { node: value } } : [];
    });
  }

  private readonly smallProject = lazy((): PhpFile[] | undefined => {
    const { own } = this.program.files;
    const count = own.reduce((sum, { facts }) => sum + facts.references.filter(({ role }) => role === 'new').length, 0);
    return count <= MAX_CREATIONS ? own : undefined;
  });

  private readonly creationsIn = memoize((file: PhpFile): Creation[] => {
    const { classes, files } = this.program;
    if (!files.isOwn(file.path) || files.isTest(file.path)) return [];
    const created = file.facts.references.filter(
      ({ role, name }) => role === 'new' && classes.own().named(name).length > 0,
    );
    return created.map((reference) => ({ node: file.nodeAt(reference).parent ?? file.root, type: reference.name }));
  });

  private readonly fateOf = memoize((creation: Node): { passed: Node[]; isLost: boolean; globals: string[] } => {
    const { flow, files } = this.program;
    const passed: Node[] = [];
    const isClosed = (node: Node): boolean => passed.push(node) > 0 && !files.isOwn(fileOf(node).path);
    const ends = [...flow.sinksOfObject(creation, { isClosed })].filter(
      ({ kind }) => kind === 'open' || kind === 'unknown',
    );
    // A global variable is reached by its name.
    const targets = ends.map(({ node }) => (node.role === 'right' ? node.parent?.field('left') : undefined));
    const globals = targets.flatMap((target) => (target?.type === 'variable_name' ? target.text : []));
    return { passed, isLost: globals.length < ends.length || passed.some(isThrownOrYielded), globals };
  });

  /** PHP's own classes have relatives that no file shows. */
  private isBelow(type: string, bound: string): boolean {
    const { classes } = this.program;
    const ancestors = classes.all(type).flatMap(({ declaration }) => classes.ancestorsOf(declaration));
    if (isErrorName(bound)) return ancestors.some(isErrorName);
    return classes.isSubtype(type, bound) || ancestors.some((name) => !classes.has(name) && !isErrorName(name));
  }
}

function stopsOf(end: Stop | undefined): Stop[] {
  return end ? [end, ...stopsOf(end.via)] : [];
}

function isThrownOrYielded({ parent }: Node): boolean {
  return parent?.type === 'throw_expression' || parent?.parent?.type === 'yield_expression';
}
