/** A failure the user can act on: `message` names the file and the cause, `nextStep` says what to do. */
export class ModwrightError extends Error {
  readonly exitCode: number = 1;

  constructor(
    readonly code: string,
    message: string,
    readonly nextStep: string,
  ) {
    super(message);
  }
}

/** The command line itself is wrong. */
export class UsageError extends ModwrightError {
  override readonly exitCode: number = 2;

  constructor(message: string, nextStep: string) {
    super('usage', message, nextStep);
  }
}

/** The code of a failed system call, such as `ENOENT`. */
export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For calls on the disk where a failure means no more than that something is not there. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
