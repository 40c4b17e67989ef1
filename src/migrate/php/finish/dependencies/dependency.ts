import { type Span, spansIn, type TextEdit } from '../../../../changes/text-edits.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import type { PhpFile } from '../../../../php/facts/php-file.js';
import type { Forwarder } from '../../../../php/forwarders.js';
import type { LegacyEntry } from '../../../../php/legacy-map.js';
import { foldCase } from '../../../../php/names.js';
import { QUOTED_TYPES } from '../../../../php/syntax/node-types.js';
import type { Need } from '../../../finish/dependency.js';
import type { Codebase } from '../../codebase.js';
import { isMereListing } from '../../listings.js';
import { OldNames } from '../old-names.js';

export interface Dependency extends Need<LegacyEntry> {
  /** The old paths that it may need. */
  forwarders?: readonly Forwarder[];
  /** Several places may share one. */
  mend?: Mend;
  /** The place that goes on to look for underscores in the name, which prevents a mend. */
  cut?: string;
}

/** An edit to a file that is read as one character for each byte. */
export interface PathEdit extends TextEdit {
  path: string;
}

/** Makes a place use the new names. It is made once a name that the place needs is retired. */
export interface Mend {
  /** For the summary, in the singular, such as `built name`. */
  what: string;
  /** Whether the program is shown to behave as before. Otherwise it takes `--trust-tests` or `--rename-strings`. */
  isSafe: boolean;
  /** Whether the place cannot have old and new names at once, so that its names go together or not at all. */
  isAllOrNothing?: boolean;
  /** Where it makes the code ask for classes by their new names, which must then load without the map. */
  loads?: Span & { file: PhpFile };
  /** They must not touch a helper call's own name and brackets, which may be taken out in the same run. */
  edits: (isRetired: (entry: LegacyEntry) => boolean, lacksAlias?: (entry: LegacyEntry) => boolean) => PathEdit[];
}

/** What the searches for dependencies share. */
export class Search {
  /** The project's files that are worth searching. */
  readonly files: readonly PhpFile[];
  readonly names: OldNames;
  /** The classes that `new` can make. */
  readonly instantiable: readonly LegacyEntry[];
  /** The classes whose name can stand in serialized data. */
  readonly storable: readonly LegacyEntry[];
  private readonly byNewName: Map<string, LegacyEntry>;

  constructor(readonly codebase: Codebase) {
    const moved = codebase.legacy.entries.filter(({ isHeld }) => !isHeld);
    const unless = (test: (declaration: ClassDeclaration) => boolean): LegacyEntry[] =>
      moved.filter(({ to }) => !codebase.classes.all(to).some(({ declaration }) => test(declaration)));
    this.files = codebase.own.filter(({ path }) => !isMereListing(codebase.program, path));
    this.names = new OldNames(moved);
    this.instantiable = unless(({ kind, isAbstract }) => kind !== 'class' || isAbstract);
    this.storable = unless(({ kind }) => kind === 'interface' || kind === 'trait');
    this.byNewName = new Map(moved.map((entry) => [foldCase(entry.to), entry]));
  }

  entryOfNewName(name: string): LegacyEntry | undefined {
    return this.byNewName.get(foldCase(name));
  }

  isOwnClass(name: string): boolean {
    const file = this.codebase.classes.find(name)?.file;
    return file !== undefined && this.codebase.files.isOwn(file.path);
  }

  /** The moved classes that `spl_autoload_functions()` may name: those that a file which registers one has or mentions. */
  autoloaderClasses(): LegacyEntry[] {
    const names = this.codebase.own.flatMap((file) =>
      file.facts.autoloaders.flatMap((call) => [
        ...[...file.facts.classes, ...spansIn(call, file.facts.references)].flatMap(({ name }) => this.familyOf(name)),
        ...file
          .nodeAt(call)
          .descendants(QUOTED_TYPES)
          .flatMap(({ text }) => this.names.wordsIn(text))
          .flatMap(([word]) => this.names.find(word) ?? []),
      ]),
    );
    return [...new Set(names)];
  }

  /** The moved classes that an object of this type can be of. */
  familyOf(name: string): LegacyEntry[] {
    const family = this.codebase.classes.familyOf(name);
    return family.flatMap(({ declaration }) => this.entryOfNewName(declaration.name) ?? []);
  }
}

/** `Acme_A`, `Acme_A or Acme_B`, `any of 12 old names`. */
export function describeNames(entries: readonly LegacyEntry[]): string {
  if (entries.length === 0) return 'an old name from another package';
  if (entries.length > 2) return `any of ${entries.length.toLocaleString('en-US')} old names`;
  return entries.map(({ from }) => from).join(' or ');
}
