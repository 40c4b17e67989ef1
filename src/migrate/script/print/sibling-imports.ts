import { groupsOf } from '../../../collections.js';
import type { Binding, Mention } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import { isTypeScriptFile } from '../../../script/extensions.js';
import { reachableFrom } from '../../../script/graphs.js';
import { isWritten } from '../../../script/syntax.js';
import { isNeeded } from '../modules/needs.js';
import type { Part } from '../modules/part.js';
import { boxNameOf } from './export-printer.js';
import type { Rewrite } from './rewrite.js';

export interface SiblingImport {
  text: string;
  /** The part that it loads at run time. */
  loads?: Part;
  /** CommonJS files that need each other: it goes after the exports. */
  isLate?: boolean;
}

/** What one part takes from the other parts of its module. */
export class SiblingImports {
  /** Each imported name, and whether it is needed at run time. */
  private readonly needed = new Map<Binding, boolean>();
  private readonly boxes = new Set<Binding>();

  constructor(
    private readonly rewrite: Rewrite,
    private readonly part: Part,
  ) {
    const { arrangement, module } = rewrite;
    for (const mention of part.mentions) {
      const { binding, use } = mention;
      if (!this.isForeign(binding) || use === 'doc') continue;
      if (this.usesBox(mention)) this.boxes.add(binding);
      else
        this.needed.set(
          binding,
          this.needed.get(binding) === true ||
            arrangement.anatomy.isRuntimeUse(mention) ||
            !isTypeScriptFile(module.file),
        );
    }
    for (const binding of part.borrows) this.needed.set(binding, true);
  }

  /** What stands for a mention of a top-level name. */
  textFor(mention: Mention): string {
    const { locals, module, declared, arrangement } = this.rewrite;
    const { binding } = mention;
    const home = arrangement.partOf(binding);
    if (!home || home === this.part) return locals.of(binding, this.part);
    if (this.usesBox(mention)) return `${boxNameOf(this.rewrite, binding)}.value`;
    if (this.needed.has(binding)) return locals.of(binding, this.part);
    if (!isNeeded(mention, module)) return declared.of(binding);
    // A JSDoc type needs no import, and so makes no cycle.
    const name = declared.exportOf(binding);
    return `import(${this.rewrite.specifierOf(home.file, this.part)})${name === WHOLE_MODULE ? '' : `.${name}`}`;
  }

  statements(): SiblingImport[] {
    const { arrangement, declared, locals, write } = this.rewrite;
    const wanted = [
      ...[...this.needed].map(([binding, isValue]) => ({
        binding,
        isValue,
        source: declared.exportOf(binding),
        target: locals.of(binding, this.part),
      })),
      ...[...this.boxes].map((binding) => ({
        binding,
        isValue: true,
        source: boxNameOf(this.rewrite, binding),
        target: boxNameOf(this.rewrite, binding),
      })),
    ].sort((a, b) => (a.binding.pieces[0]?.start ?? 0) - (b.binding.pieces[0]?.start ?? 0));

    return groupsOf(wanted, ({ binding, isValue }) => `${isValue} ${arrangement.partOf(binding)?.file}`).flatMap(
      ([, items]) => {
        const [first] = items;
        const home = first && arrangement.partOf(first.binding);
        if (!home) return [];
        const specifier = this.rewrite.specifierOf(home.file, this.part);
        const loads = first.isValue ? home : undefined;
        if (!arrangement.module.isEsModule)
          return { text: write.require(items, specifier), loads, isLate: this.isNeededBy(home) };
        if (home.exportsValue) return { text: write.end(`import ${first.target} = require(${specifier})`), loads };
        return {
          text: write.import(items, specifier, { isTypeOnly: !first.isValue, isTall: items.length > 5 }),
          loads,
        };
      },
    );
  }

  private isForeign(binding: Binding): boolean {
    return (this.rewrite.arrangement.partOf(binding) ?? this.part) !== this.part;
  }

  private usesBox({ binding, use, node }: Mention): boolean {
    const { arrangement } = this.rewrite;
    return use === 'value' && arrangement.boxed.has(binding) && (!arrangement.module.isEsModule || isWritten(node));
  }

  private isNeededBy(other: Part): boolean {
    const { arrangement } = this.rewrite;
    const neededBy = ({ mentions }: Part): Part[] =>
      mentions.flatMap(({ binding, use }) => (use === 'value' && arrangement.partOf(binding)) || []);
    return this.part !== arrangement.rest && reachableFrom([other], neededBy).has(this.part);
  }
}
