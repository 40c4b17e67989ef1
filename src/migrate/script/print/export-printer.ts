import type { Binding, Export, Piece } from '../../../script/bindings.js';
import { WHOLE_MODULE } from '../../../script/commonjs.js';
import type { Part } from '../modules/part.js';
import type { Destination } from '../modules/routes.js';
import type { EditsByPiece, Rewrite } from './rewrite.js';

export interface Forward {
  text: string;
  /** The part that it loads at run time. */
  loads?: Part;
}

/** What the files of a module export: new names in the new ones, and the old names at the old path. */
export abstract class ExportPrinter {
  /** The old exports that have another file or name now. */
  protected readonly moved: [Export, Destination][];

  constructor(
    protected readonly rewrite: Rewrite,
    protected readonly part: Part,
  ) {
    const { module, migration, arrangement } = rewrite;
    const entries = part === arrangement.rest ? [...module.exports.values()] : [];
    this.moved = entries.flatMap((entry) => {
      const destination = migration.router.destinationOf(module, entry, true);
      return destination ? [[entry, destination]] : [];
    });
  }

  /** Those of `moved` whose old name is still exported. */
  protected get aliased(): [Export, Destination][] {
    return this.moved.filter(([, { unit }]) => unit?.inOwnFile !== 'new-name');
  }

  /** Edits of the declarations and export statements in the part. */
  abstract addEdits(edits: EditsByPiece): void;

  /** Statements for the end of the part. */
  abstract trailer(): string[];

  /** Statements that export from the old path what has left it. */
  abstract forwards(): Forward[];

  /** What stands in this part for a statement that is not printed as it is. */
  abstract substitute(piece: Piece): string[] | undefined;

  protected deprecation({ unit, name, part }: Destination): string[] {
    if (!unit) return [];
    const short = part.host === unit && name !== 'default' && name !== WHOLE_MODULE ? name : unit.segments.at(-1);
    const place = unit.file === this.part.file ? '' : ` from ${this.rewrite.specifierOf(unit.file, this.part)}`;
    return [`/** @deprecated Use \`${short}\`${place.replaceAll('*/', '*\\/')}. */`];
  }

  /** The accessors of variables that other files change or read. */
  protected boxes(): [string, string][] {
    const { arrangement, locals, style, write } = this.rewrite;
    return [...arrangement.boxed]
      .filter((binding) => arrangement.partOf(binding) === this.part)
      .map((binding) => {
        const name = locals.of(binding, this.part);
        const parameter = name === 'value' ? 'next' : 'value';
        const accessors = [
          `get value() { ${write.end(`return ${name}`)} },`,
          `set value(${parameter}) { ${write.end(`${name} = ${parameter}`)} },`,
        ];
        return [boxNameOf(this.rewrite, binding), style.block(accessors)];
      });
  }
}

export function boxNameOf({ locals }: Rewrite, binding: Binding): string {
  return locals.fresh(binding, `${binding.name}Ref`);
}
