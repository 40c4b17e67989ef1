import { SingleBar } from 'cli-progress';
import type { ProgressListener } from '../changes/plan.js';

/** One bar on standard error that follows the steps of a run, and leaves no trace. */
export class ProgressBar {
  private readonly bar = new SingleBar({
    format: '{step} {bar} {value}/{total}',
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    linewrap: true,
  });
  private step: string | undefined;

  readonly update: ProgressListener = (step, done, total) => {
    if (step !== this.step) {
      this.stop();
      this.step = step;
      this.bar.start(total, done, { step });
    }
    this.bar.update(done);
    if (done >= total) this.stop();
  };

  stop(): void {
    this.bar.stop();
    this.step = undefined;
  }
}
