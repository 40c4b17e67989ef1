import fs from 'node:fs';
import path from 'node:path';
import type { Target } from '../target.js';

const target: Target = {
  title: 'Laminas MVC (PHP)',
  patterns: ['table', 'repository'],
  supportsApi: false,
  joinsProjects: true,
  recognize(folder) {
    if (fs.existsSync(path.join(folder, 'config/application.config.php'))) return 'application';
    return fs.existsSync(path.join(folder, 'composer.json')) ? 'project' : undefined;
  },
  refuseName: () => undefined,
  modules: async () => [],
  outputs: {},
};

export default target;
