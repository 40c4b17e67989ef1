import type { Finding } from '../../../../changes/plan.js';
import { contains } from '../../../../changes/text-edits.js';
import { groupBy, memoizeByName } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { isErrorName } from '../../../../php/names.js';
import { classAround, type DeclaredClass } from '../../../../php/program/classes.js';
import { type Cargo, cargoOf, hasClosure } from '../../../../php/program/flow/cargo.js';
import { type Handover, handoversIn } from '../../../../php/program/flow/handovers.js';
import type { Form } from '../../../../php/program/flow/onward.js';
import { Strays } from '../../../../php/program/flow/strays.js';
import { type Stop, trailOf } from '../../../../php/program/flow/trail.js';
import type { Program } from '../../../../php/program/program.js';
import { callTaking, CALL_TYPES, METHOD_CALL_TYPES } from '../../../../php/syntax/calls.js';
import { QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { holdOfNotice, isExplained, type Notice, Notices } from './notices.js';
import { followOwnName } from './own-names.js';
import { classesSeenIn, isTestCase, type Sighting } from './sighting.js';
import { handedToUnknownCode } from './unknown-code.js';

/** A mere suspicion that falls on more classes than this shows only that tracing has failed. It is reported instead. */
const MAX_SUSPECTS = 8;

interface Seen {
  sighting: Sighting;
  notice: Notice;
}

/** Follows the objects and names that the project hands to packages and to unknown code. */
export class Handovers {
  readonly sightings: Sighting[] = [];
  /** By the line that would read a name, the arguments whose class cannot be told. */
  private readonly untraced = new Map<string, Set<Node>>();
  private readonly notices: Notices;
  private readonly strays: Strays;

  constructor(private readonly program: Program) {
    const { files, classes } = program;
    this.notices = new Notices(program);
    this.strays = new Strays(program);
    // What a test hands to a tool is checked each time that it runs.
    for (const file of files.own.filter(({ path }) => !files.isTest(path))) {
      for (const handover of handoversIn(file, program)) {
        const owner = classAround(file, handover.call);
        if (owner && isTestCase(owner, classes)) continue;
        this.followIntoUnknownCode(handover);
        this.followIntoPackages(handover);
      }
    }
    const ancestors = files.own.flatMap(({ facts }) => facts.classes).flatMap(classes.ancestorsOf);
    for (const ancestor of [...new Set(ancestors)].flatMap(classes.all))
      if (!files.isOwn(ancestor.file.path)) this.followOwnObject(ancestor);
  }

  /** One for each value whose name is read and whose class is not known, with those that go to the same line. */
  findings(): Finding[] {
    const findings = [...this.untraced].flatMap(([place, [first, ...others]]) => {
      const more = others.length > 0 ? `, and that of ${others.length} more elsewhere` : '';
      const message = `${place} may use the class name of this value as data${more}. Modwright cannot tell which class that is. If it is one of yours, declare its type and run again.`;
      return first ? findingAt('untraced-object', fileOf(first), first.start, message) : [];
    });
    return [...groupBy(findings, ({ file, line }) => `${file}:${line}`).values()].map(([first]) => first);
  }

  private followIntoUnknownCode({ argument, undeclared }: Handover): void {
    if (undeclared === undefined || isAmong('explains', undeclared)) return;
    const makesError = undeclared.endsWith('::__construct') && isErrorName(undeclared.split('::')[0] ?? '');
    for (const cargo of cargoOf(argument, this.program)) {
      const { type, isExact, form } = cargo;
      if (type === undefined || form === 'signature' || form === 'prefix') continue;
      // One exception in another is its previous one, or a part of its message.
      if (makesError && form === 'object' && this.isError(type)) continue;
      this.sightings.push({ name: type, isExact, hold: handedToUnknownCode(undeclared, trailOf(cargo).reverse()) });
    }
  }

  private followIntoPackages({ argument, definitions, isGuess = false }: Handover): void {
    const followed = definitions.filter((definition) => !isExplained(definition));
    const noticesOf = memoizeByName((form): Notice[] =>
      followed.flatMap((within) => this.notices.of(argument, form === 'signature' ? 'maker' : (form as Form), within)),
    );
    // Most parameters lead to no reader, and that is quicker to tell than where a value comes from.
    if (formsOf(argument).every((form) => noticesOf(form).length === 0)) return;

    const found = cargoOf(argument, this.program);
    const lost = found.filter(({ type }) => type === undefined);
    const reads = lost.length > 0 ? noticesOf('object').filter(readsAnyName) : [];
    const strays = reads.length > 0 ? this.strays.behind(argument, lost) : [];
    const suspicions = strays.flatMap((cargo) => this.seen(cargo, reads));
    for (const cargo of found) {
      const isTraced = (): boolean => !isVague(cargo) && !this.isGuessed(cargo);
      for (const seen of this.seen(cargo, noticesOf(cargo.form))) {
        // One class that is traced to the call is few enough, even if the method is a guess.
        const isSure = this.isSure(seen.notice) && (!isGuess || cargo.isExact === true) && isTraced();
        if (isSure) this.sightings.push(seen.sighting);
        else suspicions.push(seen);
      }
    }
    this.settle(suspicions, argument);
    if (!isGuess) for (const notice of reads) this.noteUntraced(notice, argument);
  }

  /** A parent in a package may hand `$this` on. */
  private followOwnObject({ file, declaration }: DeclaredClass): void {
    this.sightings.push(...followOwnName({ file, declaration }, this.program, this.notices));
    const places = file.nodeAt(declaration).descendants('variable_name', '', (text) => text === '$this');
    for (const node of places.filter(({ parent }) => parent?.is(['argument', 'array_element_initializer']))) {
      const notices = isExplained(node) ? [] : this.notices.search(node, 'object');
      // What it reads by itself is found from the other end.
      const further = notices.filter(({ sink }) => sink.via);
      for (const seen of this.seen({ form: 'object', type: declaration.name, node }, further)) {
        if (this.isSure(seen.notice)) this.sightings.push(seen.sighting);
        else this.settle([seen], node);
      }
    }
  }

  private settle(suspicions: readonly Seen[], value: Node): void {
    const suspects = new Set(suspicions.flatMap(({ sighting }) => this.ownClassesOf(sighting)));
    for (const { sighting, notice } of suspicions) {
      if (suspects.size <= MAX_SUSPECTS) this.sightings.push(sighting);
      else this.noteUntraced(notice, value);
    }
  }

  private noteUntraced({ place }: Notice, value: Node): void {
    this.untraced.set(place, (this.untraced.get(place) ?? new Set<Node>()).add(value));
  }

  private seen(cargo: Cargo, notices: readonly Notice[]): Seen[] {
    const { type } = cargo;
    if (type === undefined || notices.length === 0 || !this.hasOwnClass(type)) return [];
    return notices.flatMap((notice) => {
      const sighting = this.sightingOf(type, cargo, notice);
      return sighting ? { sighting, notice } : [];
    });
  }

  private isError(type: string): boolean {
    const { classes } = this.program;
    return [type, ...classes.all(type).flatMap(({ declaration }) => classes.ancestorsOf(declaration))].some(
      isErrorName,
    );
  }

  private isSure({ isCertain, sink }: Notice): boolean {
    return isCertain && !this.isGuessed(sink);
  }

  private readonly hasOwnClass = memoizeByName((name) => this.ownClassesOf({ name }).length > 0);

  private sightingOf(name: string, cargo: Cargo, notice: Notice): Sighting | undefined {
    const { isExact, form } = cargo;
    const { kind } = notice.sink;
    const isClosure = form === 'signature' || form === 'maker';
    if (isClosure && (kind === 'type-name') !== (form === 'signature')) return undefined;
    // A cast leaves the objects in an array as they are.
    if (kind === 'keys' && cargo.isInArray) return undefined;
    const instead = isClosure ? undefined : this.notices.seenInstead[kind];
    return { name, isExact, instead, hold: holdOfNotice(notice, trailOf(cargo).reverse()) };
  }

  private ownClassesOf(sighting: Omit<Sighting, 'hold'>): DeclaredClass[] {
    const { classes, files } = this.program;
    return classesSeenIn(sighting, classes).filter(({ file }) => files.isOwn(file.path));
  }

  /** Whether a way leads through a call that is matched by name alone with one of several methods. */
  private isGuessed(end: Stop): boolean {
    for (let stop: Stop | undefined = end; stop; stop = stop.via) {
      const call = stop.node.is(METHOD_CALL_TYPES) ? stop.node : callTaking(stop.node)?.call;
      const callee = call?.is(METHOD_CALL_TYPES) ? this.program.flow.callees.of(call) : undefined;
      if (callee?.isGuess && callee.definitions.length > 1) return true;
    }
    return false;
  }
}

/** A method that returns `$this` is inherited by many classes, and its result is taken to be of any of them. */
function isVague({ isExact, node, via }: Cargo): boolean {
  return (
    !isExact && node.text === '$this' && via?.via !== undefined && via.node.is(CALL_TYPES) && !contains(via.node, node)
  );
}

function formsOf(argument: Node): Form[] {
  const strings = argument.is(QUOTED_TYPES) ? [argument] : argument.descendants(QUOTED_TYPES);
  const hasPrefix = strings.some(({ text }) => /^.[A-Z]\w*.$/.test(text));
  return [
    'object',
    'text',
    ...(hasClosure(argument) ? ['maker' as const] : []),
    ...(hasPrefix ? ['prefix' as const] : []),
  ];
}

function readsAnyName({ isCertain, sink: { kind } }: Notice): boolean {
  return isCertain && kind !== 'keys' && kind !== 'file';
}
