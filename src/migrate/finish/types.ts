import type { Finding, Plan, ProgressListener } from '../../changes/plan.js';
import type { ProjectListing } from '../../project/files.js';
import type { ClassStatus, Language } from '../types.js';
import type { Cause } from './causes.js';
import type { Word } from './dependency.js';

/** What every command after a migration is given. */
export interface ProjectOptions {
  /** Absolute: the project, or a folder in it. */
  folder: string;
  exclude?: readonly string[];
  /** PHP: further folders of code that is only read, absolute and real. */
  read?: readonly string[];
  onProgress?: ProgressListener;
  /** The files of `folder`, if the caller has listed them already. */
  listing?: ProjectListing;
}

/** The commands after a migration, for one language. */
export interface Finisher {
  readStatus: (options: StatusOptions) => Promise<Status>;
  /** Plans making the present state the one that `status --check` compares with. */
  planBaseline: (options: ProjectOptions) => Promise<Plan>;
  readFinalization: (options: FinalizeOptions) => Promise<Finalization>;
}

/** A project that has been searched once, and can be planned for many times. */
export interface Finalization {
  plan: (neededByTests?: Needs) => FinalizePlan;
}

/** By old name, whether tests or pages need all of its shims, or only its alias (in scripts, only its `.name`). */
export type Needs = ReadonlyMap<string, 'shims' | 'alias'>;

export interface FinalizeOptions extends ProjectOptions, Word {}

export interface ShimOutcome {
  from: string;
  to: string;
  status: 'removed' | 'kept';
  /** The codes of the findings that keep it, or `class-held`, `requested` or `needed-by-tests`. */
  keptBy: string[];
  /** Whether nothing stays of it but the alias beside its class, and the path that leads there; in scripts, its `.name`. */
  aliasOnly?: boolean;
  /** What gets worse without it, as a clause that names a test or a page. */
  neededBy?: string;
}

export interface FinalizePlan extends Plan {
  language: Language;
  classes: ShimOutcome[];
  /** How many things go besides the old names, by kind. */
  removed: Record<string, number>;
  /** Whether nothing of the migration's scaffolding is left. */
  isComplete: boolean;
  /** How many places get the new names, by kind. */
  mended: Record<string, number>;
  /** How many suspected places are passed over on the word of the tests. */
  trusted: number;
  /** The old names of which something goes. */
  affected: string[];
  /** What to do afterwards. */
  notes: string[];
}

export interface ClassState {
  from: string;
  /** For a class that is left, the name that it would get. */
  to: string;
  file: string;
  status: ClassStatus | 'left';
  /** Why it is held; for one that is left, why it would be. */
  reason: string | null;
}

export interface Status {
  root: string;
  language: Language;
  classes: ClassState[];
  /** The places that depend on an old name. */
  findings: Finding[];
  /** What keeps the old names, the most rewarding first. */
  causes: Cause[];
  /** How many old names nothing keeps. */
  freeNames: number;
  /** What `--check` fails on. */
  additions: Finding[];
  /** Where there are underscore-named classes that may not be edited, and so are not among `classes`. */
  notes: string[];
}

export interface StatusOptions extends ProjectOptions {
  /** Leaves `findings` and `causes` empty. The search for them takes most of the time. */
  skipsSearch?: boolean;
}

export interface CallersOptions extends ProjectOptions {
  /** A name map, a PHP library's `legacy-names/map.php`, or the folder of a library of scripts. */
  map: string;
  php?: string;
}

export interface CallersPlan extends Plan {
  /** The library's classes whose references change. */
  classes: { from: string; to: string }[];
  helperUses: number;
  /** Whether the project gets a copy of the library's map, since nothing shows that it loads the library's own. */
  addsShims: boolean;
}
