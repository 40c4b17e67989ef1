import { memoize, memoizeByName } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import { MENTION } from '../../../../php/facts/mentions.js';
import { fileOf, type PhpFile, placeOf } from '../../../../php/facts/php-file.js';
import { namespaceOf } from '../../../../php/names.js';
import { isSideFile } from '../../../../php/php-files.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import type { Program } from '../../../../php/program/program.js';
import { declaredNameOf, ownerOf } from '../../../../php/syntax/namespaces.js';
import type { Node } from '../../../../php/syntax/tree.js';

/** A search of text, which only chooses the files to read. */
const MAY_READ_NAMES = /get_class\s*\(|\$\w+::class|get_debug_type|getParameters/i;

/**
 * Finds the places where a package uses the name of just any object, or of any parameter's type, as data.
 * Where an object's own way is lost, it is taken to get to those near it.
 */
export class LooseReads {
  constructor(private readonly program: Program) {}

  /** In the class around a node, or in its ancestors. */
  inClassAround(node: Node): string | undefined {
    const { classes } = this.program;
    const member = classes.find(declaredNameOf(ownerOf(node)) ?? '');
    const files = member ? classes.withAncestors(member).map(({ file }) => file) : [fileOf(node)];
    return files.map(this.inFile).find(Boolean);
  }

  /** The same, or else anywhere in that class's namespace, or under the first two words of its name. */
  inComponentAround(node: Node): string | undefined {
    const name = declaredNameOf(ownerOf(node)) ?? '';
    const start = name.includes('\\') ? `${namespaceOf(name)}\\` : /^[^_]+(_[^_]+)?/.exec(name)?.[0];
    return this.inClassAround(node) ?? (start === undefined ? undefined : this.inClassesUnder(start));
  }

  private readonly inClassesUnder = memoizeByName((start): string | undefined => {
    const { classes, files, disk } = this.program;
    const isUnder = (name: string): boolean =>
      name.startsWith(start) && (start.endsWith('\\') || /^(_|$)/.test(name.slice(start.length)));
    const paths = new Set(classes.foreign().all.flatMap(({ name, file }) => (isUnder(name) ? file : [])));
    for (const path of paths) {
      const file = !isSideFile(path) && MAY_READ_NAMES.test(disk.sourceOf(path)) ? files.at(path) : undefined;
      const place = file && this.inFile(file);
      if (place !== undefined) return place;
    }
    return undefined;
  });

  private readonly inFile = memoize((file: PhpFile): string | undefined => {
    const { flow, files } = this.program;
    if (files.isOwn(file.path)) return undefined;
    const readsTypes = file.mentionsOf(MENTION.call('getParameters')).length > 0;
    const loose = file.facts.nameReads.find((read) => {
      if (read.kind !== 'value' || (read.receiver && !readsTypes)) return false;
      const node = file.nodeAt(read);
      if (isAmong('explains', nameOfFunctionAround(node)) || flow.useOf(file, read) !== 'data') return false;
      const sources = [...flow.classesNamedBy(node, { maxSteps: 1, followsCallers: false })];
      if (!read.receiver) return sources.some(({ type }) => type === undefined);
      return sources.some((source) => /get(Type|Class)\(/i.test(source.node.text));
    });
    return loose && placeOf(file, loose.start);
  });
}
