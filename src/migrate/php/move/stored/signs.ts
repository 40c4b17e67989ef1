import { lazy } from '../../../../collections.js';
import type { ClassDeclaration } from '../../../../php/facts/facts.js';
import { isHelperArgument } from '../../../../php/facts/helper.js';
import { fileOf } from '../../../../php/facts/php-file.js';
import type { Codebase } from '../../codebase.js';
import { namedByFlag, spellingKeys } from './declared.js';
import { readEarly } from './early-reads.js';
import { Contents, type Evidence, plainlyStoredBy, storedBy } from './evidence.js';
import { allowedByList, fingerprinted } from './foreign-data.js';
import { classesListedBy, listsAnyClass, methodListsIn } from './method-lists.js';
import { type Store, storesOf } from './stores.js';

export type ByClass = ReadonlyMap<ClassDeclaration, Evidence>;

/** What the program shows of each class's objects. Each search runs when it is first asked. */
export class Signs {
  private readonly contents: Contents;
  private readonly stores = lazy(() => storesOf(this.codebase));
  private readonly methodLists = lazy(() => methodListsIn(this.codebase));

  /** By sessions, frameworks and packages, where no helper can be put. */
  readonly storedByOthers = lazy(() =>
    this.contents.namedWith(this.otherStores().flatMap((store) => storedBy(store, this.codebase))),
  );
  /** With the project's own `serialize()` calls. */
  readonly storedByAnyone = lazy(() =>
    this.contents.namedWith(this.stores().flatMap((store) => storedBy(store, this.codebase))),
  );
  /** A part of `storedByOthers` that is found quickly. */
  readonly plainlyStored = lazy(() =>
    this.byClass(this.otherStores().flatMap((store) => plainlyStoredBy(store, this.codebase))),
  );
  readonly namedByFlag = lazy(() => this.contents.namedWith(namedByFlag(this.storedGlobs, this.codebase)));
  readonly hashed = lazy((): ByClass => {
    const named = [...this.contents.namedWith(fingerprinted(this.stores(), this.codebase))];
    return new Map(named.filter(([{ hasPrivateState }, { site }]) => hasPrivateState || !isHelperArgument(site)));
  });
  readonly allowedByList = lazy(() => this.contents.namedWith(allowedByList(this.codebase)));
  readonly spelledOut = lazy(() => this.byClass(spellingKeys(this.codebase)));
  readonly withListedMethods = lazy(() =>
    this.byClass(this.methodLists().flatMap((call) => classesListedBy(call, this.codebase))),
  );
  /** The project's lists of the methods of a class that cannot be traced. */
  readonly openMethodLists = lazy(() =>
    this.methodLists().filter(
      (call) => this.codebase.files.isOwn(fileOf(call).path) && listsAnyClass(call, this.codebase),
    ),
  );
  readonly readEarly = lazy(() => this.byClass(readEarly(this.codebase, this.contents)));

  /** @param storedGlobs The values of `--stored`. */
  constructor(
    private readonly codebase: Codebase,
    private readonly storedGlobs: readonly string[] = [],
  ) {
    this.contents = new Contents(codebase);
  }

  private otherStores(): Store[] {
    return this.stores().filter(({ isOurs }) => !isOurs);
  }

  private byClass(evidence: readonly Evidence[]): ByClass {
    const { classes } = this.codebase;
    const pairs = evidence.flatMap((each) => {
      const members = each.isExact ? classes.all(each.name) : classes.familyOf(each.name);
      return members.map(({ declaration }) => [declaration, each] as const);
    });
    return new Map(pairs.toReversed());
  }
}
