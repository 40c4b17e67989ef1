import type { Finding } from '../../../../changes/plan.js';
import { insertAt, replace, type Span, type TextEdit } from '../../../../changes/text-edits.js';
import { classAround } from '../../../../php/class-index.js';
import type { ClassDeclaration, NameRead, NameReadKind, ReflectionFlow } from '../../../../php/facts/facts.js';
import { foldCase, quotePhp } from '../../../../php/names.js';
import type { PhpFile } from '../../../../php/facts/read-files.js';
import { HELPER_CLASS } from '../../../../php/facts/name-flow.js';
import { THIS_CLASS } from '../../../../php/facts/value-classes.js';
import type { Codebase } from '../../codebase.js';
import { readsNameInString } from '../holds/outside-code.js';
import { type Candidate, findingAt, type Renaming } from '../../migration.js';
import type { Unit } from '../units.js';

const HELPER_METHODS: Partial<Record<NameReadKind, string>> = {
  list: 'inList',
  declared: 'inDeclared',
  trace: 'inTrace',
  autoloaders: 'inAutoloaders',
  docblock: 'inDocblock',
};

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
  private readonly reflection: Record<keyof ReflectionFlow, Set<string>>;
  private readonly movingNow: Set<ClassDeclaration>;
  private readonly movesPrivateState: boolean;
  private readonly declaredMethods: Set<string>;
  private readonly affectedFamilies = new Map<string, boolean>();

  constructor(
    private readonly codebase: Codebase,
    private readonly renaming: Renaming,
    moving: readonly Candidate[],
  ) {
    const flows = [...codebase.own, ...codebase.foreign].map(({ facts }) => facts.reflectionFlow);
    this.reflection = {
      returning: new Set(flows.flatMap(({ returning }) => returning)),
      receiving: new Set(flows.flatMap(({ receiving }) => receiving)),
    };
    this.movingNow = new Set(moving.map(({ declaration }) => declaration));
    this.movesPrivateState = moving.some(({ declaration }) => declaration.hasPrivateState);
    const methods = codebase.own.flatMap(({ facts }) => facts.classes.flatMap((declaration) => declaration.methods));
    this.declaredMethods = new Set(
      methods.filter(({ name }) => /name|interfaces|traits/i.test(name)).map(({ name }) => foldCase(name)),
    );
  }

  keepIn(file: PhpFile, unit: Unit): KeptNames {
    const literals: TextEdit[] = [];
    const wraps: Wrap[] = [];
    const callbacks: NameRead[] = [];
    const findings: Finding[] = [];
    for (const read of file.facts.nameReads) {
      if (read.use === 'class' || !unit.covers(read)) continue;
      const owner = classAround(file, read);
      const literal = this.literalFor(read, file, unit, owner);
      if (literal !== undefined) literals.push(replace(read, quotePhp(literal)));
      else if (!this.needsHelper(read, owner)) continue;
      else if (read.kind === 'callback') callbacks.push(read);
      else if (read.kind === 'possible-callback') {
        const message = `If this string is called, it will give new names. Write '${HELPER_CLASS}::${read.member}' to keep the old ones.`;
        findings.push(findingAt('name-changes', file, read.start, message));
      } else if (read.interpolation?.isHeredoc || read.isInConstant) {
        const message =
          'This will give the new name of a migrated class. Read the name into a variable first, and run again.';
        findings.push(findingAt('name-changes', file, read.start, message));
      } else if (read.kind === 'part' && read.receiver) wraps.push({ ...read.receiver, method: 'reflect', read });
      else wraps.push({ start: read.start, end: read.end, method: HELPER_METHODS[read.kind] ?? 'of', read });
    }
    for (const site of this.movingNow.size > 0 ? file.facts.storage : []) {
      if (site.isTranslated || !unit.covers(site)) continue;
      if (site.kind === 'serialize') wraps.push({ ...site, method: 'inSerialized' });
      else if (site.kind === 'unserialize' && this.movesPrivateState) wraps.push({ ...site, method: 'forUnserialize' });
    }
    for (const call of this.movingNow.size > 0 ? file.facts.evals.filter(unit.covers) : []) {
      if (classAround(file, call) || !readsNameInString(file, unit)) continue;
      findings.push(
        findingAt(
          'name-changes',
          file,
          call.start,
          'Evaluated code may read a class name, and will get the new one. Pass the name in.',
        ),
      );
    }
    const helperCalls = (helper: string): TextEdit[] => [
      ...wrapEdits(wraps, helper, file.source),
      ...callbacks.map((read) =>
        replace(
          read,
          file.source[read.end - 1] === ')' ? `${helper}::${read.member}(...)` : `'${HELPER_CLASS}::${read.member}'`,
        ),
      ),
    ];
    return { literals, helperCalls, helperUses: wraps.length + callbacks.length, findings };
  }

  private literalFor(
    read: NameRead,
    file: PhpFile,
    unit: Unit,
    owner: ClassDeclaration | undefined,
  ): string | undefined {
    const ifRenamed = (name: string | undefined): string | undefined =>
      this.renaming.newNames.has(foldCase(name ?? '')) ? name : undefined;
    const moves = owner !== undefined && this.movingNow.has(owner);
    switch (read.kind) {
      case 'written':
        return ifRenamed(file.facts.references.find(({ start }) => start === read.start)?.name);
      case 'own':
        return moves && owner.kind !== 'trait' ? owner.name : undefined;
      case 'trait':
        return moves && owner.kind === 'trait' ? owner.name : undefined;
      case 'parent': {
        const parent = ifRenamed(owner?.parent);
        return (
          parent &&
          (this.codebase.legacy.entries.find(({ from }) => foldCase(from) === foldCase(parent))?.from ??
            this.codebase.classes.find(parent)?.declaration.name)
        );
      }
      case 'method':
        return moves && read.member !== undefined ? `${owner.name}::${read.member}` : undefined;
      case 'namespace':
        return unit.namespace === unit.block.name ? undefined : unit.block.name;
      default:
        return undefined;
    }
  }

  private needsHelper({ kind, subject, dependsOn, member }: NameRead, owner: ClassDeclaration | undefined): boolean {
    if (this.movingNow.size === 0 || /^(written|method|trait|namespace)$/.test(kind)) return false;
    if (kind === 'own' || kind === 'parent') return owner?.kind === 'trait';
    if (dependsOn) {
      const isTraced = (['returning', 'receiving'] as const).some((way) =>
        dependsOn[way].some((name) => this.reflection[way].has(name)),
      );
      // Only reflection has a getShortName(), unless the project declares one too.
      const isOnlyReflective = kind !== 'value' && !this.declaredMethods.has(member ?? '');
      if (!isTraced && !isOnlyReflective) return false;
    }
    const name = subject === THIS_CLASS ? owner?.name : subject;
    return name === undefined || this.affectsFamily(name);
  }

  /** Whether an object of this type can be of a class that moves now. */
  private affectsFamily(name: string): boolean {
    const { classes } = this.codebase;
    let isAffected = this.affectedFamilies.get(name);
    isAffected ??=
      !classes.find(name) || classes.familyOf(name).some(({ declaration }) => this.movingNow.has(declaration));
    this.affectedFamilies.set(name, isAffected);
    return isAffected;
  }
}

function wrapEdits(wraps: readonly Wrap[], helper: string, source: string): TextEdit[] {
  const strings = new Map<number, Span>();
  const edits = wraps
    .toSorted((a, b) => a.start - b.start || b.end - a.end)
    .flatMap(({ start, end, method, read }) => {
      const call = [insertAt(start, `${helper}::${method}(`), insertAt(end, ')')];
      if (!read?.interpolation) return call;
      // A string cannot interpolate a static call, so it is cut open around it.
      const { string, place } = read.interpolation;
      strings.set(string.start, string);
      return [
        replace({ start: place.start, end: read.start }, '" . '),
        ...call,
        replace({ start: read.end, end: place.end }, ' . "'),
      ];
    });
  const isBare = ({ start, end }: Span): boolean =>
    /([(,.]|[^=!<>]=|\b(return|echo))\s*$/.test(source.slice(Math.max(0, start - 40), start)) &&
    /^\s*[;,).]/.test(source.slice(end, end + 40));
  const brackets = [...strings.values()].filter((string) => !isBare(string));
  return [...edits, ...brackets.flatMap(({ start, end }) => [insertAt(start, '('), insertAt(end, ')')])];
}
