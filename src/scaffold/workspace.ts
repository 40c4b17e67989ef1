import path from 'node:path';
import type { Finding } from '../changes/plan.js';
import type { Tree } from '../changes/tree.js';
import type { Questions } from './questions.js';
import { listTemplates, type Templates, type Variables } from './templates.js';

/** A program to run in the root once the files are written. If it cannot run, it is printed. */
export interface FollowUp {
  program: string;
  args: string[];
  /** Added when Modwright runs it, and left out when it is printed. */
  unattendedArgs?: string[];
}

/** An `application` can take modules. A `project` is any other code in the target's language. */
export type ProjectKind = 'application' | 'project';

/** What a target's outputs work with. New files go through `create`; edits to existing ones go to `tree`. */
export class Workspace {
  readonly findings: Finding[] = [];
  readonly followUps: FollowUp[] = [];
  /** Commands for the user to run in the root afterwards. */
  readonly nextSteps: string[] = [];
  /** Sentences for the user, such as where the new page is. */
  readonly notes: string[] = [];
  /** Files that a generator wanted to create but that exist, with what they held. */
  readonly replaced = new Map<string, Buffer>();
  /** Generated files that the change makes stale. They are deleted, but left out of previews: a cache holds passwords. */
  readonly staleCaches: string[] = [];
  /** Whether this run creates an application, so that a file in its way belongs to some other project. */
  isNewApplication = false;
  /** The files that generators made whole. */
  readonly created = new Set<string>();

  /**
   * @param kind What the root holds. It becomes `application` once the `app` output has run.
   * @param cwd Absolute: where the user is.
   */
  constructor(
    readonly tree: Tree,
    public kind: ProjectKind | undefined,
    readonly cwd: string,
    readonly templates: Templates,
    readonly questions: Questions,
  ) {}

  /** Plans a whole file. If it exists and ends up different, the user decides. */
  create(file: string, content: string | Buffer, mode?: number): void {
    const normalized = path.posix.normalize(file);
    const existing = this.tree.read(normalized);
    if (existing && !this.created.has(normalized)) this.replaced.set(normalized, existing);
    this.created.add(normalized);
    this.tree.write(normalized, content, mode);
  }

  /** `create` from a template. */
  generate(template: string, file: string, variables: Variables = {}): void {
    this.create(file, this.templates.render(template, variables));
  }

  /** For a file that is meant to be edited: one that exists is left as it is. */
  generateIfMissing(template: string, file: string, variables: Variables = {}): void {
    if (!this.tree.exists(file)) this.tree.write(file, this.templates.render(template, variables));
  }

  /** Generates each template of a folder at the path that `placeOf` gives, unless that is undefined. */
  generateFolder(
    folder: string,
    variables: Variables,
    placeOf: (file: string) => string | undefined = (file) => file,
  ): void {
    for (const name of listTemplates(folder)) {
      const file = placeOf(name);
      if (file !== undefined) this.generate(`${folder}/${name}`, file, variables);
    }
  }

  /** Reports an edit that could not be made safely, with the exact lines for the user to add. */
  askToAdd(file: string, line: number, reason: string, lines: string): void {
    const message = `${reason} Add this yourself:\n${lines.trimEnd().replace(/^(?=.)/gm, '    ')}`;
    if (!this.findings.some((other) => other.file === file && other.message === message)) {
      this.findings.push({ code: 'manual-edit', file, line, message });
    }
  }

  suggest(...commands: string[]): void {
    this.nextSteps.push(...commands.filter((command) => !this.nextSteps.includes(command)));
  }
}
