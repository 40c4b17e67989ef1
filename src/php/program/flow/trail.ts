import { fileOf, placeOf } from '../../facts/php-file.js';
import type { Node } from '../../syntax/tree.js';

/** A place on a value's way, with the one from which the search came there. */
export interface Stop {
  node: Node;
  via?: Stop;
}

/** The lines from where a search began to where it ended, each as `path:line`. It is the evidence for a finding. */
export function trailOf(end: Stop): string[] {
  const places: string[] = [];
  for (let stop: Stop | undefined = end; stop; stop = stop.via)
    places.push(placeOf(fileOf(stop.node), stop.node.start));
  return [...new Set(places.reverse())];
}
