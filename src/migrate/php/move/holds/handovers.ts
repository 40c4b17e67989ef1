import type { Finding } from '../../../../changes/plan.js';
import { spansIn } from '../../../../changes/text-edits.js';
import { append } from '../../../../collections.js';
import type { Hold } from '../../../../frameworks/advice.js';
import { isAmong } from '../../../../frameworks/index.js';
import { fileOf, placeOf } from '../../../../php/facts/php-file.js';
import { isTestFile } from '../../../../php/php-files.js';
import { classAround, type DeclaredClass, methodOf } from '../../../../php/program/classes.js';
import { vendorOf } from '../../../../php/program/flow/acquaintances.js';
import { nameOfFunctionAround } from '../../../../php/program/flow/callees.js';
import { type Cargo, cargoOf } from '../../../../php/program/flow/cargo.js';
import { type Handover, handoversIn } from '../../../../php/program/flow/handovers.js';
import type { ObjectSinkKind } from '../../../../php/program/flow/objects.js';
import type { Form } from '../../../../php/program/flow/onward.js';
import type { Sink } from '../../../../php/program/flow/sinks.js';
import { type Stop, trailOf } from '../../../../php/program/flow/trail.js';
import type { Program } from '../../../../php/program/program.js';
import { callTaking } from '../../../../php/syntax/calls.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { classesBehindDocblocks, docblockReadAt, readsTypes } from '../docblock-readers.js';
import { LooseReads } from './loose-reads.js';
import { isTestCase, nameReadAt, type Sighting } from './sighting.js';
import { handedToUnknownCode } from './unknown-code.js';

/** What a package notices of a class that it is given. */
interface Notice {
  sink: Sink<ObjectSinkKind>;
  /** The line that reads a name. */
  place: string;
  isCertain: boolean;
}

const READS = ['name', 'ancestor-name', 'type-name', 'keys'];

/** Follows the objects and names that the project hands to packages and to unknown code. */
export class Handovers {
  readonly sightings: Sighting[] = [];
  /** By the line that would read a name, the arguments whose class cannot be told. */
  private readonly untraced = new Map<string, Node[]>();
  private readonly notices = new Map<Node, Map<string, Notice[]>>();
  private readonly looseReads: LooseReads;

  constructor(private readonly program: Program) {
    const { files, classes } = program;
    this.looseReads = new LooseReads(program);
    // What a test hands to a tool is checked each time that it runs.
    for (const file of files.own.filter(({ path }) => !isTestFile(path))) {
      for (const handover of handoversIn(file, program)) {
        const owner = classAround(file, handover.call);
        if (!owner || !isTestCase(owner, classes)) this.follow(handover);
      }
    }
    const ancestors = files.own.flatMap(({ facts }) => facts.classes).flatMap(classes.ancestorsOf);
    for (const ancestor of [...new Set(ancestors)].flatMap(classes.all))
      if (!files.isOwn(ancestor.file.path)) this.followOwnObject(ancestor);
  }

  /** One for each line that reads the name of objects which may be of any class. */
  findings(): Finding[] {
    return [...this.untraced].flatMap(([place, [first, ...others]]) => {
      const more = others.length > 0 ? `, and that of ${others.length} more elsewhere` : '';
      const message = `${place} uses the class name of this value as data${more}. Modwright cannot tell which class that is. If it is one of yours, declare its type and run again.`;
      return first ? findingAt('untraced-object', fileOf(first), first.start, message) : [];
    });
  }

  private follow({ argument, definitions, undeclared, isGuess }: Handover): void {
    const followed = definitions.filter((definition) => !isExplained(definition));
    const isUnknown = undeclared !== undefined && !isAmong('explains', undeclared);
    if (followed.length === 0 && !isUnknown) return;
    for (const cargo of cargoOf(argument, this.program)) {
      const { type, isExact, form } = cargo;
      const isPassed = form === 'object' || form === 'text';
      if (isUnknown && type !== undefined && isPassed)
        this.sightings.push({ name: type, isExact, hold: handedToUnknownCode(undeclared, trailOf(cargo).reverse()) });
      if (type !== undefined && !this.hasOwnClass(type)) continue;
      for (const notice of followed.flatMap((within) => this.noticesOf(argument, form, within))) {
        if (type !== undefined) this.note(type, cargo, notice);
        else if (notice.sink.kind === 'name' && !isGuess) this.noteUntraced(notice.place, argument);
      }
    }
  }

