import type { Finding } from '../../../../changes/plan.js';
import { replace, type TextEdit } from '../../../../changes/text-edits.js';
import { lazy, memoizeByName } from '../../../../collections.js';
import { oldNameOf } from '../../../../frameworks/lineage.js';
import { isBuiltinClass } from '../../../../php/builtin-classes.js';
import type { ClassDeclaration, NameRead, NameReadKind } from '../../../../php/facts/facts.js';
import { HELPER_CLASS } from '../../../../php/facts/helper.js';
import { isOnlyLookedAt } from '../../../../php/facts/name-reads.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import { foldCase, isErrorName, quotePhp } from '../../../../php/names.js';
import { classAround } from '../../../../php/program/classes.js';
import { spanOf } from '../../../../php/syntax/nodes.js';
import { classConstantOf } from '../../../../php/syntax/strings.js';
import type { Node } from '../../../../php/syntax/tree.js';
import type { NewNamesIn } from '../../../types.js';
import type { Codebase } from '../../codebase.js';
import { type Candidate, findingAt, type Renaming } from '../../migration.js';
import { FIRST_WITH_CLASS_CONSTANT } from '../../php-version.js';
import { readsNameInString } from '../holds/outside-code.js';
import { ErrorTexts } from '../printed-names/error-texts.js';
import { type FileMends, planMends } from '../printed-names/mends.js';
import { Scene } from '../printed-names/scene.js';
import { StorageCalls } from '../stored/calls.js';
import type { Unit } from '../units.js';
import { ComparedNames } from './compared-names.js';
import { type Callee, calleeEdit, type Wrap, wrapEdits } from './wraps.js';

const HELPER_METHODS: Partial<Record<NameReadKind, string>> = {
  list: 'inList',
  declared: 'inDeclared',
  trace: 'inTrace',
  autoloaders: 'inAutoloaders',
  docblock: 'inDocblock',
};

const GIVES_TEXT = /^(written|own|parent|method|trait|value|part)$/;
/** The interfaces among PHP's own classes, and a few more. */
const BUILTIN_INTERFACE = /(able|Interface|Iterator|Aggregate|Access|Enum|Reflector|Observer|Subject)$|\\/i;

export interface KeptNames {
  /** Expressions that become literals. */
  literals: TextEdit[];
  /** The helper classes that are called, and the classes that are named in place of a string. */
  helpers: string[];
  /** The old names in the strings that get the new one. */
  renamed: string[];
  /** Given how each of `helpers` is written there, the edits that name them. */
  helperCalls: (nameOf: (helper: string) => string) => TextEdit[];
  helperUses: number;
  findings: Finding[];
}

/** Keeps the value of each expression that reads a class's name: by a literal if the class is known, else by the helper. */
export class NameKeeper {
  private readonly movingNow: Set<ClassDeclaration>;
  private readonly storage: StorageCalls;
  private readonly compared: ComparedNames;
  private readonly errors?: ErrorTexts;
  private readonly mends: Map<PhpFile, FileMends>;

  constructor(
    private readonly codebase: Codebase,
    private readonly renaming: Renaming,
    private readonly moving: readonly Candidate[],
    newNamesIn: readonly NewNamesIn[] = [],
  ) {
    this.movingNow = new Set(moving.map(({ declaration }) => declaration));
    const scene = new Scene(codebase, moving, renaming.php, newNamesIn);
    this.storage = new StorageCalls(scene);
    this.compared = new ComparedNames(codebase, moving);
    this.errors = newNamesIn.includes('errors') ? new ErrorTexts(scene) : undefined;
    const isKept = (file: PhpFile, read: NameRead): boolean => {
      const owner = classAround(file, read);
      return this.literalFor(read, file, owner) !== undefined || this.needsHelper(read, file, owner);
    };
    this.mends = moving.length > 0 ? planMends(scene, isKept) : new Map<PhpFile, FileMends>();
  }

