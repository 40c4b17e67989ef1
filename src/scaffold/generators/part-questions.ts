import { projectPath } from '../../changes/paths.js';
import { ModwrightError, UsageError } from '../../errors.js';
import { type Name, nameOf, type NameRole, parseName } from '../names.js';
import type { Session } from '../session.js';
import type { ModuleLocation, PartRequest } from '../target.js';

type PartRole = Extract<NameRole, 'controller' | 'model' | 'form' | 'service' | 'migration'>;

/** Reads `Module/Name`. The module may be left out inside its folder, or if there is only one. */
export async function askPart(session: Session, role: PartRole, given: string | undefined): Promise<PartRequest> {
  const { target, workspace } = session;
  target.assertUsable?.(role, workspace);
  const modules = await target.modules(workspace);
  const { module, name } = await workspace.questions.text({
    message: `Name of the ${role}`,
    given,
    missing: [`The name of the ${role} is missing.`, 'Give it as Module/Name, such as Album/Track.'],
    parse: (answer) => {
      const segments = answer.split(/[/\\]/);
      const last = segments.pop() ?? '';
      return {
        module: segments.length > 0 ? moduleNamed(modules, segments.join('/')) : undefined,
        name: parseName(
          role === 'model' || role === 'migration' ? last : withoutSuffix(last, role),
          role,
          target.refuseName,
        ),
      };
    },
  });
  return { module: module ?? (await askModule(session, modules, name)), name };
}

/** `TrackController` and `track-controller` mean `Track`. */
export function withoutSuffix(text: string, suffix: string): string {
  return text.replace(new RegExp(`(?<=.)(?:[-_ ]${suffix}|[-_ ]?${nameOf(suffix).pascal})$`), '');
}

export function checkApi({ target }: Session, api: boolean | undefined): boolean {
  if (!api || target.supportsApi) return api ?? false;
  throw new UsageError(`The ${target.name} target generates pages, not JSON routes.`, 'Leave out --api.');
}

/** `Blog` finds `Acme\Blog` if there is no other Blog, and `Acme/Blog` finds `Blog` where modules have no vendor. */
export function findModule(modules: readonly ModuleLocation[], text: string): ModuleLocation | undefined {
  const fold = (name: string): string => nameOf(name).pascal.toLowerCase();
  const foldLast = (name: string): string => fold(name.split(/[/\\]/).at(-1) ?? name);
  const alike = modules.filter(({ name }) => fold(text) === foldLast(name) || fold(name) === foldLast(text));
  return modules.find(({ name }) => fold(name) === fold(text)) ?? (alike.length === 1 ? alike[0] : undefined);
}

function moduleNamed(modules: readonly ModuleLocation[], text: string): string | undefined {
  const found = findModule(modules, text);
  if (found) return found.name;
  if (modules.length === 0) {
    throw new ModwrightError(
      'no-module',
      `This project has no modules, so none is named ${text}.`,
      'Give the name alone.',
    );
  }
  throw new ModwrightError(
    'no-module',
    `There is no module named ${text}. The modules are: ${modules.map(({ name }) => name).join(', ')}.`,
    `Choose one of them, or create it with \`modwright scaffold module ${nameOf(text).pascal} --bare\`.`,
  );
}

async function askModule(
  { workspace }: Session,
  modules: readonly ModuleLocation[],
  name: Name,
): Promise<string | undefined> {
  const here = `${projectPath(workspace.tree.root, workspace.cwd)}/`;
  const enclosing = modules.find(({ folder }) => here.startsWith(`${folder}/`));
  if (enclosing || modules.length <= 1) return (enclosing ?? modules[0])?.name;
  const names = modules.map((module) => module.name);
  return workspace.questions.choice(
    'In which module?',
    names.map((value) => ({ name: value, value })),
    [`The module is missing. The modules are: ${names.join(', ')}.`, `Put it first, as in ${names[0]}/${name.pascal}.`],
  );
}