  /** A parent in a package may hand `$this` on. */
  private followOwnObject({ file, declaration }: DeclaredClass): void {
    const places = file.nodeAt(declaration).descendants('variable_name', '', (text) => text === '$this');
    for (const node of places.filter(({ parent }) => parent?.is(['argument', 'array_element_initializer']))) {
      const notices = isExplained(node) ? [] : this.search(node, 'object');
      for (const notice of notices.filter(({ sink }) => sink.via))
        this.note(declaration.name, { form: 'object', node }, notice);
    }
  }

  private note(name: string, cargo: Cargo, { sink, place, isCertain }: Notice): void {
    const { isExact, form } = cargo;
    const isOfSignature = form === 'signature' || form === 'maker';
    if (isOfSignature && (sink.kind === 'type-name') !== (form === 'signature')) return;
    const way = [...new Set([...trailOf(cargo).reverse(), ...trailOf(sink)])];
    const hold: Hold = (sink.kind === 'docblock' ? docblockReadAt : nameReadAt)(
      place,
      way.filter((each) => each !== place),
      isCertain,
    );
    const instead = isOfSignature ? undefined : this.seenInstead[sink.kind];
    this.sightings.push({ name, isExact, instead, hold });
  }

  private noteUntraced(place: string, argument: Node): void {
    if (!this.untraced.get(place)?.includes(argument)) append(this.untraced, place, argument);
  }

  private readonly seenInstead: Partial<Record<ObjectSinkKind, Sighting['instead']>> = {
    'ancestor-name': (member) => this.program.classes.withAncestors(member).slice(1),
    keys: (member) => this.program.classes.withAncestors(member).filter((each) => each.declaration.hasPrivateState),
    docblock: (member) => classesBehindDocblocks(member, this.program),
    'type-name': (member) => this.typesInSignaturesOf(member),
  };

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

  private hasOwnClass(type: string): boolean {
    const { classes, files } = this.program;
    return classes.familyOf(type).some(({ file }) => files.isOwn(file.path));
  }

  /** They depend only on the parameter that the argument goes to. */
  private noticesOf(argument: Node, shape: Cargo['form'], within: Node): Notice[] {
    const form = shape === 'signature' ? 'maker' : shape;
    const key = [
      form,
      callTaking(argument)?.index ?? argument.parent?.field('name')?.text,
      argument.type === 'variadic_unpacking',
    ].join();
    const known = this.notices.get(within) ?? new Map<string, Notice[]>();
    const notices = known.get(key) ?? this.search(argument, form, within);
    this.notices.set(within, known.set(key, notices));
    return notices;
  }

  private search(start: Node, form: Form, within?: Node): Notice[] {
    const { flow, files } = this.program;
    const vendor = vendorOf(within ?? start);
    // A framework answers for its own calls and the project's, but not for those of another package.
    const isClosed = (node: Node): boolean =>
      files.isOwn(fileOf(node).path) || (vendorOf(node) === vendor && isExplained(node));
    const notices = new Map<string, Notice>();
    for (const found of flow.sinksOfObject(start, { form, within, isClosed })) {
      const sink = within ? withoutStart(found) : found;
      const isCertain = sink.kind === 'docblock' ? readsTypes(sink.node, this.program) : READS.includes(sink.kind);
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

function isExplained(node: Node): boolean {
  return isAmong('explains', nameOfFunctionAround(node));
}

/** The first call that led to a notice is no part of the way of later ones. */
function withoutStart<End extends Stop>(end: End): End {
  return { ...end, via: end.via?.via && withoutStart(end.via) };
}
