import type { Finding } from '../../../changes/plan.js';
import { contains, spansIn } from '../../../changes/text-edits.js';
import type { Include } from '../../../php/facts/facts.js';
import type { PhpFile } from '../../../php/facts/php-file.js';
import { isInCode } from '../../../php/facts/references.js';
import { forwarderOf } from '../../../php/forwarders.js';
import type { LegacyEntry } from '../../../php/legacy-map.js';
import { foldCase } from '../../../php/names.js';
import { UNKNOWN_PART } from '../../../php/patterns.js';
import type { LoadedClass } from '../../../php/program/loading/contents.js';
import type { Observers, Use } from '../../../php/program/loading/observers.js';
import { mayPrecede, testsForFiles } from '../../../php/program/loading/order.js';
import type { OwnLoader } from '../../../php/program/loading/own-loaders.js';
import { COMPOSER, type Registered, type Runs, SHIMS } from '../../../php/program/loading/runs.js';
import type { Program } from '../../../php/program/program.js';
import { CALL_TYPES } from '../../../php/syntax/calls.js';
import type { Node } from '../../../php/syntax/tree.js';
import { isRemovable } from './removal.js';

/** What may stand around a class's name for PHP to load that class first. It does so before it looks at arguments. */
const STARTS_WITH_OPERAND = ['object_creation_expression', 'throw_expression', 'return_statement', 'echo_statement'];
const RUNS_CODE = [...CALL_TYPES, 'subscript_expression'];
const HEADER_CLAUSES = ['base_clause', 'class_interface_clause'];

/** Decides whether a line that includes a class's file can go. */
export class RequireJudge {
  private readonly entries = new Map<string, LegacyEntry>();
  private readonly unfound = new Map<string, string | undefined>();

  constructor(
    private readonly program: Program,
    private readonly observers: Observers,
    private readonly runs: Runs,
  ) {
    for (const entry of program.legacy().entries) this.entries.set(entry.from, entry).set(entry.to, entry);
  }

