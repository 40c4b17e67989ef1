import { spansIn } from '../../../../changes/text-edits.js';
import { memoize } from '../../../../collections.js';
import type { Hold } from '../../../../frameworks/advice.js';
import { isAmong } from '../../../../frameworks/index.js';
import { fileOf, placeOf } from '../../../../php/facts/php-file.js';
import { classAround, type DeclaredClass, methodOf } from '../../../../php/program/classes.js';
import { vendorOf } from '../../../../php/program/flow/acquaintances.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import { positionOf } from '../../../../php/program/flow/object-uses.js';
import type { ObjectSinkKind } from '../../../../php/program/flow/objects.js';
import type { Form } from '../../../../php/program/flow/onward.js';
import { typesHeldBy } from '../../../../php/program/flow/parts.js';
import type { Sink } from '../../../../php/program/flow/sinks.js';
import { type Stop, trailOf } from '../../../../php/program/flow/trail.js';
import type { Program } from '../../../../php/program/program.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { classesBehindDocblocks, docblockReadAt, readsTypes } from '../docblock-readers.js';
import { LooseReads } from './loose-reads.js';
import { nameReadAt, type Sighting } from './sighting.js';

/** What a package notices of a class that it is given. */
export interface Notice {
  sink: Sink<ObjectSinkKind>;
  /** The line that reads a name. */
  place: string;
  isCertain: boolean;
}

/** The code of a hold that only keeps a class in its file. Its reason is a clause. */
export const FILE_READ = 'file-kept';
const READS = ['name', 'ancestor-name', 'type-name', 'part-name', 'keys', 'file'];

/** Follows a class through a package, and tells what the package makes of its name. */
export class Notices {
  private readonly notices = new Map<Node, Map<string, Notice[]>>();
  private readonly looseReads: LooseReads;

  constructor(private readonly program: Program) {
    this.looseReads = new LooseReads(program);
  }

  /** By the kind of notice: the classes whose names are seen in place of that of the class that was followed. */
  readonly seenInstead: Partial<Record<ObjectSinkKind, Sighting['instead']>> = {
    'ancestor-name': (member) => this.program.classes.withAncestors(member).slice(1),
    keys: (member) => this.program.classes.withAncestors(member).filter((each) => each.declaration.hasPrivateState),
    docblock: (member) => classesBehindDocblocks(member, this.program),
    'part-name': memoize((member) => this.partsOf(member)),
    'type-name': (member) => this.typesInSignaturesOf(member),
  };

  /** The classes of the objects in its properties, and in theirs. */
  private partsOf(whole: DeclaredClass): DeclaredClass[] {
    const { classes, files, flow } = this.program;
    const partsIn = (member: DeclaredClass): DeclaredClass[] =>
      classes
        .lineageOf(member)
        .members.flatMap((owner) => (files.isOwn(owner.file.path) ? typesHeldBy(owner, flow) : []))
        .flatMap((type) => classes.familyOf(type));
    const parts = new Set(partsIn(whole));
    for (const part of parts) for (const next of partsIn(part)) parts.add(next);
    return [...parts];
  }

  /** A container goes on through the constructors of those types. */
  private typesInSignaturesOf(member: DeclaredClass): DeclaredClass[] {
    const { classes } = this.program;
    const typesIn = (owner: DeclaredClass, span: Node | DeclaredClass['declaration'] | undefined): DeclaredClass[] =>
      (span ? spansIn(span, owner.file.facts.references) : [])
        .filter(({ role }) => role === 'type')
        .flatMap(({ name }) => classes.all(name));
    const types = new Set(classes.lineageOf(member).members.flatMap((owner) => typesIn(owner, owner.declaration)));
    for (const type of types) {
      for (const owner of classes.lineageOf(type).members)
        for (const next of typesIn(owner, methodOf(owner, '__construct'))) types.add(next);
    }
    return [...types];
  }

  /** They depend only on the parameter that the argument goes to. */
  of(argument: Node, form: Form, within: Node): Notice[] {
    const key = JSON.stringify([form, positionOf(argument), argument.parent?.field('name')?.text]);
    const known = this.notices.get(within) ?? new Map<string, Notice[]>();
    const notices = known.get(key) ?? this.search(argument, form, within);
    this.notices.set(within, known.set(key, notices));
    return notices;
  }

  search(start: Node, form: Form, within?: Node): Notice[] {
    const { flow, files } = this.program;
    const vendor = vendorOf(within ?? start);
    // A framework answers for its own calls and the project's, but not for those of another package.
    const isClosed = (node: Node): boolean =>
      files.isOwn(fileOf(node).path) || (vendorOf(node) === vendor && isExplained(node));
    const notices = new Map<string, Notice>();
    for (const found of flow.sinksOfObject(start, { form, within, isClosed })) {
      const sink = within ? withoutStart(found) : found;
      const isCertain = sink.kind === 'docblock' ? readsTypes(sink.node, this.program) : READS.includes(sink.kind);
      if (form === 'prefix' && !isCertain) continue;
      const place = isCertain ? placeOf(fileOf(sink.node), sink.node.start) : this.looseReadNear(sink);
      const key = `${place} ${sink.kind}`;
      if (place !== undefined && !notices.has(key)) notices.set(key, { sink, place, isCertain });
    }
    return [...notices.values()];
  }

  /** An old name as a key may meet a real one; and an object that cannot be followed may get anywhere nearby. */
  private looseReadNear({ kind, node }: Sink<ObjectSinkKind>): string | undefined {
    if (kind === 'key') return this.looseReads.inClassAround(node);
    return kind === 'unknown' ? this.looseReads.inComponentAround(node) : undefined;
  }
}

export function isExplained(node: Node): boolean {
  return isAmong('explains', nameOfFunctionAround(node) || `${classAround(fileOf(node), node)?.name}::`);
}

/** The first call that led to a notice is no part of the way of later ones. */
function withoutStart<End extends Stop>(end: End): End {
  return { ...end, via: end.via?.via && withoutStart(end.via) };
}

export function holdOfNotice({ sink, place, isCertain }: Notice, way: readonly string[]): Hold {
  if (sink.kind === 'file') return { code: FILE_READ, reason: `${place} builds a path from that of its file` };
  const stops = [...new Set([...way, ...trailOf(sink)])].filter((each) => each !== place);
  return sink.kind === 'docblock' ? docblockReadAt(place, stops) : nameReadAt(place, stops, isCertain);
}
