import type { Finding } from '../../../../changes/plan.js';
import { contains } from '../../../../changes/text-edits.js';
import { groupBy, memoizeByName } from '../../../../collections.js';
import { isAmong } from '../../../../frameworks/index.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import { isTestFile } from '../../../../php/php-files.js';
import { classAround, type DeclaredClass } from '../../../../php/program/classes.js';
import { type Cargo, cargoOf } from '../../../../php/program/flow/cargo.js';
import { type Handover, handoversIn } from '../../../../php/program/flow/handovers.js';
import type { Form } from '../../../../php/program/flow/onward.js';
import { Strays } from '../../../../php/program/flow/strays.js';
import { type Stop, trailOf } from '../../../../php/program/flow/trail.js';
import type { Program } from '../../../../php/program/program.js';
import { callTaking, CALL_TYPES, METHOD_CALL_TYPES } from '../../../../php/syntax/calls.js';
import { CLOSURE_TYPES } from '../../../../php/syntax/node-types.js';
import type { Node } from '../../../../php/syntax/tree.js';
import { findingAt } from '../../migration.js';
import { holdOfNotice, isExplained, type Notice, Notices } from './notices.js';
import { followOwnName } from './own-names.js';
import { classesSeenIn, isTestCase, type Sighting } from './sighting.js';
import { handedToUnknownCode } from './unknown-code.js';

/** A mere suspicion that falls on more classes than this shows only that tracing has failed. It is reported instead. */
const MAX_SUSPECTS = 8;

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
    for (const file of files.own.filter(({ path }) => !isTestFile(path))) {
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
    for (const cargo of cargoOf(argument, this.program)) {
      const { type, isExact, form } = cargo;
      if (type === undefined || form === 'signature' || form === 'prefix') continue;
      this.sightings.push({ name: type, isExact, hold: handedToUnknownCode(undeclared, trailOf(cargo).reverse()) });
    }
  }

  private followIntoPackages({ argument, definitions, isGuess = false }: Handover): void {
    const followed = definitions.filter((definition) => !isExplained(definition));
    if (followed.length === 0) return;
    const noticesOf = memoizeByName((form): Notice[] =>
      followed.flatMap((within) => this.notices.of(argument, form === 'signature' ? 'maker' : (form as Form), within)),
    );
    // Most parameters lead to no reader, and that is quicker to tell than where a value comes from.
    const hasClosure = argument.is(CLOSURE_TYPES) || argument.descendants(CLOSURE_TYPES).length > 0;
    const hasWord = /['"][A-Z]\w*['"]/.test(argument.text);
    if (
      ['object', 'text', ...(hasClosure ? ['maker'] : []), ...(hasWord ? ['prefix'] : [])].every(
        (form) => noticesOf(form).length === 0,
      )
    )
      return;

    const suspicions: [Sighting, Notice][] = [];
    const found = cargoOf(argument, this.program);
    const lost = found.filter(({ type }) => type === undefined);
    const reads =
      lost.length > 0
        ? noticesOf('object').filter(({ isCertain, sink }) => isCertain && !/^(keys|file)$/.test(sink.kind))
        : [];
    const strays = reads.length > 0 ? this.strays.behind(argument, lost) : [];
    for (const cargo of [...found, ...strays]) {
      const { type, form } = cargo;
      if (type === undefined || this.ownClassesOf({ name: type }).length === 0) continue;
      const isTraced = !strays.includes(cargo) && !this.isGuessed(cargo) && !isVague(cargo);
      for (const notice of strays.includes(cargo) ? reads : noticesOf(form)) {
        const sighting = this.sightingOf(type, cargo, notice);
        const isSure = notice.isCertain && !isGuess && isTraced && !this.isGuessed(notice.sink);
        if (sighting && isSure) this.sightings.push(sighting);
        else if (sighting) suspicions.push([sighting, notice]);
      }
    }
    const suspects = new Set(suspicions.flatMap(([sighting]) => this.ownClassesOf(sighting)));
    if (suspects.size <= MAX_SUSPECTS) this.sightings.push(...suspicions.map(([sighting]) => sighting));
    const unsettled = [
      ...(isGuess ? [] : reads),
      ...(suspects.size > MAX_SUSPECTS ? suspicions.map(([, notice]) => notice) : []),
    ];
    for (const { place } of unsettled)
      this.untraced.set(place, (this.untraced.get(place) ?? new Set<Node>()).add(argument));
  }

  /** A parent in a package may hand `$this` on. */
  private followOwnObject({ file, declaration }: DeclaredClass): void {
    this.sightings.push(...followOwnName({ file, declaration }, this.program, this.notices));
    const places = file.nodeAt(declaration).descendants('variable_name', '', (text) => text === '$this');
    for (const node of places.filter(({ parent }) => parent?.is(['argument', 'array_element_initializer']))) {
      const notices = isExplained(node) ? [] : this.notices.search(node, 'object');
      // What it reads by itself is found from the other end.
      for (const notice of notices.filter(({ sink }) => sink.via)) {
        const sighting = this.sightingOf(declaration.name, { form: 'object', node }, notice);
        const isSure = notice.isCertain && !this.isGuessed(notice.sink);
        if (sighting && (isSure || this.ownClassesOf(sighting).length <= MAX_SUSPECTS)) this.sightings.push(sighting);
        else this.untraced.set(notice.place, (this.untraced.get(notice.place) ?? new Set<Node>()).add(node));
      }
    }
  }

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
