import { ts } from 'ts-morph';
import type { Binding, Export } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isBuiltIn } from '../../../script/compiler.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import type { Occurrence } from '../../../script/scopes.js';
import { hasModifier } from '../../../script/syntax.js';
import { type LegacyClass, shortNameOf } from '../classes.js';
import type { Arrangement } from './arrangement.js';
import type { Part } from './part.js';
import type { Unit } from './placement.js';

/** Globals that the compiler's own output uses: always, and when it writes for an older language version. */
const EMITTED_GLOBALS = new Set(['Object', 'Reflect']);
const DOWNLEVEL_GLOBALS = new Set(['Promise', 'Symbol', 'WeakMap', 'WeakSet', 'TypeError', 'Array', 'String']);

/** `CartItem`, `ShopCartItem`, `ShopCartItem2`, and so on without end. */
export function* longerNamesFor({ segments }: LegacyClass): Generator<string> {
  const words = segments.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  for (let length = 2; length <= words.length; length++) yield words.slice(-length).join('');
  for (let number = 2; ; number++) yield `${words.join('')}${number}`;
}

export function firstOf(candidates: Iterable<string>, isFree: (name: string) => boolean): string {
  for (const candidate of candidates) if (isFree(candidate)) return candidate;
  throw new Error('The candidates for a name ran out.');
}

/** What each moved class is called in the file that declares it, and what that file exports it as. */
export class DeclaredNames {
  private readonly names = new Map<Binding, string>();
  private readonly hidden = new Map<Part, Occurrence[]>();

  constructor(private readonly arrangement: Arrangement) {
    const { scopes } = arrangement.module;
    const given = new Set<string>();
    for (const part of arrangement.all) {
      const taken = new Set<string>();
      for (const unit of part.units.toSorted((a, b) => Number(b === part.host) - Number(a === part.host))) {
        const short = shortNameOf(unit);
        const isFree = (name: string): boolean =>
          !given.has(name) && !isBuiltIn(name) && scopes.named(name).length === 0;
        const name =
          !taken.has(short) && this.canTakeShortName(unit, part) ? short : firstOf(longerNamesFor(unit), isFree);
        if (name === short) this.hidden.set(part, [...this.hiddenGlobalsIn(part), ...this.freeUsesIn(part, short)]);
        this.names.set(unit.binding, name);
        taken.add(name);
        given.add(name);
      }
    }
  }

  get all(): string[] {
    return [...this.names.values()];
  }

  of(binding: Binding): string {
    return this.names.get(binding) ?? binding.name;
  }

  /** Uses of a built-in in the file of a class that has its name, as in `class Error extends Error`. */
  hiddenGlobalsIn(part: Part): readonly Occurrence[] {
    return this.hidden.get(part) ?? [];
  }

  /** The name under which a binding's own part exports it. */
  exportOf(binding: Binding): string {
    const part = this.arrangement.partOf(binding);
    if (part?.host?.binding !== binding) return this.of(binding);
    if (part.exportsValue) return WHOLE_MODULE;
    const short = shortNameOf(part.host);
    const namesake = this.arrangement.module.exports.get(short);
    const isTaken =
      namesake &&
      namesake.binding !== binding &&
      (part === this.arrangement.rest || this.arrangement.newHomeOf(namesake) === part);
    return isTaken ? this.of(binding) : short;
  }

  /** The name that one of the old file's exports has in its new home. */
  successorOf({ name, binding, node }: Export): string {
    const unit = binding && this.arrangement.unitOf.get(binding);
    if (!binding || (this.arrangement.renamesKeys && !unit)) return name;
    const isHost = this.arrangement.partOf(binding)?.host?.binding === binding;
    return name === 'default' &&
      this.arrangement.module.isEsModule &&
      (isHost || hasModifier(node, ts.SyntaxKind.DefaultKeyword))
      ? name
      : this.exportOf(binding);
  }

  private freeUsesIn(part: Part, name: string): Occurrence[] {
    const { module } = this.arrangement;
    return module.scopes.free(name).filter(({ node }) => this.arrangement.partAt(module.pieceAt(node)) === part);
  }

  private canTakeShortName(unit: Unit, part: Part): boolean {
    const { module } = this.arrangement;
    const short = shortNameOf(unit);
    const namesake = module.bindings.get(short);
    if (namesake && this.arrangement.partOf(namesake) === part) return false;
    if (this.isNeededByCompiler(short) || module.spelledOutside.has(short)) return false;
    // Evaluated code may mean the built-in.
    if (isBuiltIn(short) && (part.host !== unit || module.evaluations.length > 0)) return false;
    const isGlobalInUse = this.freeUsesIn(part, short).some(({ use }) => use !== 'doc');
    // A global of the project's own may be one that `globalThis` does not have.
    if (isGlobalInUse && !isBuiltIn(short)) return false;
    return !unit.binding.mentions.some(
      ({ node, use }) =>
        this.arrangement.partAt(module.pieceAt(node)) === part &&
        use !== 'declaration' &&
        (module.scopes.isShadowed(short, node) || (/^[a-z]/.test(short) && ts.isJsxOpeningLikeElement(node.parent))),
    );
  }

  private isNeededByCompiler(name: string): boolean {
    const { file, config } = this.arrangement.module;
    if (!isTypeScriptFile(file)) return name === 'Object';
    const { target = ts.ScriptTarget.ES5 } = config.options;
    return EMITTED_GLOBALS.has(name) || (target < ts.ScriptTarget.ES2022 && DOWNLEVEL_GLOBALS.has(name));
  }
}
