/**
 * Finds what to leave out so that the rest passes, given that all `items` together fail and none of them passes.
 * Each culprit is the item that ends the shortest failing prefix, so it is found also where it only fails together
 * with others, in about log2(n) + 1 trials.
 * @param attempt Tries the given items, and returns how they failed, if they did. `isLast` says that the search ends if
 *   they pass.
 * @param culprits Filled with each culprit and its failure as the search goes.
 * @returns The failure that is left if no item explains it.
 */
export async function bisect<Item, Failure>(
  items: readonly Item[],
  firstFailure: Failure,
  culprits: Map<Item, Failure>,
  attempt: (items: readonly Item[], isLast: boolean) => Promise<Failure | undefined>,
): Promise<Failure | undefined> {
  const remaining = [...items];
  let passing = 0;
  let failure: Failure | undefined = firstFailure;
  while (failure !== undefined && passing < remaining.length) {
    let failing = remaining.length;
    while (failing - passing > 1) {
      const middle = (passing + failing) >> 1;
      const outcome = await attempt(remaining.slice(0, middle), false);
      if (outcome === undefined) passing = middle;
      else [failing, failure] = [middle, outcome];
    }
    for (const culprit of remaining.splice(passing, 1)) culprits.set(culprit, failure);
    failure = await attempt([...remaining], true);
  }
  return failure;
}
