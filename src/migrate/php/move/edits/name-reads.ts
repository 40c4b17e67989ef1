import type { Finding } from '../../../../changes/plan.js';
import { insertAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { memoizeByName } from '../../../../collections.js';
import type { ClassDeclaration, NameRead, NameReadKind } from '../../../../php/facts/facts.js';
import { HELPER_CLASS } from '../../../../php/facts/helper.js';
import { isOnlyLookedAt } from '../../../../php/facts/name-reads.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase, quotePhp } from '../../../../php/names.js';
import { classAround } from '../../../../php/program/classes.js';
import { classConstantOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { Codebase } from '../../codebase.js';
import { type Candidate, findingAt, type Renaming } from '../../migration.js';
import { readsNameInString } from '../holds/outside-code.js';
import type { Unit } from '../units.js';

const HELPER_METHODS: Partial<Record<NameReadKind, string>> = {
  list: 'inList',
  declared: 'inDeclared',
  trace: 'inTrace',
  autoloaders: 'inAutoloaders',
  docblock: 'inDocblock',
};

/** Where a concatenation needs no brackets. */
const TAKES_CONCATENATION =
  /^(argument|parenthesized_expression|(augmented_)?assignment_expression|(return|echo)_statement|sequence_expression|array_element_initializer)$/;

/** A call of the helper to put around an expression. */
interface Wrap extends Span {
  method: string;
  read?: NameRead;
}

export interface KeptNames {
  /** Expressions that become literals. */
  literals: TextEdit[];
  /** Given how the helper is written there, the edits that call it. */
  helperCalls: (helper: string) => TextEdit[];
  helperUses: number;
  findings: Finding[];
}

/** Keeps the value of each expression that reads a class's name: by a literal if the class is known, else by the helper. */
export class NameKeeper {
  private readonly movingNow: Set<ClassDeclaration>;
  private readonly movesPrivateState: boolean;

  constructor(
    private readonly codebase: Codebase,
    private readonly renaming: Renaming,
    moving: readonly Candidate[],
  ) {
    this.movingNow = new Set(moving.map(({ declaration }) => declaration));
    this.movesPrivateState = moving.some(({ declaration }) => declaration.hasPrivateState);
  }

  keepIn(file: PhpFile, unit: Unit): KeptNames {
    const literals: TextEdit[] = [];
    const wraps = this.storageWraps(file, unit);
    const callbacks: NameRead[] = [];
    const findings = this.evalFindings(file, unit);
    const report = (read: NameRead, message: string): void =>
      void findings.push(findingAt('name-changes', file, read.start, message));
    for (const read of unit.select(file.facts.nameReads)) {
      const owner = classAround(file, read);
      const literal = this.literalFor(read, file, unit, owner);
      if (literal === undefined && !this.needsHelper(read, file, owner)) continue;
      if (this.codebase.flow.useOf(file, read) === 'class') continue;
      if (literal !== undefined) literals.push(replace(read, quotePhp(literal)));
      else if (read.kind === 'callback' || (read.kind === 'named-function' && this.isCalled(file.nodeAt(read))))
        callbacks.push(read);
      else if (read.kind === 'named-function') {
        if (isOnlyLookedAt(file.nodeAt(read))) continue;
        const advice = `Write '${HELPER_CLASS}::${read.member}' to keep the old ones.`;
        report(read, `If this string is called, it will give new names. ${advice}`);
      } else if (read.interpolation?.isHeredoc || read.isInConstant) {
        const advice = 'Read the name into a variable first, and run again.';
        report(read, `This will give the new name of a migrated class. ${advice}`);
      } else if (read.kind === 'part' && read.receiver) wraps.push({ ...read.receiver, method: 'reflect', read });
      else wraps.push({ start: read.start, end: read.end, method: HELPER_METHODS[read.kind] ?? 'of', read });
    }
    const helperCalls = (helper: string): TextEdit[] => [
      ...wrapEdits(wraps, helper, file),
      ...callbacks.map((read) => replace(read, callbackFor(read, helper))),
    ];
    return { literals, helperCalls, helperUses: wraps.length + callbacks.length, findings };
  }

  private storageWraps(file: PhpFile, unit: Unit): Wrap[] {
    if (this.movingNow.size === 0) return [];
    return unit.select(file.facts.storage).flatMap(({ kind, start, end, isTranslated }) => {
      if (isTranslated) return [];
      if (kind === 'serialize') return { start, end, method: 'inSerialized' };
      return kind === 'unserialize' && this.movesPrivateState ? { start, end, method: 'forUnserialize' } : [];
    });
  }

  /** In a class, such code holds the class instead. */
  private evalFindings(file: PhpFile, unit: Unit): Finding[] {
    const calls = unit.select(file.facts.evals).filter((call) => !classAround(file, call));
    if (this.movingNow.size === 0 || calls.length === 0 || !readsNameInString(file, unit)) return [];
    const message = 'Evaluated code may read a class name, and will get the new one. Pass the name in.';
    return calls.map(({ start }) => findingAt('name-changes', file, start, message));
  }

  private isCalled(string: Node): boolean {
    const sinks = [...this.codebase.flow.sinksOf(string, true)];
    return sinks.every(({ kind }) => kind === 'class') || sinks.some(({ node }) => node.role === 'function');
  }

  private literalFor(read: NameRead, file: PhpFile, unit: Unit, owner?: ClassDeclaration): string | undefined {
    const ifRenamed = (name: string | undefined): string | undefined =>
      this.renaming.newNames.has(foldCase(name ?? '')) ? name : undefined;
    const moves = owner !== undefined && this.movingNow.has(owner);
    switch (read.kind) {
      case 'written':
        return ifRenamed(classConstantOf(file.nodeAt(read)));
      case 'own':
        return moves && owner.kind !== 'trait' ? owner.name : undefined;
      case 'trait':
        return moves && owner.kind === 'trait' ? owner.name : undefined;
      case 'parent': {
        const parent = ifRenamed(owner?.parent);
        const { legacy, classes } = this.codebase;
        const entry = legacy.entries.find(({ from }) => foldCase(from) === foldCase(parent ?? ''));
        return parent && (entry?.from ?? classes.find(parent)?.declaration.name);
      }
      case 'method':
        return moves && read.member !== undefined ? `${owner.name}::${read.member}` : undefined;
      case 'namespace':
        return unit.namespace === unit.block.name ? undefined : unit.block.name;
      default:
        return undefined;
    }
  }

  private needsHelper(read: NameRead, file: PhpFile, owner: ClassDeclaration | undefined): boolean {
    const { kind } = read;
    const { flow } = this.codebase;
    if (this.movingNow.size === 0 || /^(written|method|trait|namespace)$/.test(kind)) return false;
    if (kind === 'own' || kind === 'parent') return owner?.kind === 'trait';
    if (!flow.readsName(file, read) && !this.isOnlyReflective(read, file)) return false;
    const types = kind === 'value' || kind === 'part' ? flow.typesNamedBy(file.nodeAt(read)) : undefined;
    return types?.some(this.affectsFamily) ?? true;
  }

  /** Only reflection has a `getShortName()`, unless the program declares one too. */
  private isOnlyReflective(read: NameRead, file: PhpFile): boolean {
    if (read.kind === 'value') return false;
    const { definitions, isGuess } = this.codebase.flow.members.targetsOf(file.nodeAt(read));
    return isGuess && definitions.length === 0;
  }

  /** Whether an object of this type can be of a class that moves now. */
  private readonly affectsFamily = memoizeByName((name): boolean => {
    const { classes } = this.codebase;
    return !classes.find(name) || classes.familyOf(name).some(({ declaration }) => this.movingNow.has(declaration));
  });
}

function callbackFor({ kind, member }: NameRead, helper: string): string {
  return kind === 'callback' ? `${helper}::${member}(...)` : `'${HELPER_CLASS}::${member}'`;
}

function wrapEdits(wraps: readonly Wrap[], helper: string, file: PhpFile): TextEdit[] {
  const strings = new Map<number, Span>();
  const edits = wraps
    .toSorted((a, b) => a.start - b.start || b.end - a.end)
    .flatMap(({ start, end, method, read }) => {
      const call = [insertAt(start, `${helper}::${method}(`), insertAt(end, ')')];
      if (!read?.interpolation) return call;
      // A string cannot interpolate a static call, so it is cut open around it.
      const { string, place } = read.interpolation;
      strings.set(string.start, string);
      const closing = replace({ start: place.start, end: read.start }, '" . ');
      return [closing, ...call, replace({ start: read.end, end: place.end }, ' . "')];
    });
  const isBare = (string: Span): boolean => {
    const { parent } = file.nodeAt(string);
    return parent?.operator === '.' || TAKES_CONCATENATION.test(parent?.type ?? '');
  };
  const brackets = [...strings.values()].filter((string) => !isBare(string));
  return [...edits, ...brackets.flatMap(({ start, end }) => [insertAt(start, '('), insertAt(end, ')')])];
}
