import { Tree } from '../changes/tree.js';
import { ModwrightError, UsageError } from '../errors.js';
import { loadSettings } from '../project/load-settings.js';
import { adviceWithoutApplication, type DetectedProject, detectProject } from './detect.js';
import type { Questions } from './questions.js';
import type { Requests } from './target.js';
import { loadTargets, type NamedTarget, targetFlags, targetNamed } from './targets.js';
import { type Edition, findEarlierOverride, Templates } from './templates.js';
import { type ProjectKind, Workspace } from './workspace.js';

/** How a generator was called. */
export interface Invocation {
  /** Absolute. */
  cwd: string;
  /** The value of `--target`. */
  target: string | undefined;
  questions: Questions;
}

/** Asks its questions, then has the target plan the output. */
export type Generator<Options> = (options: Options, invocation: Invocation) => Promise<Session>;

/** One target at work in one project. */
export class Session {
  private constructor(
    readonly target: NamedTarget,
    readonly workspace: Workspace,
    /** Why the templates are of edition 1, if they are: the project's file that needs them. */
    readonly earlierTemplate: string | undefined,
  ) {}

  static async open(
    target: NamedTarget,
    root: string,
    kind: ProjectKind | undefined,
    invocation: Invocation,
  ): Promise<Session> {
    const tree = new Tree(root);
    const overrides = (await loadSettings(tree)).templates;
    const earlier = findEarlierOverride(tree, overrides, target.name);
    const templates = new Templates(tree, overrides);
    return new Session(target, new Workspace(tree, kind, invocation.cwd, templates, invocation.questions), earlier);
  }

  get edition(): Edition {
    return this.earlierTemplate === undefined ? 2 : 1;
  }

  /** The same project as it is on disk, to see what a generator would make of it. */
  trial(earlierTemplate: string | undefined): Session {
    const { tree: own, kind, cwd, templates, questions } = this.workspace;
    const tree = new Tree(own.root);
    const workspace = new Workspace(tree, kind, cwd, new Templates(tree, templates.overrides), questions);
    return new Session(this.target, workspace, earlierTemplate);
  }

  /** Opens the project that the user is in. */
  static async inProject(invocation: Invocation): Promise<Session> {
    const project = await findProject(invocation);
    if (project) return Session.open(project.target, project.root, project.kind, invocation);
    throw new ModwrightError(
      'no-project',
      `${invocation.cwd} is not inside a project${invocation.target ? ` for the ${invocation.target} target` : ''}.`,
      adviceWithoutApplication(invocation.cwd),
    );
  }

  async output<Kind extends keyof Requests>(kind: Kind, request: Requests[Kind]): Promise<this> {
    const output = this.target.outputs[kind];
    if (!output) {
      throw new UsageError(`The ${this.target.name} target has no generator for this.`, 'See docs/scaffolding.md.');
    }
    await output(request, this.workspace);
    if (kind === 'app') this.workspace.kind = 'application';
    return this;
  }
}

export async function findProject({ cwd, target }: Invocation): Promise<DetectedProject | undefined> {
  const targets = await loadTargets();
  return detectProject(cwd, target === undefined ? targets : [targetNamed(targets, target)]);
}

/** The target for a new application. */
export async function askTarget({ target, questions }: Invocation, whyNeeded: string): Promise<NamedTarget> {
  const targets = await loadTargets();
  if (target !== undefined) return targetNamed(targets, target);
  const choices = targets.map((value) => ({ name: value.title, value }));
  return questions.choice('Which kind of application?', choices, [
    whyNeeded,
    `Add ${targetFlags(targets)} to create one.`,
  ]);
}
