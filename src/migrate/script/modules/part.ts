import type { Binding, Mention, Piece } from '../../../script/bindings.js';
import type { Group } from './partition.js';
import type { Unit } from './placement.js';

/** One of the files that a module becomes. */
export class Part {
  /** Every mention in its code. */
  mentions: Mention[] = [];
  /** What it declares for other files to use. */
  readonly offers = new Set<Binding>();
  /** What it needs from other parts without a mention in its code. */
  readonly borrows = new Set<Binding>();
  /** Parts that have to run before it, whether or not it uses anything of theirs. */
  readonly follows = new Set<Part>();
  /** It loads each import of the old file that has side effects, in the old order. */
  keepsImports = true;
  /** It loads a part that keeps those imports, so it need not repeat the ones that it makes no use of. */
  leavesImports = false;
  /** Loading it does all that loading the old file did. */
  isComplete = false;
  /** Its class is `module.exports` itself. */
  exportsValue = false;
  readonly pieces: ReadonlySet<Piece>;
  readonly units: readonly Unit[];
  readonly host: Unit | undefined;

  constructor(
    readonly file: string,
    { pieces, units, host }: Group,
  ) {
    this.pieces = new Set(pieces);
    this.units = units;
    this.host = host;
  }
}
