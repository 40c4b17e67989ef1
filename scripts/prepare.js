// Builds the package when npm packs it, or installs it from a clone or a git URL.
import fs from 'node:fs';
import { needsBuild } from './freshness.js';

const { _PACOTE_NO_PREPARE_: isFromGit, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;

if (fs.existsSync(new URL('../node_modules/typescript', import.meta.url))) {
  // An install from a git URL runs this twice.
  if (needsBuild()) await import('./build.js');
} else if (isFromGit && isGlobal && !copies) {
  // npm would link the command to its temporary clone, and then delete that.
  console.error('To install Modwright globally from a git URL, add --install-links.');
  process.exitCode = 1;
} else {
  // A global install leaves out the tools that the build needs.
  await import('./setup.js');
}