  keepIn(file: PhpFile, unit: Unit): KeptNames {
    const literals: TextEdit[] = [];
    const strings = new Map<Node, Candidate>();
    const mends = this.mends.get(file);
    const wraps = [...unit.select(mends?.wraps ?? []), ...this.storageWraps(file, unit)];
    const wrapped = new Set(wraps.map(({ start, end }) => `${start} ${end}`));
    const callbacks = unit.select(mends?.callees ?? []);
    const findings = [
      ...this.evalFindings(file, unit),
      ...unit.select(mends?.notes ?? []).map(({ finding }) => finding),
    ];
    const report = (read: NameRead, message: string): void =>
      void findings.push(findingAt('name-changes', file, read.start, message));
    for (const read of unit.select(file.facts.nameReads)) {
      const owner = classAround(file, read);
      const literal = read.kind === 'namespace' ? namespaceLeftBy(unit) : this.literalFor(read, file, owner);
      if (literal === undefined && !this.needsHelper(read, file, owner)) continue;
      if (this.codebase.flow.useOf(file, read) === 'class' || this.isOnlyInErrors(file, read)) continue;
      const met = this.compared.stringsMetBy(file.nodeAt(read), unit);
      for (const [string, named] of met ?? []) strings.set(string, named);
      if (met) continue;
      if (literal !== undefined) literals.push(replace(read, quotePhp(literal)));
      else if (read.kind === 'callback' || (read.kind === 'named-function' && this.isCalled(file.nodeAt(read))))
        callbacks.push(calleeOf(read, file));
      else if (read.kind === 'named-function') {
        if (isOnlyLookedAt(file.nodeAt(read))) continue;
        const advice = `Write '${HELPER_CLASS}::${read.member}' to keep the old ones.`;
        report(read, `If this string is called, it will give new names. ${advice}`);
      } else if (read.interpolation?.isHeredoc || read.isInConstant) {
        const advice = 'Read the name into a variable first, and run again.';
        report(read, `This will give the new name of a migrated class. ${advice}`);
      } else if (!wrapped.has(`${read.start} ${read.end}`)) wraps.push(wrapOf(read));
    }
    const hasConstant = this.renaming.php >= FIRST_WITH_CLASS_CONSTANT;
    const helperCalls = (nameOf: (name: string) => string): TextEdit[] => [
      ...wrapEdits(wraps, nameOf, file),
      ...callbacks.map((callee) => calleeEdit(callee, nameOf)),
      ...[...strings].map(([string, { to }]) => replace(string, hasConstant ? `${nameOf(to)}::class` : quotePhp(to))),
    ];
    const called = [...wraps, ...callbacks].map(({ helper }) => helper);
    const named = [...strings.values()];
    const helpers = [...called, ...(hasConstant ? named.map(({ to }) => to) : [])];
    const renamed = named.map(({ from }) => from);
    return { literals, helpers, renamed, helperCalls, helperUses: called.length, findings };
  }

  private storageWraps(file: PhpFile, unit: Unit): Wrap[] {
    const sites = this.movingNow.size > 0 ? unit.select(file.facts.storage) : [];
    return sites.flatMap((site) => this.storage.wrapAt(file, site));
  }

  private isOnlyInErrors(file: PhpFile, read: NameRead): boolean {
    return GIVES_TEXT.test(read.kind) && this.errors?.onlyShow(file.nodeAt(read)) === true;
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

  private literalFor(read: NameRead, file: PhpFile, owner?: ClassDeclaration): string | undefined {
    const ifRenamed = (name: string | undefined): string | undefined =>
      this.renaming.newNames.has(foldCase(name ?? '')) ? name : undefined;
    const moves = owner !== undefined && this.movingNow.has(owner);
    const oldName = owner && oldNameOf(this.codebase.program, { file, declaration: owner });
    switch (read.kind) {
      case 'written':
        return ifRenamed(classConstantOf(file.nodeAt(read)));
      case 'own':
        return moves && owner.kind !== 'trait' ? oldName : undefined;
      case 'trait':
        return moves && owner.kind === 'trait' ? oldName : undefined;
      case 'parent': {
        const parent = ifRenamed(owner?.parent);
        const { legacy, classes } = this.codebase;
        const entry = legacy.entries.find(({ from }) => foldCase(from) === foldCase(parent ?? ''));
        return parent && (entry?.from ?? classes.find(parent)?.declaration.name);
      }
      case 'method':
        return moves && read.member !== undefined ? `${oldName}::${read.member}` : undefined;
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
    if (classes.find(name)) return classes.familyOf(name).some(({ declaration }) => this.movingNow.has(declaration));
    if (!isBuiltinClass(name) || BUILTIN_INTERFACE.test(name)) return true;
    // How PHP's classes descend from each other is not known, except that errors keep to themselves.
    return this.undeclaredParents().some(
      (parent) => !isBuiltinClass(parent) || isErrorName(parent) === isErrorName(name),
    );
  });

  private readonly undeclaredParents = lazy(() => [
    ...new Set(this.moving.flatMap((each) => this.codebase.classes.lineageOf(each).unknown)),
  ]);
}

function namespaceLeftBy({ namespace, block }: Unit): string | undefined {
  return namespace === block.name ? undefined : block.name;
}

function calleeOf(read: NameRead, file: PhpFile): Callee {
  const isString = read.kind === 'named-function';
  const name = isString ? read : (file.nodeAt(read).children[0] ?? read);
  return { ...spanOf(name), helper: HELPER_CLASS, member: read.member ?? '', isString };
}

function wrapOf(read: NameRead): Wrap {
  const { kind, receiver, interpolation } = read;
  const [span, method] = kind === 'part' && receiver ? [receiver, 'reflect'] : [read, HELPER_METHODS[kind] ?? 'of'];
  return { ...spanOf(span), helper: HELPER_CLASS, method, interpolation, whole: read };
}
