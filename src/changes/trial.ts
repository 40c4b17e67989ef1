import { explainingFailure, type RunRequest, writeRun } from './apply.js';
import { lock } from './lock.js';
import type { Finding } from './plan.js';
import { explainingUndoFailure, planUndo, restore } from './undo.js';

/**
 * Applies changes, and keeps them only if `shouldKeep` says so. Until then the project is locked and the run counts as
 * unfinished, so that a kill never leaves untested changes looking done.
 * @param setAside Given what was edited while the changes were in place, also if `shouldKeep` throws.
 */
export async function tryChanges(
  request: RunRequest,
  shouldKeep: () => Promise<boolean>,
  setAside: Finding[],
): Promise<void> {
  const { root, changes, onProgress } = request;
  if (changes.length === 0) return shouldKeep().then(() => undefined);
  const unlock = explainingFailure(root, () => lock(root));
  try {
    const run = explainingFailure(root, () => writeRun(request));
    let isKept = false;
    try {
      isKept = await shouldKeep();
    } finally {
      if (isKept) {
        run.markFinished();
      } else {
        const undo = planUndo(root, { force: true });
        explainingUndoFailure(root, () => restore(undo, onProgress));
        setAside.push(...undo.findings);
      }
    }
  } finally {
    unlock();
  }
}