  /** Other includes are none of this command's business, and are not reported. */
  loadsClass(target: string): boolean {
    const { files, loading } = this.program;
    if (target === loading.composer?.file || /(^|\/)legacy-names\//.test(target)) return false;
    const file = files.at(target);
    if (!file) return false;
    const onlyIncludes = file.facts.statements.every(({ kind }) => kind === 'include');
    return file.facts.classes.length > 0 || (onlyIncludes && loading.contents.loadOf(target).classes.length > 0);
  }

  /** A file that a migration split is still where the old names of its classes load from. */
  keepsOldPath({ path }: PhpFile, target: string): boolean {
    const declared = this.program.files.at(target)?.facts.classes ?? [];
    return declared.some(({ name }) => this.entries.get(name)?.file === path);
  }

  obstacleTo(file: PhpFile, include: Include, target: string): Pick<Finding, 'code' | 'message'> | undefined {
    if (!isRemovable(file, include))
      return { code: 'require-in-use', message: 'It is part of an expression, or all that a condition does.' };
    if (this.program.includes.targetOf(file, include) === undefined)
      return { code: 'require-unresolved', message: `It may load ${target}, but its path is not certain.` };
    const { classes, ancestors, effect, loadsShims } = this.program.loading.contents.loadOf(target);
    if (effect !== undefined) return { code: 'require-does-more', message: `It loads more than a class: ${effect}.` };

    const isTest = this.program.files.isTest(file.path);
    const everything = ~0n;
    const missing = this.firstUnfound(target, everything, isTest);
    if (missing !== undefined)
      return { code: 'require-not-autoloaded', message: `No autoloader can be shown to find ${missing}.` };
    const isLacking = (registered: Registered): boolean =>
      (loadsShims && (registered & SHIMS) === 0n) || this.firstUnfound(target, registered, isTest) !== undefined;
    const [, script] = this.runs.at(file, include).find(([registered]) => isLacking(registered)) ?? [];
    if (script !== undefined) {
      const way = script === file.path ? 'This file may run' : `From ${script}, this line may run`;
      return { code: 'require-before-autoloader', message: `${way} without the autoloader.` };
    }

    const names = [...classes.flatMap((loaded) => loaded.names), ...ancestors];
    const use = this.useAfter(file, include, new Set(classes[0]?.names.map(foldCase)));
    const message = this.observers.reasonFor(names, file.path, use);
    return message === undefined ? undefined : { code: 'require-observed', message };
  }

  /** Between a line and the use of its class there may be only more such lines, for nothing to notice a difference. */
  private useAfter(file: PhpFile, include: Include, names: ReadonlySet<string>): Use {
    const uses = file.facts.references.filter((each) => isInCode(each) && names.has(foldCase(each.name)));
    const next = uses.find(({ start, role }) => start >= include.end && /^(new|static|extends|implements)$/.test(role));
    if (!next) return uses.length > 0 ? 'later' : 'none';
    const line = file.nodeAt(include).parent;
    const following = line?.parent?.children.slice(line.parent.children.indexOf(line) + 1);
    const statement = following?.find((each) => !this.isInert(file, each));
    return statement && contains(statement, next) && isFirstToRun(file.nodeAt(next), statement) ? 'at-once' : 'later';
  }

  private isInert(file: PhpFile, statement: Node): boolean {
    if (statement.type === 'namespace_use_declaration') return true;
    const include = spansIn(statement, file.facts.includes).find((each) => each.statement?.start === statement.start);
    const target = include && this.program.includes.targetOf(file, include);
    return target !== undefined && !this.program.loading.contents.loadOf(target).effect;
  }

  private firstUnfound(target: string, registered: Registered, isTest: boolean): string | undefined {
    const key = [target, registered, isTest].join();
    if (!this.unfound.has(key)) {
      const { classes } = this.program.loading.contents.loadOf(target);
      const names = classes.flatMap((loaded) =>
        loaded.names.filter((name) => !this.finds(name, loaded, registered, isTest)),
      );
      this.unfound.set(key, names[0]);
    }
    return this.unfound.get(key);
  }

  private finds(name: string, loaded: LoadedClass, registered: Registered, isTest: boolean): boolean {
    const { classes, files, loading } = this.program;
    const { composer } = loading;
    if (classes.all(name).length > 1) return false;
    const leadsThere = (path: string): boolean => this.leadsTo(path, loaded.file);
    const entry = (registered & SHIMS) === 0n || loaded.names.length === 1 ? undefined : this.entries.get(name);
    // The shims come first, and ask the other autoloaders for the old name.
    if (entry?.to === name) return this.finds(entry.from, loaded, registered, isTest);
    // Composer puts itself before the others.
    const hasComposer = (registered & COMPOSER) !== 0n;
    const byComposer = hasComposer ? (isTest ? composer?.find : composer?.findInProduction)?.(name) : undefined;
    if (byComposer !== undefined) return leadsThere(byComposer);
    const known = this.runs.ownLoadersIn(registered).filter(({ find }) => find?.(name) !== undefined);
    const finder = known.find(({ find }) => leadsThere(find?.(name) ?? UNKNOWN_PART));
    // One that may be registered unseen can come first, and fail on a name that it has never been asked for.
    const mayFail = (loader: OwnLoader): boolean => {
      const { file, find, hasOtherActivations } = loader;
      const path = find ? find(name) : UNKNOWN_PART;
      const isInPlay = hasOtherActivations && (isTest || !files.isTest(file.path));
      if (!isInPlay || path === undefined || leadsThere(path)) return false;
      return !finder || (mayPrecede(loader, finder, this.program) && (find !== undefined || !testsForFiles(file)));
    };
    if (loading.ownLoaders().some(mayFail)) return false;
    const paths = known.flatMap(({ find }) => find?.(name) ?? []);
    if (paths.length > 0) return paths.every(leadsThere);
    return entry?.isComposerLoaded === true && hasComposer && leadsThere(entry.file);
  }

  /** Whether including a path loads a file and does nothing else: it is that file, or its old path. */
  private leadsTo(path: string, target: string): boolean {
    const file = path === UNKNOWN_PART ? undefined : this.program.files.at(path);
    if (!file || path === target) return file !== undefined;
    const isOldPath = forwarderOf(file)?.target === target || this.keepsOldPath(file, target);
    return isOldPath && this.program.loading.contents.loadOf(path).effect === undefined;
  }
}

/** Whether a statement begins by loading the class that a node names. */
function isFirstToRun(name: Node, statement: Node): boolean {
  if (name.parent?.is(HEADER_CLAUSES)) return name.parent.parent === statement;
  for (let node = name; node !== statement && node.parent; node = node.parent) {
    const { parent } = node;
    const target = parent.type === 'assignment_expression' ? parent.field('left') : undefined;
    const isPlainTarget =
      target && target.type !== 'subscript_expression' && target.descendants(RUNS_CODE).length === 0;
    const comesFirst = parent.start === node.start || (parent.is(STARTS_WITH_OPERAND) && parent.children[0] === node);
    if (!comesFirst && !isPlainTarget) return false;
  }
  return true;
}
