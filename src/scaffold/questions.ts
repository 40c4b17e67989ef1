import type { FileChange } from '../changes/tree.js';
import { ModwrightError, UsageError } from '../errors.js';

export interface Choice<Value> {
  name: string;
  value: Value;
  description?: string;
}

/** A person at a terminal. */
export interface Prompter {
  input(question: { message: string; default?: string; validate: (answer: string) => true | string }): Promise<string>;
  password(message: string): Promise<string>;
  select<Value>(message: string, choices: readonly Choice<Value>[]): Promise<Value>;
  confirm(message: string, usual?: boolean): Promise<boolean>;
  /** Shows the diff, then asks. */
  confirmOverwrite(change: FileChange): Promise<boolean>;
}

export interface TextQuestion<Answer> {
  message: string;
  /** The answer from the command line, if any. */
  given: string | undefined;
  default?: string;
  /** Throws a ModwrightError to refuse an answer. */
  parse: (answer: string) => Answer;
  /** What to say if there is no answer and nobody to ask. */
  missing?: [message: string, nextStep: string];
}

/** Takes each answer from the command line, else from a person, else from its default. */
export class Questions {
  /** @param takesDefaults Whether to ask only what has no default. */
  constructor(
    readonly prompter: Prompter | undefined,
    private readonly takesDefaults: boolean = false,
  ) {}

  /** The prompter, if questions that have a default are to be asked. */
  get guide(): Prompter | undefined {
    return this.takesDefaults ? undefined : this.prompter;
  }

  async text<Answer>(question: TextQuestion<Answer>): Promise<Answer> {
    const { message, given, parse, missing } = question;
    if (given !== undefined) return parse(given);
    const prompter = question.default === undefined ? this.prompter : this.guide;
    if (prompter) {
      const validate = (answer: string): true | string => complaintOf(() => parse(answer.trim())) ?? true;
      return parse((await prompter.input({ message, default: question.default, validate })).trim());
    }
    if (question.default !== undefined) return parse(question.default);
    throw new UsageError(
      ...(missing ?? [`An answer is missing: ${message}`, 'See --help for the flag that gives it.']),
    );
  }

  /** A choice without a default. */
  async choice<Value>(message: string, choices: readonly Choice<Value>[], missing: [string, string]): Promise<Value> {
    if (this.prompter) return this.prompter.select(message, choices);
    throw new UsageError(...missing);
  }
}

function complaintOf(attempt: () => unknown): string | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof ModwrightError) return `${error.message} ${error.nextStep}`;
    throw error;
  }
}
