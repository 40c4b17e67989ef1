import type { StartUpStep } from '../../../frameworks/laminas/start-up.js';
import { quotePhp } from '../../../php/names.js';
import type { Project } from './project.js';

/** What a script or a test needs to start the application as its front controller does. */
export interface StartUpVariables {
  /** From the root. */
  applicationConfig: string;
  /** With a leading backslash. */
  applicationClass: string;
  autoloader: string;
  /** Statements to run in the root, before the config is read. They can run twice. */
  prelude: string[];
}

export function startUpOf({ startUp, tree, platform }: Project): StartUpVariables {
  return {
    applicationConfig: startUp.configFile,
    applicationClass: `\\${startUp.applicationClass ?? 'Laminas\\Mvc\\Application'}`,
    autoloader: tree.exists('init_autoloader.php') ? 'init_autoloader.php' : `${platform.vendorFolder}/autoload.php`,
    prelude: startUp.steps.map(statementOf),
  };
}

function statementOf(step: StartUpStep): string {
  if (step.kind === 'include') return `require_once ${quotePhp(step.file)};`;
  const name = quotePhp(step.name);
  if (step.kind === 'environment') return `defined(${name}) || define(${name}, ${step.code});`;
  return `defined(${name}) || define(${name}, getcwd()${step.path === '' ? '' : ` . ${quotePhp(`/${step.path}`)}`});`;
}
